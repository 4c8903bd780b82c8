using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// Every decision optimised together, by a primal-dual interior-point method whose Newton system is solved zone by zone.
/// <see cref="InteriorPoint"/> has the iteration.
/// </summary>
internal sealed class JointController : DistributedController
{
    /// <summary>A fan that may stop takes any flow from zero up.</summary>
    public static Stage Relaxed { get; } = new("interior-point");

    /// <summary>Each fan is rounded to on or off.</summary>
    public static Stage Rounded { get; } = new("rounded-fans");

    /// <summary>Plans one room, so that the runtime has compiled the method when the first real plan is asked for.</summary>
    public static void WarmUp()
    {
        var ahu = new Ahu
        {
            SupplyTempC = 14,
            MaxFlowKgS = 1,
            MinOutdoorAirFraction = 0.1,
            MaxOutdoorAirFraction = 1,
            FanKwPerKgS2 = 1,
            CoolingCop = 3,
        };
        var room = new Zone
        {
            Id = "room",
            FloorAreaM2 = 100,
            AirMassKg = 300,
            HeatCapacityKjPerK = 3000,
            EnvelopeResistanceKPerKw = 10,
            MinFlowKgS = 0,
            MaxFlowKgS = 1,
            MinTempC = 21,
            MaxTempC = 24,
            MaxCo2Ppm = 1000,
        };
        var step = new StepConditions(new(30, null, 400, 1), [new(5, 2, room.MinTempC, room.MaxTempC)]);
        var problem = new Problem(new() { Ahus = [ahu], Zones = [room] }, new([24], [600]), [step, step]);
        _ = new JointController().Propose(problem, warmStart: null, ZoneThreads.One, CancellationToken.None);
    }

    public override async Task RunAsync(IExecutor executor)
    {
        if (!await executor.RunAsync(Relaxed))
            await executor.RunAsync(Rounded);
    }

    public override Workspace CreateWorkspace(Problem problem) => new JointWorkspace(problem);
}
