using System.Text.Json.Nodes;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Formats.Tests.Buildings;

public sealed class BuildingJsonTests
{
    [Fact]
    public void Read_EveryKey_GivesItsValue()
    {
        var (config, model) = (Given.Building, Given.Building.Model);

        Assert.Equal((15, 12, Dynamics.ForwardEuler), (model.StepMinutes, model.HorizonSteps, model.Dynamics));
        Assert.Equal([1, 0], model.Zones.Select(zone => zone.Ahu));
        Assert.Equal([2, 1], model.Ahus.Select(ahu => ahu.HeatingCop));
        Assert.Equal(new Wall(0, 1, 14), Assert.Single(model.Walls));
        Assert.Equal(
            (ControlMode.Live, AdalStep.Paper, 0), (config.Control.Mode, config.Control.AdalStep, config.ZonesPerActivity));
        Assert.True(config.Schedule.IsOccupied(new LocalDateTime(2026, 3, 1, 23, 59)));
        Assert.False(config.Schedule.IsOccupied(new LocalDateTime(2026, 3, 2, 7, 29)));
        Assert.Equal(-0.05, config.Tariff.PriceAt(new LocalDateTime(2026, 6, 6, 5, 0)));
        Assert.Equal(0.2, config.Tariff.PriceAt(new LocalDateTime(2026, 6, 6, 6, 0)));
    }

    [Fact]
    public void Write_EveryKey_KeepsWhatWasRead()
    {
        var json = BuildingJson.Write(Given.Building, "./building.schema.json");
        var written = JsonLeaves.Of(JsonNode.Parse(json)).ToDictionary(leaf => leaf.GetPath(), leaf => leaf.ToJsonString());

        Assert.All(
            JsonLeaves.Of(JsonNode.Parse(FullJson.Replace("24:00", "00:00", StringComparison.Ordinal))),
            given => Assert.Equal(given.ToJsonString(), written[given.GetPath()]));
        Assert.Equal(Given.Building.Model.Zones, BuildingJson.Read(Given.Text(json)).Model.Zones);
    }

    [Fact]
    public void Write_AnyZoneNames_ReadBack()
    {
        string[] ids = ["L2/Room #4?", "O'Neil 5%", "会議室𐐷", "=1+1", "</script>\"\\\n", "z", "Z"];

        var again = BuildingJson.Read(Given.Text(BuildingJson.Write(WithZones(ids))));

        Assert.Equal(ids, again.Model.Zones.Select(zone => zone.Id));
    }

    [Fact]
    public void Read_OtherLetterCaseCommentsAndTrailingCommas_AreForgiven()
    {
        var edited = "// ours\n" + FullJson.ToUpperInvariant()
            .Replace("FALSE", "false", StringComparison.Ordinal)
            .Replace("OFFICE", "office", StringComparison.Ordinal)
            .Replace("13.4 }", "13.4, }", StringComparison.Ordinal);

        var config = BuildingJson.Read(Given.Text(edited));

        Assert.Equal(("Europe/Berlin", Given.Building.Control), (config.TimeZone.Id, config.Control));
        Assert.Equal(Given.Building.Model.Zones[0] with { Id = "A" }, config.Model.Zones[0]);
    }

