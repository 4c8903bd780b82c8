using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Loop;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Cli.Demo;

/// <summary>What a gateway sends for one moment.</summary>
internal sealed record SiteReadings(Row[] Zones, Row[] Ahus, Row[] Meters);

/// <summary>A simulated building that moves by the minute, so that it follows new setpoints as a real one would.</summary>
internal sealed class DemoSite
{
    /// <summary>Lights and plugs, which are on the meter beside the air system.</summary>
    private const double EmptyKwPerM2 = 0.003, OccupiedKwPerM2 = 0.012;

    /// <summary>Without it, a room that is held steady would pass for a frozen sensor.</summary>
    private const double SensorNoiseK = 0.08, SensorNoisePpm = 8;

    private readonly Random noise = new(1);
    private readonly Func<Zone, Zone> reallyIs;
    private SimulatedBuilding building;
    private double buildingKwh, hvacKwh;

    /// <param name="trialEnd">Until then it moves by the meter's interval, since weeks of minutes would take too long.</param>
    /// <param name="reallyIs">What a zone is like, where that is not as building.json says.</param>
    public DemoSite(BuildingFolder folder, Instant? trialEnd = null, Func<Zone, Zone>? reallyIs = null)
    {
        (Folder, TrialEnd, this.reallyIs) = (folder, trialEnd, reallyIs ?? (zone => zone));
        building = SimulateFrom(folder.Tables.Measurements);
    }

    public static Duration MeterInterval { get; } = Duration.FromMinutes(15);

    public BuildingFolder Folder { get; }

    public Instant Time => building.Time;

    /// <summary>A zone whose sensor sends nothing from some time on, to show what a fault looks like.</summary>
    public (string Zone, Instant Since)? DeadSensor { get; init; }

    /// <summary>Before this it was in a trial, so that its meter can show a saving.</summary>
    public Instant? TrialEnd { get; }

    /// <summary>What its sensors read now, as finely as real ones do.</summary>
    public Row[] Sense() =>
    [
        .. from row in building.Readings()
           where !(row.Key == DeadSensor?.Zone && Time >= DeadSensor?.Since)
           select MeasurementTable.Schema.RowOf(
               Time, row.Key, Round(row[MeasurementTable.TempC] + Noise(SensorNoiseK), 2),
               Round(row[MeasurementTable.Co2Ppm] + Noise(SensorNoisePpm), 0)),
    ];

    /// <summary>Runs for a step, under the setpoints or, where they release it, under its own controls.</summary>
    /// <returns>The states at that step's start, and what the equipment did during it.</returns>
    public SiteReadings Advance(Setpoints setpoints)
    {
        var (time, model, sensed) = (Time, building.Model, Sense().ToDictionary(row => row.Key));
        var (conditions, controls, outcome) = building.Follow(ControlsOf(setpoints) ?? building.OwnControls());
        var zones = model.Zones.Select((zone, index) => new Row(time, zone.Id,
        [
            sensed.GetValueOrDefault(zone.Id)?[MeasurementTable.TempC],
            sensed.GetValueOrDefault(zone.Id)?[MeasurementTable.Co2Ppm],
            Round(controls.FlowKgS[index], 3),
            Round(controls.ReheatKw[index], 2),
        ]));
        var ahus = model.Ahus.Select((ahu, index) => AhuTable.Schema.RowOf(
            time, ahu.Id, controls.OutdoorAirFraction[index], controls.SupplyC(model, index), controls.Runs(index) ? 1 : 0));
        var otherKw = model.Zones.Zip(conditions.Zones)
            .Sum(zone => zone.First.FloorAreaM2 * (zone.Second.Occupants > 0 ? OccupiedKwPerM2 : EmptyKwPerM2));
        var meters = Meter(outcome.ElectricKw, otherKw, live: !setpoints.Release);
        if (Time == TrialEnd)
            building = SimulateFrom([.. building.Readings()]);
        return new([.. zones], [.. ahus], meters);
    }

    private SimulatedBuilding SimulateFrom(IReadOnlyList<Row> readings)
    {
        var model = Folder.Config.Model with
        {
            StepMinutes = readings[0].Time < TrialEnd ? (int)MeterInterval.TotalMinutes : 1,
            Dynamics = Dynamics.Continuous,
            Zones = [.. Folder.Config.Model.Zones.Select(reallyIs)],
        };
        return new(BuildingData.Index(Folder.Config with { Model = model }, Folder.Tables with { Measurements = readings }));
    }

    /// <summary>Counts a step's power, and gives a row as each quarter hour ends.</summary>
    private Row[] Meter(double hvacKw, double otherKw, bool live)
    {
        var hours = building.Model.StepHours;
        (buildingKwh, hvacKwh) = (buildingKwh + (hvacKw + otherKw) * hours, hvacKwh + hvacKw * hours);
        if (Time != Slots.Of(Time, MeterInterval))
            return [];

        var row = MeterTable.Schema.RowOf(
            Time - MeterInterval, "", Round(buildingKwh / MeterInterval.TotalHours, 2),
            Round(hvacKwh / MeterInterval.TotalHours, 2), null, live ? 1 : 0);
        (buildingKwh, hvacKwh) = (0, 0);
        return [row];
    }

    private double Noise(double most) => most * (2 * noise.NextDouble() - 1);

    private static double? Round(double? value, int digits) => value is { } known ? Math.Round(known, digits) : null;

    private static StepControls? ControlsOf(Setpoints setpoints) =>
        setpoints is { Release: false, Zones: { } zones, Ahus: { } ahus }
        ? new(
            [.. zones.Select(zone => zone.FlowKgS)],
            [.. zones.Select(zone => zone.ReheatKw)],
            [.. ahus.Select(ahu => ahu.OutdoorAirFraction)])
        {
            SupplyTempC = [.. ahus.Select(ahu => ahu.SupplyTempC)],
            FanOn = [.. ahus.Select(ahu => ahu.FanOn)],
        }
        : null;
}
