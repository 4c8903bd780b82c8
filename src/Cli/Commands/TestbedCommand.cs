using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Comparison;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Samples.Testbed;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac testbed</c>: a month of an office that the controller has to learn, under each way of running it.</summary>
internal sealed class TestbedCommand
{
    private readonly Option<int?> month = CommonOptions.Count("--month", "Of the year, for its weather. Default: 7.", most: 12);
    private readonly Option<int?> days = CommonOptions.Count("--days", "Default: the whole month.", most: 366);
    private readonly Option<int?> zones = CommonOptions.Count("--zones", "Six make a storey. Default: 6.", most: 500);
    private readonly Option<int?> seed = CommonOptions.Count("--seed", "Gives other rooms, people and weather. Default: 1.");
    private readonly Option<string?> controller = CommonOptions.Choice(
        "--controller", "The one to hold against the rules. Default: joint.", ControllerCatalog.Names);

    private readonly Option<bool> energyOnly = new("--energy-only") { Description = "A tariff without demand charges." };
    private readonly Option<bool> json = CommonOptions.Json();

    public static Command Create()
    {
        var testbed = new TestbedCommand();
        var command = new Command("testbed", "Learn a simulated office from its trends, run it for a month, and compare bills.")
        {
            testbed.month, testbed.days, testbed.zones, testbed.seed, testbed.controller, testbed.energyOnly, testbed.json,
        };
        command.SetAction(testbed.RunAsync);
        return command.WithExamples("hvac testbed", "hvac testbed --month 1 --days 7 --energy-only --json");
    }

    /// <summary>Runs the building's own controls, then <c>rules</c>, then a controller.</summary>
    public static Task<TestbedScore[]> CompareAsync(
        TestbedOptions options, string controller, int days, CancellationToken cancellation)
    {
        string[] controllers = [.. new[] { TestbedLoop.Own, ControllerCatalog.Rules }.Union([controller])];
        return LongWork.CountAsync(
            "Simulating days",
            days * controllers.Length,
            advance => TestbedLoop.CompareAsync(options, controllers, days, advance, cancellation));
    }

    /// <summary>The runs side by side, and the last against the cheapest of the others.</summary>
    public static void Print(TestbedScore[] scores, TestbedOptions options)
    {
        var rival = scores.SkipLast(1).MinBy(score => score.HvacCost)!;
        var table = Output.Table(1, ["", .. scores.Select(score => score.Controller), $"against {rival.Controller}"]);
        void Add(string name, Func<TestbedScore, double> figure, string format, bool compared = false) => table.AddText(
        [
            name, .. scores.Select(score => figure(score).ToString(format, null)),
            compared ? Difference.Percent(figure(scores[^1]), figure(rival)) : "",
        ]);

        Add("HVAC's part of the bill, USD", score => score.HvacCost, "0.00", compared: true);
        Add("the whole bill, USD", score => score.Bill.Total, "0.00", compared: true);
        if (!options.EnergyOnly)
            Add("  of that, demand charges", score => score.Bill.Demand, "0.00", compared: true);
        Add("the meter's peak, kW", score => score.PeakElectricKw, "0.0", compared: true);
        Add("HVAC's electricity, kWh", score => score.ElectricKwh, "0", compared: true);
        Add("gas, kWh", score => score.GasKwh, "0");
        Add("discomfort, K·h a day", score => score.DiscomfortKh, "0.00");
        Add("CO2 over, ppm·h a day", score => score.Co2ExcessPpmh, "0.0");
        Add("hours a day short of outdoor air", score => score.OutdoorAirShortHours, "0.00");
        Add("humid hours a day", score => score.HumidHours, "0.00");
        Add("slots without a plan", score => score.ReleasedSlots, "0");
        Output.Write(table);
        Output.Line("'own' is the building left to its own controls. Misses are for the mean room.");
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var usual = new TestbedOptions();
        var options = usual.In(parsed.GetValue(month) ?? usual.FirstDay.Month) with
        {
            Zones = parsed.GetValue(zones) ?? usual.Zones,
            Seed = parsed.GetValue(seed) ?? usual.Seed,
            EnergyOnly = parsed.GetValue(energyOnly),
        };
        var length = parsed.GetValue(days) ?? options.DaysInMonth;

        var scores = await CompareAsync(options, parsed.GetValue(controller) ?? ControllerCatalog.Joint, length, cancellation);
        if (parsed.GetValue(json))
        {
            Output.Json(scores);
            return;
        }

        Output.Line($"{options.Zones} zones, for {length} days from {options.FirstDay:yyyy-MM-dd}, "
            + $"after {options.HistoryDays} days of trends");
        Print(scores, options);
        if (length < options.DaysInMonth && !options.EnergyOnly)
            Output.Line("A part of a month pays its demand charges in full, so they weigh more here than on a real bill.");
    }
}
