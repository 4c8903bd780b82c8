using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm;
using HvacCloud.Solver.Tldm.Upper;
using HvacCloud.Solver.Tldm.Zones;

namespace HvacCloud.Solver.Baselines.Token;

/// <summary>
/// The state of one solve of <see cref="TokenController"/>. Its zones see no prices: they only cool as little as they can.
/// </summary>
internal sealed class TokenWorkspace(Problem problem) : Workspace(problem), IThermalTerms
{
    /// <summary>Just enough to keep a zone's choice unique, as a share of the upper level's usual stiffness.</summary>
    private const double Stiffness = 0.01;

    private readonly ThermalIterates zones = new(problem);
    private readonly Budget budget = new();

    /// <summary>The temperature that a zone may end each step at: the top of its band, less the cooling bought ahead.</summary>
    private readonly Grid ceilingC = Grid.ByZone(problem);

    public override void Start(WarmStart? warmStart)
    {
        FirstGuess.Write(Problem, zones.FlowKgS);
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
        return budget.BeginRounds();
    }

    public override IZoneWorker CreateWorker() =>
        new ZoneLoop(new ThermalZone(Problem, zones, this, new ZoneQp(Problem.Horizon)).Solve);

    public override Proposal Conclude(bool finished)
    {
        StepControls[] steps = [.. zones.Check(Grid.LeastDampers(Problem)).Controls];
        StepCorrection.ApplyToFirst(ThermalOnly.Of(Problem), steps);
        return new Proposal(steps, Rounds, Proposal.OutcomeOf(finished, !budget.RanOut), Memory: []);
    }

    public ZoneStep Limits(int step, int zone) => Problem.At(step, zone) with { MaxTempC = ceilingC[zone, step] };

    public ZonePrices Prices(int step, int zone)
    {
        var index = Problem.Building.Zones[zone].Ahu;
        var (ahu, airPrice) = (Problem.Building.Ahus[index], Scales.AirPrice(Problem, index));
        var perRemoved = airPrice / Scales.LiftK;
        var perReheatKw = perRemoved / Air.SpecificHeatKjPerKgK * ahu.CoolingCop / ahu.HeatingCop;
        return new ZonePrices(PerKgS: 0, perRemoved, perReheatKw, Stiffness * airPrice / Scales.SizeKgS(Problem, zone));
    }

    public override void PassBroadcast(Wire wire)
    {
    }

    public override void PassZone(int position, Wire wire)
    {
        zones.PassZone(position, wire);
        wire.Pass(ceilingC.Row(position));
    }

    protected override void PassCoordinator(Wire wire) => budget.Pass(wire);

    protected override StageStatus Coordinate(ReadOnlySpan<double> totals)
    {
        zones.ExchangeThroughWalls();
        return budget.AfterRound(zones.Settled);
    }
}
