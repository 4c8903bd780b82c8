using System.Text.Json.Nodes;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tests.Importing;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;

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

    [Theory]
    [InlineData("MARK,AREA (SF),MAX CFM,MIN CFM,HTG COIL MBH\na,\"1,800\",\"1,000\",200,17.06\nNOTES: 1. Clean, then test.")]
    [InlineData("MARK,AREA,AIRFLOW (CFM),,REHEAT COIL,\n,(SF),MAX,MIN,GPM,BTU/H\n"
        + "LEVEL 1\na,1800,1000,200,2,\"17,060\"\nTOTAL,1800")]
    [InlineData(",,PRIMARY AIR CFM,,ELECTRIC HEAT\nUnit No.,Floor area,Min,Max,kW\n"
        + "---,---,---,---,---\na,\"1,800 ft²\",200,1000,5")]
    [InlineData("Tag;Area served;Sq ft;CFM max;CFM min;OA CFM;Reheat (W)\na;Lobby;1.800;1.000;200;90;5.000")]
    [InlineData("Space Schedule\nNumber,Area,Supply Airflow,Min Airflow (%),Reheat (kW)\n"
        + "a,1800 SF,1000 CFM,20,5\nGrand total: 1,1800 SF,1000 CFM")]
    [InlineData("Raum;Fläche [m²];Volumenstrom max [m³/h];Volumenstrom min [m³/h];Reheat [kW]\na;167,23;1.699;340;5")]
    [InlineData("Tag,Area (SF),Max CFM,Min CFM,Reheat (kW)\na,1800*,1000 (1),\"200 [1, 2]\",5 (NOTE 3)\n(1) Balance on site.")]
    public void Config_AsEngineersLayItOut_GivesTheSameZone(string list)
    {
        var zone = Assert.Single(Make(list).Config.Model.Zones);

        Assert.Equal(
            ("a", 167.23, 0.57, 0.11, 5.0),
            (zone.Id, Round(zone.FloorAreaM2), Round(zone.MaxFlowKgS), Round(zone.MinFlowKgS), Round(zone.MaxReheatKw)));
        static double Round(double value) => Math.Round(value, 2);
    }

    [Theory]
    [InlineData(",Reheat\na,50,500,Yes\nb,50,500,No", true, false, Fuel.Electricity)]
    [InlineData(",Reheat type\na,50,500,Hot water\nb,50,500,-", true, false, Fuel.Gas)]
    [InlineData(",GPM\na,50,500,1.5\nb,50,500,0", true, false, Fuel.Gas)]
    [InlineData(",Type\na,50,500,Cooling only\nb,50,500,VAV w/ electric reheat", false, true, Fuel.Electricity)]
    [InlineData("\na,50,500\nb,50,500\nNotes:\n1. Provide 2-row HW coil.", true, true, Fuel.Gas)]
    [InlineData("\na,50,500\nb,50,500", false, false, Fuel.Electricity)]
    internal void Config_ReheatToldInWords_IsSizedAndGivenItsFuel(string rest, bool first, bool second, Fuel fuel)
    {
        var building = Make("zone,area_m2,cfm" + rest);

        Assert.Equal([first, second], building.Config.Model.Zones.Select(zone => zone.MaxReheatKw is > 2 and < 3));
        Assert.Equal(fuel, building.Config.Model.Ahus[0].HeatingFuel);
        Assert.DoesNotContain(building.Assumptions, one => one.Value.Contains("no reheat", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("\nCore_2,50,500\nEncore,50,500")]
    [InlineData(",Exposure\na,50,500,Interior\nb,50,500,N")]
    [InlineData(",Perimeter\na,50,500,N\nb,50,500,Y")]
    [InlineData(",Ext wall (m²)\na,50,500,0\nb,50,500,30")]
    [InlineData(",Serves\na,50,500,Interior corridor\nb,50,500,Office")]
    public void Config_ACoreZone_LosesLessHeatThanOneWithAFacade(string rest) =>
        Assert.Equal([200, 20], Make("zone,area_m2,cfm" + rest).Config.Model.Zones.Select(zone => zone.EnvelopeResistanceKPerKw));

    [Fact]
    public void Read_HeadingsWithoutUnits_TakeTheUsers()
    {
        var zone = Assert.Single(ZoneList.Read(Given.Text("zone,area,airflow\na,1000,500"), Assert.Fail, "l/s", "ft2"));

        Assert.Equal([92.90304, 0.6], zone.Values.Values);
    }

    [Fact]
    public void Read_AWorkbookWithACover_TakesTheSheetOfZonesAndNamesItsRows()
    {
        using var folder = new TempFolder();
        var warnings = new List<string>();
        Workbooks.Write(
            folder["boxes.xlsx"],
            ("Cover", [["Project 7"]]),
            ("VAV", [["Schedule"], [], ["Mark", "Area\n(m²)", "Max (L/s)"], [101, 1.125e3, 500], ["Notes: none"]]));

        var zones =
            Workbook.ReadFirst(InputText.SheetsOf(folder["boxes.xlsx"]), sheet => ZoneList.Read(sheet, warnings.Add), _ => { });

        Assert.Equal(("101", 4, 1125), (Assert.Single(zones).Id, zones[0].Line, zones[0].Values["floorAreaM2"]));
        AssertHas(Assert.Single(warnings), "sheet 'VAV', line 5");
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
    [InlineData("zone,area_m2,cfm\n,ft2,\na,1,1", 1, "two units")]
    [InlineData("zone,area_m2,cfm\na,10,100\nb,TBD,TBD", 3, "must be a number")]
    [InlineData("zone,area_m2,cfm,min_temp_c,max_temp_c\na,10,100,68,75", 2, "°F")]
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
