using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Token;

/// <summary>
/// Token-based scheduling, the paper's DTBSS. It holds temperature alone, with the least outdoor air, and so marks what air
/// quality costs.
/// </summary>
internal sealed class TokenController : DistributedController
{
    /// <summary>Each zone finds the least cumulative cooling that keeps its band: its tokens.</summary>
    public static Stage Request { get; } = new("request-tokens");

    /// <summary>The scheduler buys that cooling at least cost, and the zones turn their shares into flows.</summary>
    public static Stage Allocate { get; } = new("allocate-tokens");

    public override async Task RunAsync(IExecutor executor)
    {
        await executor.RunAsync(Request);
        await executor.RunAsync(Allocate);
    }

    public override Workspace CreateWorkspace(Problem problem) => new TokenWorkspace(PaperProblem.Of(problem));
}

/// <summary>
/// The state of one solve of <see cref="TokenController"/>. Its zones see no prices: they only cool as little as they can.
/// </summary>
internal sealed class TokenWorkspace(Problem problem) : Workspace(problem), IThermalTerms
{
    /// <summary>Just enough to keep a zone's choice unique, as a share of the upper level's usual one.</summary>
    private const double ProximalWeight = 0.01;

    private readonly ThermalIterates zones = new(problem);
    private readonly IterationLimits limits = new();

    /// <summary>The temperature that a zone may end each step at: the top of its band, less the cooling bought ahead.</summary>
    private readonly Grid ceilingC = Grid.ByZone(problem);

    public override void Start(WarmStart? warmStart)
    {
        zones.StartCold();
        zones.Check(Grid.LeastDampers(Problem));
        for (var zone = 0; zone < Problem.ZoneCount; zone++)
        {
            for (var step = 0; step < Problem.Horizon; step++)
                ceilingC[zone, step] = Problem.At(step, zone).MaxTempC;
        }
    }

    public override StageStatus Begin(Stage stage)
    {
        if (stage == TokenController.Allocate)
            new TokenScheduler(Problem, zones).LowerCeilings(ceilingC);
        return limits.BeginRounds();
    }

    public override IZoneWorker CreateWorker() =>
        new ZoneLoop(new ThermalZone(Problem, zones, this, new ZoneQp(Problem.Horizon)).Solve);

    public override Proposal Conclude(bool finished)
    {
        StepControls[] steps = [.. zones.Check(Grid.LeastDampers(Problem)).Controls];
        StepCorrection.ApplyToFirst(ThermalOnly.Of(Problem), steps);
        return new Proposal(steps, Rounds, Proposal.OutcomeOf(finished, !limits.Reached), Memory: []);
    }

    public ZoneStep Limits(int step, int zone) => Problem.At(step, zone) with { MaxTempC = ceilingC[zone, step] };

    public ZonePrices Prices(int step, int zone)
    {
        var index = Problem.Building.Zones[zone].Ahu;
        var (ahu, airPrice) = (Problem.Building.Ahus[index], Scales.AirPrice(Problem, index));
        var perRemoved = airPrice / Scales.LiftK;
        var perReheatKw = perRemoved / Air.SpecificHeatKjPerKgK * ahu.CoolingCop / ahu.HeatingCop;
        return new ZonePrices(PerKgS: 0, perRemoved, perReheatKw, ProximalWeight * airPrice / Scales.SizeKgS(Problem, zone));
    }

    public override void PassBroadcast(Wire wire)
    {
    }

    public override void PassZone(int position, Wire wire)
    {
        zones.PassZone(position, wire);
        wire.Pass(ceilingC.Row(position));
    }

    protected override void PassCoordinator(Wire wire) => limits.Pass(wire);

    protected override StageStatus Coordinate(ReadOnlySpan<double> totals)
    {
        zones.ExchangeThroughWalls();
        return limits.AfterRound(zones.Settled);
    }
}
