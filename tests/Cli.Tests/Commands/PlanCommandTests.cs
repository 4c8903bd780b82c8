using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;

namespace HvacCloud.Cli.Tests.Commands;

public sealed class PlanCommandTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly BuildingFolder sample = SampleBuildings.Office(zones: 3);

    public PlanCommandTests() => sample.Write(folder.Path);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Plan_Json_IsOneDocumentWithTheContractsNamesWhateverTheHostsZone()
    {
        var hostZone = new Dictionary<string, string> { ["TZ"] = "Pacific/Kiritimati" };
        var first = sample.Tables.Measurements[0].Time;
        var localTime = Times.Format((first + sample.Config.Step * 1.5).InZone(sample.Config.TimeZone).LocalDateTime);

        var plan = (await Hvac.RunAsync(hostZone, "plan", folder.Path, "--controller", "tldm", "--at", localTime, "--json"))
            .AssertDone().Json;

        Assert.Equal(
            "buildingId slot createdAt controller status rounds solveSeconds cost steps violations warnings solver".Split(' '),
            plan.EnumerateObject().Select(property => property.Name));
        Assert.Equal((first + sample.Config.Step).ToDateTimeOffset(), plan.GetProperty("slot").GetDateTimeOffset());
        Assert.Equal(
            sample.Config.Model.Zones.Select(zone => zone.Id),
            plan.GetProperty("steps")[9].GetProperty("zones").EnumerateArray()
                .Select(zone => zone.GetProperty("id").GetString()));
    }

    [Fact]
    public async Task Plan_UsUnits_ShowsFahrenheitAndCfmWhileJsonStaysInSi()
    {
        (sample with { Config = sample.Config with { Units = UnitSystem.Us } }).Write(folder.Path);

        var shown = (await Hvac.RunAsync("plan", folder.Path, "--controller", "rules")).AssertDone().Output;
        var plan = (await Hvac.RunAsync("plan", folder.Path, "--controller", "rules", "--json")).AssertDone().Json;

        // A cubic foot of standard air weighs 33.98 g.
        var zone = plan.GetProperty("steps")[0].GetProperty("zones")[0];
        var cfm = zone.GetProperty("flowKgS").GetDouble() * 60 / 0.03398;
        var tempF = zone.GetProperty("endTempC").GetDouble() * 1.8 + 32;
        Assert.Matches($@"{zone.GetProperty("id")}\W+{cfm:0}\W+0.00\W+{tempF:0.0}\W", shown);
        Assert.DoesNotMatch("°C|kg/s|L/s", shown);
    }

    [Fact]
    public async Task Plan_ZoneNamedLikeMarkupWithADeadSensor_StaysTextAndIsWarnedOf()
    {
        const string Name = "[red]Room[/] 4";
        var old = sample.Config.Model.Zones[0].Id;
        foreach (var file in Directory.GetFiles(folder.Path))
        {
            var lines = File.ReadAllLines(file).Where(
                line => !(file == folder["measurements.csv"] && line.Contains(old, StringComparison.Ordinal)));
            File.WriteAllLines(file, [.. lines.Select(line => line.Replace(old, Name, StringComparison.Ordinal))]);
        }

        var run = (await Hvac.RunAsync("plan", folder.Path, "--controller", "rules")).AssertDone();

        Assert.Contains(Name, run.Output, StringComparison.Ordinal);
        Assert.Contains($"zone '{Name}' is missing", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Plan_SlotLongAfterTheReadings_PrintsAFailedPlanAndExitsWithOne()
    {
        var late = Times.Format(sample.Tables.Measurements[0].Time + sample.Config.Step * 8, sample.Config.TimeZone);

        var run = await Hvac.RunAsync("plan", folder.Path, "--at", late, "--json");

        Assert.Equal((1, "failed"), (run.ExitCode, run.Json.GetProperty("status").GetString()));
        Assert.Contains("no-readings", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Plan_BadForecast_NamesTheFileAndTheLine()
    {
        File.WriteAllText(folder["site.csv"], "time,outdoor_temp_c\n2026-08-10T00:00Z,20\n2026-08-10T00:30Z,NaN\n");

        (await Hvac.RunAsync("plan", folder.Path)).AssertRefused("site.csv, line 3");
    }

    [Fact]
    public async Task Plan_NoMeasurement_IsRefused()
    {
        File.WriteAllText(folder["measurements.csv"], "time,zone,temp_c\n");

        (await Hvac.RunAsync("plan", folder.Path)).AssertRefused("measurements.csv", "no measurement");
    }
}
