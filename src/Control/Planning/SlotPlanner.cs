using System.Diagnostics;
using HvacCloud.Control.Billing;
using HvacCloud.Control.Diagnostics;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Sensors;
using HvacCloud.Control.Status;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Estimation;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>
/// The way from rows to a plan, for the command line and the service alike: check the sensors, pose the problem, let a
/// controller propose, and check the proposal on the exact model. The two ends are pure functions.
/// </summary>
internal static class SlotPlanner
{
    /// <summary>The whole way, in this process but for what the runner does elsewhere.</summary>
    /// <exception cref="ControllerUnavailableException">This machine cannot run the controller.</exception>
    /// <exception cref="RunnerUnavailableException">The runner cannot work.</exception>
    public static async Task<SlotResult> PlanAsync(
        SlotRequest request, ISolveRunner runner, IClock clock, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        var deadline = Duration.FromSeconds(request.Data.Config.Control.DeadlineSeconds);
        var result = await SolveAsync(Prepare(request), runner, deadline, clock, cancellation);
        return result with { Plan = result.Plan with { SolveSeconds = Stopwatch.GetElapsedTime(began).TotalSeconds } };
    }

    /// <summary>Freezes a slot's inputs.</summary>
    public static PreparedSlot Prepare(SlotRequest request)
    {
        var (config, slot) = (request.Data.Config, request.Slot);
        var controller = new ControllerSettings(config.Control.Controller) { AdalStep = config.Control.AdalStep };
        var peaks = config.Tariff?.DemandCharges.Count > 0 || request.Data.Events.Count > 0
            ? MonthPeaks.At(request.Data, slot, request.Previous?.Peaks, request.Previous?.LastPlan)
            : null;
        if (request.Previous?.Fits(config, slot) is false)
            request = request with { Previous = null };

        var observation = Observer.Observe(request);
        var carryover = CarryoverIfFailed(request, observation) with { Peaks = peaks };

        var forecaster = new Forecaster(request.Data);
        var horizon = forecaster.Horizon(slot);
        if (horizon is null || observation.MostZonesUnread)
            return new(config.Id, slot, controller.Name, null, [WhyNoPlan(horizon is null), .. observation.Warnings], carryover);

        var (estimator, outlook) = (new LoadEstimator(config.Model), Outlook.Of(request.Data, slot));
        StepConditions[] steps = [.. horizon, .. outlook ?? []];
        for (var step = 0; step < steps.Length; step++)
            estimator.Correct(steps[step].Zones, observation.Loads, stepsAhead: step + 1);
        estimator.AddMargins(steps[0].Zones, observation.Loads, observation.Start);

        var overridden = OverriddenStep.AllOf(request, observation.Start, horizon);
        List<PlanWarning> warnings = [.. observation.Warnings, .. forecaster.Warnings, .. Constraints.Apply(request, steps)];
        double ModelledKw() => observation.Belief.Controls is { } last
            ? new Plant(config.Model, new(config.Model)).Step(observation.Start, steps[0], last).ElectricKw
            : 0;

        var pricing = peaks is null || outlook is null
            ? null
            : new PeakPricing(request.Data, slot, steps, peaks, ModelledKw(), request.Previous?.LastPlan?.PeakKw ?? []);
        var warmStart = request.Previous?.WarmStartFor(config, controller, slot);
        var solve = new SolveRequest(controller, config.Model, observation.Start, steps[..horizon.Length], warmStart)
        {
            Context = outlook is null ? null : new ProblemContext
            {
                Outlook = steps[horizon.Length..],
                LastControls = observation.Belief.Controls,
                FanRunMinutes = observation.Belief.FanRunMinutes,
                PeakCharges = pricing?.Charges ?? [],
                StepOfDay = (int)(Calendar.WallClock(config, slot).TickOfDay / config.Step.BclCompatibleTicks),
            },
        };
        return new(config.Id, slot, controller.Name, solve, warnings, carryover)
        {
            Live = config.IsInControlAt(slot),
            Overridden = overridden,
            Watch = pricing?.Watch,
        };
    }

