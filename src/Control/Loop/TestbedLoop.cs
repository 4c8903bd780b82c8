using HvacCloud.Control.Billing;
using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples.Testbed;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Loop;

/// <summary>What the testbed's meters and rooms showed under one controller. The misses are a day's, for the mean room.</summary>
/// <param name="Bill">The whole building's.</param>
/// <param name="HvacCost">The bill, less what it would be with no HVAC at all.</param>
/// <param name="ElectricKwh">Of the HVAC alone.</param>
/// <param name="PeakElectricKw">The whole building's highest quarter hour.</param>
internal sealed record TestbedScore(
    string Controller,
    Bill Bill,
    double HvacCost,
    double ElectricKwh,
    double GasKwh,
    double PeakElectricKw,
    double DiscomfortKh,
    double Co2ExcessPpmh,
    double HumidHours,
    double OutdoorAirShortHours,
    int ReleasedSlots);

/// <summary>
/// Closes the loop on the testbed, after its history, by the steps of <c>hvac cosimulate</c>: rows in, setpoints out, and a refit
/// each day.
/// </summary>
internal sealed class TestbedLoop : IDisposable
{
    /// <summary>In place of a controller's name: the building's own controls.</summary>
    public const string Own = "own";

    private readonly LocalSolveRunner runner = new();
    private readonly List<Row> meters = [];
    private readonly string controller;
    private readonly Instant start;
    private int releasedSlots;

    public TestbedLoop(TestbedOptions options, string controller)
    {
        (Office, var history) = TestbedSample.WithHistory(options);
        (this.controller, start) = (controller, Office.Time);
        Service = new(BuildingData.Index(history.Config, history.Tables).Under(controller == Own ? null : controller), runner);
    }

    public TestbedOffice Office { get; }

    public Cosimulation Service { get; }

    /// <summary>The same days under each of some controllers, side by side.</summary>
    public static Task<TestbedScore[]> CompareAsync(
        TestbedOptions options, IEnumerable<string> controllers, int days, Action onDay, CancellationToken cancellation)
    {
        return Task.WhenAll(controllers.Select(controller => Task.Run(() => RunAsync(controller), cancellation)));

        async Task<TestbedScore> RunAsync(string controller)
        {
            using var loop = new TestbedLoop(options, controller);
            for (var day = 1; day <= days; day++)
            {
                while (loop.Office.Time < loop.Office.Config.StartOf(options.FirstDay.PlusDays(day)))
                    await loop.RunSlotAsync(cancellation);
                onDay();
            }

            return loop.Score();
        }
    }

    /// <returns>The rows that were sent by the slot's end.</returns>
    public async Task<BuildingTables> RunSlotAsync(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var setpoints = controller == Own ? null : await Service.AnswerAsync(Office.Time, cancellation);
        releasedSlots += setpoints is { Release: true } ? 1 : 0;
        var sent = Enumerable.Range(0, Office.Config.Model.StepMinutes / TestbedSample.TrendMinutes)
            .Select(_ => Office.Run(setpoints, TestbedSample.TrendMinutes)).ToList();
        var rows = TestbedSample.Merge([.. sent, new([], [], Office.Sense(), [])]);
        foreach (var table in TableSchema.All)
            Service.Store(table, rows[table]);
        meters.AddRange(rows.Meters);
        return rows;
    }

    /// <summary>Since the history ended. A part of a month pays its demand charges in full.</summary>
    public TestbedScore Score()
    {
        var whole = Tally(row => (row[MeterTable.BuildingKw], row[MeterTable.GasKw]));
        var rest = Tally(row => (row[MeterTable.BuildingKw] - row[MeterTable.HvacKw], 0));
        var bill = new Bill(
            whole.Sum(month => month.Bill.Energy), whole.Sum(month => month.Bill.Demand), whole.Sum(month => month.Bill.Gas));
        var (days, misses) = ((Office.Time - start).TotalDays, Office.Misses);
        return new(
            controller, bill, bill.Total - rest.Sum(month => month.Bill.Total),
            whole.Sum(month => month.ElectricKwh) - rest.Sum(month => month.ElectricKwh), whole.Sum(month => month.GasKwh),
            whole.Max(month => month.PeakElectricKw),
            misses.DiscomfortKh / days, misses.Co2ExcessPpmh / days, misses.HumidHours / days, misses.OutdoorAirShortHours / days,
            releasedSlots);
    }

    public void Dispose() => runner.Dispose();

    private IReadOnlyList<BillingMonth> Tally(Func<Row, (double? ElectricKw, double? GasKw)> power)
    {
        var (config, tally) = (Office.Config, new BillTally(Office.Config));
        foreach (var row in meters)
        {
            tally.Add(new(
                row.Time, Duration.FromMinutes(TestbedSample.TrendMinutes), power(row).ElectricKw ?? 0, power(row).GasKw ?? 0,
                config.Tariff!.PriceAt(row.Time.InZone(config.TimeZone).LocalDateTime), config.Tariff.GasPricePerKwh ?? 0));
        }

        return tally.Months();
    }
}
