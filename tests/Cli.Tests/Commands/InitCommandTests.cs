using HvacCloud.Formats;

namespace HvacCloud.Cli.Tests.Commands;

public sealed class InitCommandTests
{
    [Fact]
    public async Task Init_WithoutAList_GivesAnOfficeThatPlansAndIsNeverOverwritten()
    {
        using var temp = new TempFolder();
        var folder = temp["New Office"];

        var init = (await Hvac.RunAsync("init", folder, "--time-zone", "Europe/Berlin")).AssertDone();
        var plan = (await Hvac.RunAsync("plan", folder, "--json")).AssertDone().Json;

        Assert.Contains("heatCapacityKjPerK", init.Output, StringComparison.Ordinal);
        Assert.Equal(
            ("new-office", "joint"), (plan.GetProperty("buildingId").GetString(), plan.GetProperty("controller").GetString()));
        Assert.Equal(("solved", 48), (plan.GetProperty("status").GetString(), plan.GetProperty("steps").GetArrayLength()));
        Assert.True(File.Exists(Path.Combine(folder, "building.schema.json")));
        Assert.All(
            BuildingFolder.ReadConfig(folder).Model.Zones,
            zone => Assert.Equal((2.5, 0.3), (zone.OutdoorAirLsPerPerson, zone.OutdoorAirLsPerM2)));
        (await Hvac.RunAsync("init", folder)).AssertRefused("exists already");
    }

    [Fact]
    public async Task Init_BadList_IsRefusedAndMakesNoFolder()
    {
        using var temp = new TempFolder();
        File.WriteAllText(temp["list.csv"], "zone,area_m2,max_flow_cfm\na,large,500\n");

        (await Hvac.RunAsync("init", temp["office"], "--zones", temp["list.csv"])).AssertRefused("list.csv, line 2", "'large'");

        Assert.False(Directory.Exists(temp["office"]));
    }
}
