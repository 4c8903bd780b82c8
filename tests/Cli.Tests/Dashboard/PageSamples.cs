using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Tests.Fixtures;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Cli.Tests.Dashboard;

internal static class PageSamples
{
    public const double HotTempC = 33.3;

    public static BuildingFolder InUsUnits(this BuildingFolder folder) =>
        folder with { Config = folder.Config with { Units = UnitSystem.Us } };

    public static BuildingFolder WithAwkwardZone(string id, int zones = 3) =>
        TestBuildings.Make(id, new ControlSettings { Controller = ControllerCatalog.Rules }, zones).WithAwkwardZone();

    /// <summary>Its last zone gets an awkward name, and is far too warm for its small box to cool.</summary>
    public static BuildingFolder WithAwkwardZone(this BuildingFolder folder)
    {
        var (model, last) = (folder.Config.Model, folder.Config.Model.Zones[^1]);
        var awkward = last with { Id = Tab.AwkwardName, MinFlowKgS = 0, MaxFlowKgS = 0.01 };
        return new BuildingFolder(
            folder.Config with { Model = model with { Zones = [.. model.Zones.SkipLast(1), awkward] } },
            BuildingTables.From(table => [.. folder.Tables[table].Select(row => Change(table, row))]));

        Row Change(TableSchema table, Row row) => row.Key != last.Id ? row : new Row(
            row.Time, awkward.Id, table == MeasurementTable.Schema ? [HotTempC, .. row.Values[1..]] : row.Values);
    }
}
