using BenchmarkDotNet.Attributes;
using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint;
using HvacCloud.Solver.Tldm;

namespace HvacCloud.Benchmarks;

/// <summary>What one zone does in a round, which must allocate nothing.</summary>
public class RoundBenchmarks
{
    private const int Zones = 96;

    private readonly Action solveQps = FirstRound(new TldmController(AdalStep.Sharing), TldmController.UpperLevel);
    private readonly Action respond = FirstRound(new JointController(), JointController.Relaxed);

    /// <summary>Writes and solves the QP of <c>tldm</c>'s upper level.</summary>
    [Benchmark(OperationsPerInvoke = Zones)]
    public void ZoneQp() => solveQps();

    /// <summary>Factors a zone's block of <c>joint</c>'s Newton system, and adds its share to the Schur system.</summary>
    [Benchmark(OperationsPerInvoke = Zones)]
    public void JointResponse() => respond();

    private static Action FirstRound(DistributedController controller, Stage stage)
    {
        var (config, tables) = SampleBuildings.Benchmark(Zones);
        var slot = SlotPlanner.Prepare(new SlotRequest(BuildingData.Index(config, tables), tables.Measurements[0].Time));
        var workspace = controller.CreateWorkspace(slot.Request!.ToProblem());
        workspace.Start(warmStart: null);
        workspace.Begin(stage);

        var (worker, totals) = (workspace.CreateWorker(), new double[workspace.TotalsLength]);
        return () => worker.Solve(new ZoneRange(0, Zones), totals);
    }
}
