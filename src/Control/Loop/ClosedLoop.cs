using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Loop;

internal sealed record LoopOptions
{
    /// <summary>In place of the building's own controller.</summary>
    public string? Controller { get; init; }

    /// <summary>What the building is really like, where that differs from what the controller is told.</summary>
    public BuildingData? Plant { get; init; }

    /// <summary>When the run begins, if not at the first measurements. It starts from their values all the same.</summary>
    public Instant? From { get; init; }

    /// <summary>When it ends, if not where the site's forecast does.</summary>
    public Instant? To { get; init; }

    /// <summary>Applies plans in the thermostat form, through the zones' own loops, in place of setting flows.</summary>
    public bool Thermostats { get; init; }

    /// <summary>Changes a reading on its way to the controller, or loses it, to try sensors that are less than perfect.</summary>
    public Func<Row, Row?> Sensors { get; init; } = reading => reading;
}

/// <summary>Controls a simulated building, epoch by epoch: read its sensors, plan, and apply the plan's first step.</summary>
internal sealed class ClosedLoop
{
    private readonly BuildingData known;
    private readonly ISolveRunner runner;
    private readonly LoopOptions options;
    private readonly RunTally tally;
    private Carryover? carryover;

    /// <exception cref="InputException">There is nothing to start from, or the plant is another building.</exception>
    public ClosedLoop(BuildingData data, ISolveRunner runner, LoopOptions options)
    {
        known = data.Under(options.Controller).WithoutReadings();
        this.runner = runner;
        this.options = options;
        Building = new SimulatedBuilding(options.Plant is { } plant ? PlantFolder.Match(plant, data) : data, options.From);
        tally = new RunTally(known.Config.Control.Controller, data.Config with { Model = Building.Model });
    }

    public SimulatedBuilding Building { get; }

    public RunSummary Summary => tally.Summary;

    /// <summary>The epochs from here on whose whole horizon the site's forecast covers, with a row for its end.</summary>
    /// <exception cref="InputException">There are none.</exception>
    public int CountEpochs()
    {
        if (options.To is { } to)
            return Slots.Between(Building.Time, to, known.Config.Step) is > 0 and var count ? count : throw new InputException(
                "--to",
                $"it must be at least a step after the run's start, {Times.Format(Building.Time, known.Config.TimeZone)}.");

        var (end, horizon) = (known.Site[0, SiteTable.OutdoorTempC].End ?? Building.Time, known.Config.Model.HorizonSteps);
        var steps = Math.Max(0, Slots.Between(Building.Time, end, known.Config.Step));
        return steps > horizon ? steps - horizon : throw new InputException(
            SiteTable.Schema.FileName,
            $"outdoor_temp_c covers {steps} steps from the first measurement, and a simulation needs more than the horizon's "
            + $"{horizon}. Add rows, or give --epochs.");
    }

    public async Task<RunSummary> RunAsync(int epochs, Action<Epoch>? onEpoch, CancellationToken cancellation)
    {
        for (var count = 0; count < epochs; count++)
        {
            var epoch = await StepAsync(cancellation);
            onEpoch?.Invoke(epoch);
        }

        return Summary;
    }

    public async Task<Epoch> StepAsync(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var time = Building.Time;
        known.Measurements.ForgetBefore(RowWindow.For(known.Config, known.Learned, time, previous: null).ReadingsFrom);
        known.Measurements.Add(Building.Readings().Select(options.Sensors).OfType<Row>());

        var request = new SlotRequest(known, time) { Previous = carryover };
        (var plan, carryover) = await SlotPlanner.PlanAsync(request, runner, SystemClock.Instance, cancellation);

        var wanted = plan.Status == PlanStatus.Failed ? Building.OwnControls()
            : !options.Thermostats ? carryover.LastPlan!.Steps[0]
            : Building.UnderThermostats(SetpointMaker.Make(LimitsInForce.Of(known, time), [plan], [], time));
        var (conditions, controls, outcome) = Building.Follow(wanted);
        Report(time, controls, outcome.ElectricKw, conditions.Site.OtherKw);

        var epoch = new Epoch(time, plan, conditions, controls, outcome);
        tally.Add(epoch);
        return epoch;
    }

    /// <summary>
    /// Tells the controller what the equipment did, which under a fallback or a thermostat is not what it planned.
    /// </summary>
    private void Report(Instant time, StepControls controls, double hvacKw, double otherKw)
    {
        var model = Building.Model;
        known.Measurements.Add(
            model.Zones.Select((zone, i) => new Row(time, zone.Id, [null, null, controls.FlowKgS[i], controls.ReheatKw[i]])));
        known.Ahus.Add(model.Ahus.Select((ahu, i) => AhuTable.Schema.RowOf(
            time, ahu.Id, controls.OutdoorAirFraction[i], controls.SupplyC(model, i), controls.Runs(i) ? 1 : 0)));
        known.Meters.Add([MeterTable.Schema.RowOf(time, "", hvacKw + otherKw, hvacKw)]);
    }
}
