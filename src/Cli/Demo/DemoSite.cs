using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Loop;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Cli.Demo;

/// <summary>What a gateway sends for one moment.</summary>
internal sealed record SiteReadings(Row[] Zones, Row[] Ahus);

/// <summary>A simulated building that moves by the minute, so that it follows new setpoints as a real one would.</summary>
internal sealed class DemoSite
{
    private readonly SimulatedBuilding building;

    public DemoSite(BuildingFolder folder)
    {
        Folder = folder;
        var byTheMinute = folder.Config.Model with { StepMinutes = 1, Dynamics = Dynamics.Continuous };
        building = new SimulatedBuilding(BuildingData.Index(folder.Config with { Model = byTheMinute }, folder.Tables));
    }

    public BuildingFolder Folder { get; }

    public Instant Time => building.Time;

    /// <summary>A zone whose sensor sends nothing from some time on, to show what a fault looks like.</summary>
    public (string Zone, Instant Since)? DeadSensor { get; init; }

    /// <summary>What its sensors read now, as finely as real ones do.</summary>
    public Row[] Sense() =>
    [
        .. from row in building.Readings()
           where !(row.Key == DeadSensor?.Zone && Time >= DeadSensor?.Since)
           select new Row(
               Time, row.Key, [Round(row[MeasurementTable.TempC], 2), Round(row[MeasurementTable.Co2Ppm], 0), null, null]),
    ];

    /// <summary>Runs for a minute, under the setpoints or, where they release it, under its own controls.</summary>
    /// <returns>The states at that minute's start, and what the equipment did during it.</returns>
    public SiteReadings Advance(Setpoints setpoints)
    {
        var (time, model, sensed) = (Time, building.Model, Sense().ToDictionary(row => row.Key));
        var (_, controls, _) = building.Follow(ControlsOf(setpoints) ?? building.OwnControls());
        var zones = model.Zones.Select((zone, index) => new Row(time, zone.Id,
        [
            sensed.GetValueOrDefault(zone.Id)?[MeasurementTable.TempC],
            sensed.GetValueOrDefault(zone.Id)?[MeasurementTable.Co2Ppm],
            Round(controls.FlowKgS[index], 3),
            Round(controls.ReheatKw[index], 2),
        ]));
        var ahus = model.Ahus.Select((ahu, index) =>
            AhuTable.Schema.RowOf(time, ahu.Id, AhuTable.OutdoorAirFraction, controls.OutdoorAirFraction[index]));
        return new([.. zones], [.. ahus]);
    }

    private static double? Round(double? value, int digits) => value is { } known ? Math.Round(known, digits) : null;

    private static StepControls? ControlsOf(Setpoints setpoints) =>
        setpoints is { Release: false, Zones: { } zones, Ahus: { } ahus }
        ? new(
            [.. zones.Select(zone => zone.FlowKgS)],
            [.. zones.Select(zone => zone.ReheatKw)],
            [.. ahus.Select(ahu => ahu.OutdoorAirFraction)])
        : null;
}