    /// <summary>Checks a proposal on the exact model. One that is not whole, or not finite, gives a failed plan.</summary>
    public static SlotResult Finish(PreparedSlot prepared, Proposal proposal, Instant createdAt, double solveSeconds)
    {
        var request = prepared.Request ?? throw new ArgumentException("The slot has nothing to solve.", nameof(prepared));
        if (!Soundness.IsSound(proposal, request))
            return Fail(prepared, WarningCodes.ControllerFailed, "The controller's answer is not whole and finite.", createdAt);

        var checkedPlan = new CheckedPlan(request.ToProblem(), proposal.Steps);
        if (!Soundness.IsFinite(checkedPlan))
            return Fail(prepared, WarningCodes.ControllerFailed, "The building's model diverges under this plan.", createdAt);

        var violations = Violations.Of(checkedPlan, prepared.Slot);
        var status = !proposal.Converged ? PlanStatus.Stopped : violations.Count > 0 ? PlanStatus.Limited : PlanStatus.Solved;
        var steps = PlanSteps.Of(checkedPlan, prepared.Slot, prepared.Overridden);
        var plan = new Plan(
            prepared.BuildingId, prepared.Slot, createdAt, prepared.Controller, status, proposal.Rounds, solveSeconds,
            checkedPlan.Cost(), steps, violations, [.. prepared.Warnings, .. prepared.Watch?.Warnings(steps) ?? []])
        {
            Solver = new(proposal.Outcome, proposal.Residual),
            Peaks = prepared.Watch?.PeaksOf(steps),
        };

        var lastPlan = new LastPlan(
            prepared.Slot, request.Controller, request.Steps.Length, prepared.Live,
            [.. checkedPlan.Controls.Take(SetpointMaker.OldestPlanSteps + 1)], Soundness.MemoryOf(proposal))
        {
            Overridden = prepared.Overridden,
            MeterKw = [.. steps.Take(SetpointMaker.OldestPlanSteps + 1).Select(step => step.MeterKw ?? 0)],
            PeakKw = prepared.Watch?.ForeseenKw(steps),
        };
        var health = prepared.Carryover.Health with { LastGoodPlan = prepared.Slot, FailingSince = null };
        return new SlotResult(plan, prepared.Carryover with { LastPlan = lastPlan, Health = health }) { Log = proposal.Log };
    }

    /// <summary>The failed plan of a slot that has no <see cref="PreparedSlot.Request"/>.</summary>
    public static SlotResult Fail(PreparedSlot prepared, Instant createdAt) => new(
        FailedPlan(prepared.BuildingId, prepared.Slot, prepared.Controller, createdAt, prepared.Warnings), prepared.Carryover);

    /// <summary>The failed plan of a slot whose solve went wrong. What the sensors said is still carried over.</summary>
    public static SlotResult Fail(PreparedSlot prepared, string code, string message, Instant createdAt) =>
        Fail(prepared with { Warnings = [new PlanWarning(code, null, Shorten(message)), .. prepared.Warnings] }, createdAt);

    /// <summary>A failed plan, also for a slot that could not even be prepared. The first warning says why.</summary>
    public static Plan FailedPlan(
        string buildingId, Instant slot, string controller, Instant createdAt, IReadOnlyList<PlanWarning> warnings) =>
        new(buildingId, slot, createdAt, controller, PlanStatus.Failed, Rounds: 0, SolveSeconds: 0, Cost: 0, [], [], warnings);

    private static async Task<SlotResult> SolveAsync(
        PreparedSlot prepared, ISolveRunner runner, Duration deadline, IClock clock, CancellationToken cancellation)
    {
        if (prepared.Request is null)
            return Fail(prepared, clock.GetCurrentInstant());

        try
        {
            var proposal = await runner.SolveAsync(prepared.Request, deadline, cancellation);
            return Finish(prepared, proposal, clock.GetCurrentInstant(), solveSeconds: 0);
        }
        catch (Exception exception) when (exception is not (ControllerUnavailableException or RunnerUnavailableException))
        {
            cancellation.ThrowIfCancellationRequested();
            var message = $"The controller failed: {exception.Message}";
            return Fail(prepared, WarningCodes.ControllerFailed, message, clock.GetCurrentInstant());
        }
    }

    private static Carryover CarryoverIfFailed(SlotRequest request, Observation observation)
    {
        var (previous, diagnosis) = (request.Previous, Diagnosis.Of(request, observation.Belief));
        var health = new PlanHealth(
            request.Slot, previous?.Health.LastGoodPlan, previous?.Health.FailingSince ?? request.Slot,
            [.. diagnosis.Faults.Concat(observation.Faults).OrderByDescending(fault => fault.Severity is Severity.Critical)]);
        var layout = Carryover.LayoutOf(request.Data.Config.Model);
        return new(Carryover.CurrentVersion, layout, observation.Belief, previous?.LastPlan, health)
        {
            Symptoms = diagnosis.Symptoms,
        };
    }

    private static PlanWarning WhyNoPlan(bool noWeather) => noWeather
        ? new(WarningCodes.NoOutdoorTemperature, null, "There is no outdoor temperature (outdoor_temp_c) for this slot.")
        : new(WarningCodes.NoReadings, null, "Most zones have no usable temperature reading for this slot.");

    private static string Shorten(string message)
    {
        const int MostLetters = 500;
        return message.Length <= MostLetters ? message : string.Concat(message.EnumerateRunes().Take(MostLetters)) + "…";
    }
}
