using System.Text.Json.Nodes;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tests.Importing;

namespace HvacCloud.Formats.Tests.Starter;

public sealed class StarterBuildingTests
{
    [Fact]
    public void Config_BoxSchedule_KeepsWhatItGivesInOurUnits()
    {
        var model = Make(Exports.ZoneList).Config.Model;

        Assert.Equal([("=1", 0, false), ("1.01", 1, true)], model.Zones.Select(zone => (zone.Id, zone.Ahu, zone.Co2Sensor)));
        Assert.Equal(92.90304, model.Zones[0].FloorAreaM2, 1e-9);
        Assert.Equal(200 * 0.00047194745 * 1.2, model.Zones[0].MinFlowKgS, 1e-7);
        Assert.Equal(1500.5 * 0.00047194745 * 1.2, model.Ahus[0].MaxFlowKgS, 1e-7);
    }

    [Theory]
    [InlineData("Tag,Area,Design flow,People\n,(ft²),L/s,\na,1000,500,4")]
    [InlineData("zone,area_ft2,max_flow_l_s,people\n-,ft2,l/s,-\na,1000,500,4")]
    public void Config_UnitsInARowOfTheirOwn_TakesThem(string list)
    {
        var zone = Assert.Single(Make(list).Config.Model.Zones);

        Assert.Equal(("a", 92.90304, 0.6, 4.0), (zone.Id, zone.FloorAreaM2, zone.MaxFlowKgS, zone.DesignOccupants.Value));
    }

    [Fact]
    public void Assumptions_ListOfAreasAndFlows_NameEveryOtherValueOfTheZonesAndTheAhu()
    {
        var building = Make("zone,floor_area_m2,max_flow_kg_s\na,100,0.5");
        var json = JsonNode.Parse(BuildingJson.Write(building.Config));

        var written = json["zones"][0].AsObject().Select(member => member.Key)
            .Concat(json["ahu"].AsObject().Select(member => $"ahu.{member.Key}"));

        Assert.Equal(
            ["id", "floorAreaM2", "maxFlowKgS", "ahu.id"],
            written.Where(
                key => !building.Assumptions.Any(one => one.Key == key || one.Value.EndsWith(key, StringComparison.Ordinal))));
    }

    [Theory]
    [InlineData("zone,area,max_flow_cfm\na,1,1", 1, "m2 or ft2")]
    [InlineData("zone,area_m2,cfm\n,ft2,\na,1,1", 2, "must be a number")]
    [InlineData("zone,area_m2\na,1", 1, "design flows")]
    [InlineData("zone,area_m2,cfm\n", 1, "no zones")]
    [InlineData("zone,area_m2,cfm\na,10,100\nb,0,100", 3, "above 0")]
    [InlineData("zone,area_m2,cfm\na,10,100\n\na,10,100", 4, "duplicate")]
    [InlineData("zone,area_m2,cfm,min_cfm\na,10,100,200", 2, "above its maxFlowKgS")]
    [InlineData("zone,area_m2,cfm,ahu\na,10,100,x\nb,10,100,y\nc,10,100,", 4, "names no AHU")]
    public void Config_BadList_NamesTheListsLine(string list, int line, string cause) =>
        AssertRefused(() => Make(list), $"file, line {line}:", cause);

    [Theory]
    [InlineData("My Office (2)", "my-office-2")]
    [InlineData("会議室", "building")]
    public void IdFor_AnyFolderName_IsValid(string name, string id) => Assert.Equal(id, StarterBuilding.IdFor(name));

    private static StarterBuilding Make(string list) => new("b", Berlin, ZoneList.Read(Given.Text(list), _ => { }), "file");
}
