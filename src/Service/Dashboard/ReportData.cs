using HvacCloud.Control.Comparison;
using HvacCloud.Control.Loop;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Text;

namespace HvacCloud.Service.Dashboard;

/// <summary>A comparison's table, as text. A heading's second line is its unit.</summary>
internal sealed record ComparisonTable(string[] Headings, string[][] Rows, string[] Notes);

/// <summary>A comparison in words and tables, as the terminal and the report both give it.</summary>
/// <param name="Flags">For each controller that costs less but misses more than the first, a sentence that says so.</param>
/// <param name="Meanings">Of the table's columns, by their names.</param>
/// <param name="Bill">Null where it would only repeat the table.</param>
internal sealed record ComparisonText(
    string Conclusion,
    IReadOnlyDictionary<string, string> Flags,
    ComparisonTable Table,
    IReadOnlyDictionary<string, string> Meanings,
    ComparisonTable? Bill);

/// <summary>What the report's script draws. Every series has one value for each epoch, rounded to keep the file small.</summary>
internal sealed class ReportData(BuildingConfig config, IReadOnlyList<ControllerRun> runs, ComparisonText text)
{
    /// <summary>All controllers meet the same weather, prices and loads.</summary>
    private readonly IReadOnlyList<Epoch> day = runs[0].Epochs;

    public string Building => config.Id;

    public string TimeZone => config.TimeZone.Id;

    public string? Currency => config.Tariff?.Currency;

    /// <summary>In seconds since 1970.</summary>
    public long Start => day[0].Time.ToUnixTimeSeconds();

    public double StepSeconds => config.Step.TotalSeconds;

    public DisplayUnits Units => config.Shown;

    public ComparisonText Text => text;

    public IEnumerable<string> Ahus => config.Model.Ahus.Select(ahu => ahu.Id);

    public double[] OutdoorTempC => Series(day, 2, epoch => epoch.Conditions.Site.OutdoorTempC);

    public double[] PricePerKwh => Series(day, 5, epoch => epoch.Conditions.Site.PricePerKwh);

    public IEnumerable<ReportZone> Zones => config.Model.Zones.Select((zone, index) => new ReportZone(
        zone.Id,
        zone.MaxCo2Ppm,
        Series(day, 2, epoch => epoch.Conditions.Zones[index].MinTempC),
        Series(day, 2, epoch => epoch.Conditions.Zones[index].MaxTempC),
        Series(day, 1, epoch => epoch.Conditions.Zones[index].Occupants)));

    public IEnumerable<ReportRun> Runs => runs.Select(run => new ReportRun(
        run.Summary.Controller,
        SeriesOfEach(run.Epochs, 3, epoch => epoch.Controls.FlowKgS),
        SeriesOfEach(run.Epochs, 2, epoch => epoch.Controls.ReheatKw),
        SeriesOfEach(run.Epochs, 2, epoch => epoch.Outcome.End.TempC),
        SeriesOfEach(run.Epochs, 0, epoch => epoch.Outcome.End.Co2Ppm),
        SeriesOfEach(run.Epochs, 3, epoch => epoch.Controls.OutdoorAirFraction),
        Series(run.Epochs, 2, epoch => epoch.Outcome.PowerKw)));

    private static double[] Series(IReadOnlyList<Epoch> epochs, int digits, Func<Epoch, double> value) =>
        [.. epochs.Select(epoch => Math.Round(value(epoch), digits))];

    private static double[][] SeriesOfEach(IReadOnlyList<Epoch> epochs, int digits, Func<Epoch, double[]> values) =>
        [.. values(epochs[0]).Select((_, index) => Series(epochs, digits, epoch => values(epoch)[index]))];
}

internal sealed record ReportZone(string Id, double MaxCo2Ppm, double[] MinTempC, double[] MaxTempC, double[] Occupants);

internal sealed record ReportRun(
    string Controller,
    double[][] FlowKgS,
    double[][] ReheatKw,
    double[][] TempC,
    double[][] Co2Ppm,
    double[][] OutdoorAirFraction,
    double[] PowerKw);