    [Theory]
    [InlineData("\"maxCo2Ppm\": 900", "\"maxCo2Pmm\": 900", 14, "Did you mean 'maxCo2Ppm'?")]
    [InlineData("\"maxCo2Ppm\": 900", "\"maxCo2Ppm\": 900, \"MAXCO2PPM\": 800", 14, "twice")]
    [InlineData("\"airMassKg\": 200,", "", 17, "'airMassKg' is missing")]
    [InlineData("\"airMassKg\": 200", "\"airMassKg\": -200", 17, "'airMassKg' must be from")]
    [InlineData("\"airMassKg\": 200", "\"airMassKg\": \"200\"", 17, "must be a finite number")]
    [InlineData("\"airMassKg\": 200", "\"airMassKg\": 1e999", 17, "must be a finite number")]
    [InlineData("\"airMassKg\": 200", "\"airMassKg\": 0.2", 17, "times its air; the limit is 1000")]
    [InlineData("\"airMassKg\": 200", "\"airMassKg\": 100", 17, "forward-euler diverges")]
    [InlineData("\"heatCapacityKjPerK\": 2000", "\"heatCapacityKjPerK\": 0.1", 17, "heatCapacityKjPerK")]
    [InlineData("\"minTempC\": 20", "\"minTempC\": 26", 19, "minTempC (26) of 'b' is above its maxTempC (25)")]
    [InlineData("\"maxFlowKgS\": 2,", "\"maxFlowKgS\": 0.05,", 9, "add up to 0.1")]
    [InlineData("\"id\": \"b\"", "\"id\": \"a\"", 17, "duplicate")]
    [InlineData("\"ahu\": \"east\",", "", 17, "'ahu' is missing")]
    [InlineData("\"ahu\": \"east\"", "\"ahu\": \"East\"", 17, "Did you mean 'east'?")]
    [InlineData("[\"a\", \"b\"]", "[\"a\", \"c\"]", 20, "no zone 'c'")]
    [InlineData("[\"a\", \"b\"]", "[\"a\", \"a\"]", 20, "itself")]
    [InlineData("[\"a\", \"b\"]", "[\"a\"]", 20, "exactly two")]
    [InlineData("office-1", "Office 1", 3, "a-z")]
    [InlineData("Europe/Berlin", "Berlin", 3, "Did you mean 'Europe/Berlin'?")]
    [InlineData("\"stepMinutes\": 15", "\"stepMinutes\": 7", 3, "divides a day")]
    [InlineData("\"horizonSteps\": 12", "\"horizonSteps\": 97", 3, "limit of 96")]
    [InlineData("\"horizonSteps\": 12", "\"horizonSteps\": 1.5", 3, "whole number")]
    [InlineData("\"schemaVersion\": 1", "\"newKey\": 0, \"schemaVersion\": 2", 2, "reads version 1")]
    [InlineData("\"joint\"", "\"mpc\"", 29, "one of tldm, joint")]
    [InlineData("\"07:30\"", "\"7.30\"", 21, "time of day")]
    [InlineData("2026-12-25", "2026-02-30", 21, "a date")]
    [InlineData("13.4 },", "13.4 }", 29, "not valid JSON")]
    public void Read_OneMistake_NamesItsLineAndCause(string right, string wrong, int line, string cause) => AssertRefused(
        () => BuildingJson.Read(Given.Text(FullJson.Replace(right, wrong, StringComparison.Ordinal))),
        $"file, line {line}:",
        cause);

    [Fact]
    public void Read_WallListedFromBothSides_Warns()
    {
        var warnings = new List<string>();
        var json = FullJson.Replace(
            "14 }]", """14 }, { "between": ["b", "a"], "resistanceKPerKw": 14 }]""", StringComparison.Ordinal);

        BuildingJson.Read(Given.Text(json), warnings.Add);

        AssertHas(Assert.Single(warnings), "line 20", "already");
    }

    [Fact]
    public void Read_AtAndPastTheZoneLimit_TakesAndRefuses()
    {
        static BuildingConfig Read(int zones) =>
            BuildingJson.Read(Given.Text(BuildingJson.Write(WithZones([.. Enumerable.Range(0, zones).Select(i => $"z{i}")]))));

        Assert.Equal(5000, Read(5000).Model.Zones.Count);
        AssertRefused(() => Read(5001), "limit of 5,000");
    }

    [Fact]
    public void Read_DeepNesting_NamesTheLimit() =>
        AssertRefused(() => BuildingJson.Read(Given.Text(new string('[', 100_000))), "limit of 32");
}
