using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Tldm;

/// <summary>The paper's rooms under steady conditions, for which the answers can be worked out by hand.</summary>
internal sealed record Rooms
{
    public const double SupplyC = 15, TopC = 26, BottomC = 24, OutdoorPpm = 400, LimitPpm = 800;

    public double[] Occupants { get; init; } = [0, 0, 0];

    public double GainKw { get; init; } = 2;

    public double StartPpm { get; init; } = OutdoorPpm;

    public double OutdoorC { get; init; } = TopC;

    public double CapacityKgS { get; init; } = 10;

    public double LeastDamper { get; init; } = 0.1;

    public double ReheatKw { get; init; }

    public double LsPerPerson { get; init; }

    public Func<int, double> Price { get; init; } = _ => 0.2;

    public Dynamics Dynamics { get; init; } = Dynamics.ForwardEuler;

    /// <summary>Makes a room, known by its index, differ from the paper's.</summary>
    public Func<int, Zone, Zone> Change { get; init; } = (_, room) => room;

    public Problem ToProblem()
    {
        var ahu = new Ahu
        {
            SupplyTempC = SupplyC,
            MaxFlowKgS = CapacityKgS,
            MinOutdoorAirFraction = LeastDamper,
            MaxOutdoorAirFraction = 1,
            FanKwPerKgS2 = 0.08,
            CoolingCop = 1,
        };
        Zone[] zones = [.. Occupants.Select((_, i) => Change(i, Room(i)))];
        var building = new Building { Ahus = [ahu], Zones = zones, Dynamics = Dynamics };
        var start = new BuildingState([.. Occupants.Select(_ => TopC)], [.. Occupants.Select(_ => StartPpm)]);
        ZoneConditions[] loads = [.. Occupants.Select(count => new ZoneConditions(count, GainKw, BottomC, TopC))];
        var sites = Enumerable.Range(0, 10).Select(step => new SiteConditions(OutdoorC, null, OutdoorPpm, Price(step)));
        return new Problem(building, start, [.. sites.Select(site => new StepConditions(site, loads))]);
    }

    public CheckedPlan PlanBy(ControllerSettings settings)
    {
        var problem = ToProblem();
        return new CheckedPlan(problem, Propose(settings, problem).Steps);
    }

    /// <summary>A closed loop: the first steps of successive plans.</summary>
    public List<CheckedPlan> Run(string controller, int epochs)
    {
        var (problem, warmStart, applied) = (ToProblem(), default(WarmStart), new List<CheckedPlan>());
        while (applied.Count < epochs)
        {
            var proposal = Propose(new(controller), problem, warmStart);
            applied.Add(new CheckedPlan(problem, proposal.Steps[..1]));
            (problem, warmStart) = (new(problem.Building, applied[^1].Outcomes[0].End, problem.Steps), new(proposal.Memory, 1));
        }

        return applied;
    }

    public static Proposal Propose(ControllerSettings settings, Problem problem, WarmStart? warmStart = null) =>
        ControllerCatalog.Create(settings).Propose(problem, warmStart, ZoneThreads.One, TestContext.Current.CancellationToken);

    public static IEnumerable<Miss> Misses(CheckedPlan plan) =>
        from step in Enumerable.Range(0, plan.Problem.Horizon)
        from zone in Enumerable.Range(0, plan.Problem.ZoneCount)
        select plan.MissAt(step, zone);

    private Zone Room(int index) => new()
    {
        Id = $"z{index + 1}",
        FloorAreaM2 = 400,
        AirMassKg = 1482,
        HeatCapacityKjPerK = 1500,
        EnvelopeResistanceKPerKw = 50,
        MinFlowKgS = 0,
        MaxFlowKgS = 0.5,
        MaxReheatKw = ReheatKw,
        MinTempC = BottomC,
        MaxTempC = TopC,
        MaxCo2Ppm = LimitPpm,
        OutdoorAirLsPerPerson = LsPerPerson,
    };
}
