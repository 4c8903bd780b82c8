using System.Runtime.CompilerServices;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Transcription;

internal enum FanState
{
    /// <summary>The relaxation: any flow from zero up, as if the fan could run for a part of the stage.</summary>
    Undecided,
    On,
    Off,
}

/// <summary>
/// Whether each fan runs in each stage. That is no continuous decision, so an optimiser solves with it free, rounds it here, and
/// solves again.
/// </summary>
internal sealed class FanSchedule
{
    // As shares of the worthwhile flow. The gap between the two keeps a fan from starting and stopping by turns.
    private const double StartShare = 0.6;
    private const double KeepShare = 0.25;

    /// <summary>Less than this share of an AHU's capacity is an interior point's distance from zero, and no flow.</summary>
    private const double TraceShare = 2e-3;

    /// <summary>How much further outside its band a stopped fan may leave a zone.</summary>
    private const double ToleratedK = 0.05;

    private readonly Problem problem;

    public FanSchedule(Problem problem)
    {
        this.problem = problem;
        States = new FanState[problem.Building.Ahus.Count, problem.Horizon];
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            for (var stage = 0; stage < problem.Horizon; stage++)
                States[ahu, stage] = problem.AhuAt(stage, ahu).MayStop ? FanState.Undecided : FanState.On;
        }
    }

    /// <summary>By AHU and stage.</summary>
    public FanState[,] States { get; }

    /// <summary>The values of <see cref="BuildingProgram.MayRun"/> and <see cref="BuildingProgram.MustRun"/>.</summary>
    public (double MayRun, double MustRun) Bounds(int ahu, int stage) =>
        (States[ahu, stage] == FanState.Off ? 0 : 1, States[ahu, stage] == FanState.On ? 1 : 0);

    /// <summary>Whether a fan that costs something to run is still to be decided.</summary>
    public bool IsRelaxed
    {
        get
        {
            var isRelaxed = false;
            for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
                isRelaxed |= IsOpen(ahu);
            return isRelaxed;
        }
    }

    public void Pass(Wire wire)
    {
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            for (var stage = 0; stage < problem.Horizon; stage++)
                wire.Pass(ref Unsafe.As<FanState, int>(ref States[ahu, stage]));
        }
    }

    /// <summary>The flow that is worth running a fan for.</summary>
    public static double WorthwhileKgS(Ahu ahu) => Math.Max(ahu.MinFlowKgS, 0.1 * ahu.MaxFlowKgS);

    /// <summary>Decides the fans that cost something to run.</summary>
    public void Round(StepControls[] relaxed)
    {
        var plan = new CheckedPlan(WithoutLeastFlows(), relaxed);
        foreach (var ahu in Enumerable.Range(0, problem.Building.Ahus.Count).Where(IsOpen))
        {
            foreach (var (stage, runs) in Round(plan, ahu).Index())
                States[ahu, stage] = runs ? FanState.On : FanState.Off;
        }
    }

    /// <summary>Writes the fans into a plan. One that is still undecided runs where it has air to move.</summary>
    public void ApplyTo(StepControls[] stages)
    {
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            var runs = new bool[stages.Length];
            for (var stage = 0; stage < stages.Length; stage++)
            {
                var moves = problem.Topology.Sum(ahu, stages[stage].FlowKgS) > 0;
                runs[stage] = States[ahu, stage] == FanState.On || (States[ahu, stage] == FanState.Undecided && moves);
            }

            KeepRunning(ahu, runs, bridgedMinutes: 0);
            for (var stage = 0; stage < stages.Length; stage++)
                stages[stage].FanOn![ahu] = runs[stage];
        }
    }

    private bool IsOpen(int ahu)
    {
        var isUndecided = false;
        for (var stage = 0; stage < problem.Horizon; stage++)
            isUndecided |= States[ahu, stage] == FanState.Undecided;
        return isUndecided && problem.Building.Ahus[ahu].CostsToRun();
    }

    private Problem WithoutLeastFlows() => new(
        problem.Building with { Ahus = [.. problem.Building.Ahus.Select(ahu => ahu with { MinFlowKgS = 0 })] },
        problem.Start, problem.Steps, problem.Context);

    /// <summary>A fan runs for a worthwhile flow, and for any flow whose lack would take a zone out of its band.</summary>
    private bool[] Round(CheckedPlan relaxed, int ahu)
    {
        var (runs, zones) = (new bool[problem.Horizon], problem.Topology.ZonesOf(ahu).ToArray());
        var (worthwhileKgS, driftK) = (WorthwhileKgS(problem.Building.Ahus[ahu]), new double[zones.Length]);
        for (var stage = 0; stage < runs.Length; stage++)
        {
            var wasRunning = stage > 0 ? runs[stage - 1] : problem.Context.FanRunMinutes?[ahu] > 0;
            var flowKgS = relaxed.Outcomes[stage].Ahus[ahu].FlowKgS;
            runs[stage] = States[ahu, stage] == FanState.On || flowKgS >= (wasRunning ? KeepShare : StartShare) * worthwhileKgS;
            for (var i = 0; i < zones.Length && !runs[stage]; i++)
            {
                driftK[i] = DriftWithoutAir(relaxed, stage, zones[i], driftK[i]);
                var (box, plannedC) = (problem.At(stage, zones[i]), relaxed.Outcomes[stage].End.TempC[zones[i]]);
                runs[stage] = flowKgS > TraceShare * worthwhileKgS
                    && (plannedC + driftK[i] > Math.Max(plannedC, box.MaxTempC) + ToleratedK
                        || plannedC + driftK[i] < Math.Min(plannedC, box.MinTempC) - ToleratedK);
            }

            if (runs[stage])
                Array.Clear(driftK);
        }

        KeepRunning(ahu, runs, bridgedMinutes: problem.Building.Ahus[ahu].MinRunMinutes);
        return runs;
    }

    /// <summary>How far from the relaxed plan a zone ends a stage without that plan's air and reheat.</summary>
    private double DriftWithoutAir(CheckedPlan relaxed, int stage, int zone, double startK)
    {
        var (controls, meanC) = (relaxed.Controls[stage], relaxed.Outcomes[stage].Mean.TempC[zone]);
        var supplyC = controls.SupplyC(problem.Building, problem.Building.Zones[zone].Ahu);
        var stopped = problem.Heat(stage, zone, problem.Start, 0, flowKgS: 0, supplyC, reheatKw: 0);
        var running = problem.Heat(stage, zone, problem.Start, 0, controls.FlowKgS[zone], supplyC, controls.ReheatKw[zone]);
        return (stopped with { Inflow = stopped.Net(meanC) - running.Net(meanC) })
            .Advance(problem.Building.Dynamics, startK, problem.InertiaKwPerK(stage, zone)).End;
    }

    /// <summary>Lengthens each run to the AHU's least, and bridges the stops that are too short to be worth a start.</summary>
    private void KeepRunning(int ahu, bool[] runs, double bridgedMinutes)
    {
        var runMinutes = problem.Context.FanRunMinutes?[ahu] ?? 0;
        for (var stage = 0; stage < runs.Length; stage++)
        {
            if (runMinutes > 0 && !runs[stage])
            {
                var (restart, stoppedMinutes) = (Array.IndexOf(runs, true, stage), 0.0);
                for (var stopped = stage; stopped < restart; stopped++)
                    stoppedMinutes += problem.Seconds(stopped) / 60;
                runs[stage] =
                    runMinutes < problem.Building.Ahus[ahu].MinRunMinutes || (restart > 0 && stoppedMinutes <= bridgedMinutes);
            }

            runMinutes = runs[stage] ? runMinutes + problem.Seconds(stage) / 60 : 0;
        }
    }
}
