using HvacCloud.Control.Samples;

namespace HvacCloud.Cli.Tests.Commands;

public class CalibrateCommandTests
{
    [Fact]
    public async Task Calibrate_TwoDaysOfHistory_WritesAFolderThatPlansAndNeverWritesOverAnEdit()
    {
        using var folder = new TempFolder();
        var (given, fitted) = (folder["given"], folder["fitted"]);
        await WriteHistoryAsync(given);

        (await Hvac.RunAsync("calibrate", given, "--out", given)).AssertRefused("would be lost");
        var table = (await Hvac.RunAsync("calibrate", given, "--out", fitted)).AssertDone().Output;
        var report = (await Hvac.RunAsync("calibrate", given, "--out", fitted, "--json")).AssertDone().Json;
        var plan = (await Hvac.RunAsync("plan", fitted, "--json")).AssertDone().Json;

        var errors = report.GetProperty("zones")[0].GetProperty("tempErrorK");
        var shown = ((string[])["oneHour", "fourHours"]).SelectMany(ahead => errors.GetProperty(ahead).EnumerateObject());
        Assert.Matches(string.Join(@"\W+", shown.Select(error => $"{error.Value.GetDouble():0.00}")), table);
        Assert.True(errors.GetProperty("fitted").GetDouble() < errors.GetProperty("noChange").GetDouble());
        Assert.NotEqual(0, plan.GetProperty("steps").GetArrayLength());

        File.SetLastWriteTimeUtc(Path.Combine(fitted, "building.json"), DateTime.UtcNow.AddMinutes(1));
        (await Hvac.RunAsync("calibrate", given, "--out", fitted)).AssertRefused("would be lost");
    }

    [Fact]
    public async Task Calibrate_RealExports_ReportsTheDeadBoxAndTheWeathersGapsAndPlans()
    {
        var exports = Repository.Reference("data", "trends", "open-fdd");
        using var folder = new TempFolder();
        var zones = Enumerable.Range(1, 10).Select(box => $"VAV-{box},80,900,false")
            .Prepend("zone,area_m2,max_flow_cfm,co2_sensor");
        File.WriteAllLines(folder["zones.csv"], zones);
        (await Hvac.RunAsync("init", folder["given"], "--zones", folder["zones.csv"], "--time-zone", "America/Chicago"))
            .AssertDone();
        File.WriteAllText(folder["map.csv"], (await Hvac.RunAsync("import", "trends", exports)).Output);
        (await Hvac.RunAsync("import", "trends", exports, "--map", folder["map.csv"], "--into", folder["given"])).AssertDone();

        var run = (await Hvac.RunAsync("calibrate", folder["given"], "--out", folder["fitted"], "--json")).AssertDone();

        Assert.Matches(@"'VAV-3'.*\[box-dead\]", run.Errors);
        Assert.Contains("[outdoor-temp-gaps]", run.Errors, StringComparison.Ordinal);
        Assert.Equal(9, run.Json.GetProperty("zones").EnumerateArray().Count(zone => zone.TryGetProperty("tempErrorK", out _)));
        var plan = (await Hvac.RunAsync("plan", folder["fitted"], "--json")).AssertDone().Json;
        Assert.NotEqual("failed", plan.GetProperty("status").GetString());
    }

    [Fact]
    public async Task Calibrate_OnlyFirstMeasurements_SaysWhyAndWritesNothing()
    {
        using var folder = new TempFolder();

        var run = await Hvac.RunAsync(
            "calibrate", Path.Combine(Repository.Root, "samples", "office-hot"), "--out", folder["out"]);

        run.AssertRefused("measurements.csv", "two days");
        Assert.False(Directory.Exists(folder["out"]));
    }

    /// <summary>A trace's row holds a step's controls and its end; a measurement holds them with the step's start.</summary>
    private static async Task WriteHistoryAsync(string path)
    {
        const int Zones = 2;
        SampleBuildings.Office(Zones, options: new() { Days = 2 }).Write(path);
        var tracePath = Path.Combine(path, "trace.txt");
        (await Hvac.RunAsync("simulate", path, "--controller", "rules", "--trace", tracePath)).AssertDone();

        var trace = File.ReadLines(tracePath).Skip(1).Select(line => line.Split(',')).ToArray();
        var rows = trace.Skip(Zones)
            .Zip(trace, (step, before) => string.Join(',', step[0], step[1], before[5], step[2], step[4]));
        File.WriteAllLines(Path.Combine(path, "measurements.csv"), rows.Prepend("time,zone,temp_c,flow_kg_s,reheat_kw"));
    }
}
