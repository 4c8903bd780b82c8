using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Sensors;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Loop;

/// <summary>A building played by the exact model. Its folder's forecasts are what really happens to it.</summary>
internal sealed class SimulatedBuilding
{
    private readonly BuildingData data;
    private readonly Plant plant;
    private readonly double[] fanRunMinutes;

    /// <summary>Starts from the folder's first measurements.</summary>
    /// <param name="from">When it does so, if not at their own time.</param>
    public SimulatedBuilding(BuildingData data, Instant? from = null)
    {
        (this.data, fanRunMinutes) = (data, new double[data.Config.Model.Ahus.Count]);
        plant = new Plant(Model);
        var first = data.Measurements.First
            ?? throw new InputException(MeasurementTable.Schema.FileName, "there is no measurement to start from.");
        Time = Slots.FirstToUse(first, data.Config.Step);

        // A room has its CO2 whether or not a sensor is there to tell the controller of it.
        var sensed = Model with { Zones = [.. Model.Zones.Select(zone => zone with { Co2Sensor = true })] };
        var observation = Observer.Observe(new SlotRequest(data with { Config = data.Config with { Model = sensed } }, Time));
        if (observation.Belief.Temp.All(zone => zone.Fault != SensorFault.None))
            throw new InputException(MeasurementTable.Schema.FileName, "its first rows hold no usable temp_c to start from.");

        var unsensed = Model.Zones.Where(zone => !zone.Co2Sensor).Select(zone => zone.Id).ToHashSet();
        var noCo2 = SensorFault.Missing.Code(Quantity.Co2);
        (State, Time) = (observation.Start, from is { } start ? Slots.Of(start, data.Config.Step) : Time);
        StartWarnings = observation.Warnings.FindAll(warning => !(warning.Code == noCo2 && unsensed.Contains(warning.Zone!)));
    }

    public Building Model => data.Config.Model;

    public Instant Time { get; private set; }

    public BuildingState State { get; private set; }

    /// <summary>The zones whose first readings could not be used, and which start from an estimate.</summary>
    public IReadOnlyList<PlanWarning> StartWarnings { get; }

    /// <summary>What its sensors read now.</summary>
    public IEnumerable<Row> Readings() => Model.Zones.Select((zone, index) => new Row(Time, zone.Id,
    [
        State.TempC[index],
        zone.Co2Sensor ? State.Co2Ppm[index] : null,
        zone.Controlled ? null : Constraints.MeasuredFlowKgS(data, index, Time),
        null,
    ]));

    /// <summary>Takes a step under given controls, as far as the equipment can follow them.</summary>
    public (StepConditions Conditions, StepControls Controls, StepOutcome Outcome) Follow(StepControls wanted)
    {
        var problem = Pose(steps: 1);
        var controls = wanted.Copy();
        EquipmentLimits.Enforce(problem, 0, controls);

        var outcome = plant.Step(State, problem.Steps[0], controls);
        (Time, State) = (Time + data.Config.Step, outcome.End);
        for (var ahu = 0; ahu < fanRunMinutes.Length; ahu++)
            fanRunMinutes[ahu] = controls.Runs(ahu) ? fanRunMinutes[ahu] + Model.StepMinutes : 0;
        return (problem.Steps[0], controls, outcome);
    }

    /// <summary>What its own controls do in the coming step, when nobody tells them otherwise.</summary>
    public StepControls OwnControls() => RulesController.Plan(Pose(Model.HorizonSteps))[0];

    /// <summary>What its boxes do in the coming step, when they keep their thermostats and are given only setpoints.</summary>
    public StepControls UnderThermostats(Setpoints setpoints)
    {
        var (ahus, told) = (setpoints.Ahus!, setpoints.Zones!.ToDictionary(zone => zone.Id));
        var thermostats = Model.Zones.Select(zone => told.TryGetValue(zone.Id, out var wanted)
            ? new Thermostat(wanted.HeatingSetpointC, wanted.CoolingSetpointC, wanted.MinFlowKgS)
            : new Thermostat(zone.MinTempC, zone.MaxTempC, zone.MinFlowKgS));

        var controls = StepControls.Empty(Model) with
        {
            OutdoorAirFraction = [.. ahus.Select(ahu => ahu.OutdoorAirFraction)],
            SupplyTempC = [.. ahus.Select(ahu => ahu.SupplyTempC)],
            FanOn = [.. ahus.Select(ahu => ahu.FanOn)],
        };
        ThermostatLoop.Settle(Pose(steps: 1), 0, State, [.. thermostats], controls);
        return controls;
    }

    private Problem Pose(int steps)
    {
        var conditions = new Forecaster(data).Steps(Time, steps) ?? throw new InputException(
            SiteTable.Schema.FileName, $"there is no outdoor_temp_c for {Times.Format(Time, data.Config.TimeZone)}.");
        Constraints.Apply(new SlotRequest(data, Time), conditions);

        // A plan's margins are for its model's errors, and a building's own thermostats keep none.
        foreach (var step in data.Learned is null && data.Events.Count == 0 ? [] : conditions)
            Array.ConvertAll(step.Zones, zone => zone with { MarginK = 0 }).CopyTo(step.Zones, 0);
        return new Problem(Model, State, conditions, new() { FanRunMinutes = [.. fanRunMinutes] });
    }
}
