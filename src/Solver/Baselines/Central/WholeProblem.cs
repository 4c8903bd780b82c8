using System.Collections.Concurrent;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>Every zone and AHU in every stage as one nonlinear program, with its unknowns in the order of time.</summary>
internal sealed class WholeProblem
{
    private static readonly ConcurrentDictionary<Features, (Element Zone, Element Ahu)> Compiled = new();

    /// <summary>Stands for the unknown that holds a zone's <see cref="BuildingProgram.WallOutput"/>.</summary>
    private static readonly Expr FeltByNeighbours = Expr.Symbol();

    private readonly Problem problem;
    private readonly BuildingProgram building;
    private readonly CheckedPlan guess;

    /// <summary>For each stage and each zone or AHU: what its symbols stand for.</summary>
    private readonly Dictionary<Expr, Linear>[][] zones, ahus;

    /// <param name="guess">Gives the problem and the first iterate.</param>
    public WholeProblem(CheckedPlan guess, FanSchedule fans)
    {
        (this.guess, problem, building) = (guess, guess.Problem, BuildingProgram.For(guess.Problem.Features));
        (zones, ahus) = (new Dictionary<Expr, Linear>[problem.Horizon][], new Dictionary<Expr, Linear>[problem.Horizon][]);
        var elements = Compiled.GetOrAdd(problem.Features, _ => Compile(building));
        List<Linear> meteredKw = [];
        for (var stage = 0; stage < problem.Horizon; stage++)
        {
            ahus[stage] = [.. problem.Building.Ahus.Select((_, ahu) => Bind(building.Ahu, stage, ahu, fans.Bounds(ahu, stage)))];
            zones[stage] =
                [.. problem.Building.Zones.Select((zone, index) => BindZone(stage, index, fans.Bounds(zone.Ahu, stage)))];
            meteredKw.Add(0);
            foreach (var ahu in Enumerable.Range(0, ahus[stage].Length).Where(ahu => !problem.Topology.ZonesOf(ahu).IsEmpty))
                meteredKw[stage] += AddAhu(elements, stage, ahu);
        }

        foreach (var charge in problem.Context.PeakCharges)
            AddCharge(charge, meteredKw);
    }

    public NonlinearProgram Program { get; } = new();

    public StepControls[] ControlsAt(double[] x)
    {
        StepControls[] stages = [.. problem.Steps.Select(_ => StepControls.Whole(problem.Building))];
        foreach (var (program, bindings) in new[] { (building.Zone, zones), (building.Ahu, ahus) })
        {
            foreach (var (stage, controls) in stages.Index())
            {
                foreach (var decision in program.Decisions.Where(decision => decision.InPlan is not null))
                {
                    foreach (var (index, bound) in bindings[stage].Index())
                        decision.InPlan!(controls)![index] = bound[decision.Symbol].At(x);
                }
            }
        }

        EquipmentLimits.ShutTraces(problem, stages);
        return stages;
    }

    /// <summary>An element's outputs are its cost, its limits, and then what it defines.</summary>
    private static (Element Zone, Element Ahu) Compile(BuildingProgram building)
    {
        Element Of(StageProgram program, IEnumerable<Expr> inputs, IEnumerable<Expr> defined) => new(
            [.. program.Decisions.Select(decision => decision.Symbol), .. inputs],
            [.. program.Data.Select(datum => datum.Symbol), building.MayRun, building.MustRun],
            [program.WholeCost, .. program.Limits.Select(limit => -limit.Excess), .. defined]);

        var (states, definitions) = (building.Zone.States, building.Ahu.Definitions);
        return (
            Of(building.Zone,
                [.. states.SelectMany(state => new[] { state.Start, state.Symbol }), building.WallInput,
                    .. building.Parameters.Select(one => one.Symbol)],
                [.. states.Select(state => state.Next), building.WallOutput, .. building.Totals.Select(total => total.Share)]),
            Of(building.Ahu, building.Totals.Select(total => total.Sum.Symbol),
                [.. definitions.Select(one => one.Value), building.Metered]));
    }

    /// <summary>A decision whose range is a single point is that constant, so that no solver meets an empty interior.</summary>
    private Dictionary<Expr, Linear> Bind(StageProgram program, int stage, int index, (double MayRun, double MustRun) fan)
    {
        var bound = program.Data.ToDictionary(datum => datum.Symbol, datum => (Linear)datum.Read(new(problem, stage, index)));
        (bound[building.MayRun], bound[building.MustRun]) = fan;
        var isIdle = program == building.Ahu && problem.Topology.ZonesOf(index).IsEmpty;
        foreach (var decision in program.Decisions)
        {
            var first = decision.InPlan?.Invoke(guess.Controls[stage])?[index]
                ?? decision.InOutcome?.Invoke(new(problem, stage, index), guess.Outcomes[stage]) ?? At(decision.Guess, bound);
            var (low, high) =
                (At(decision.Low, bound), decision.High is null ? double.PositiveInfinity : At(decision.High, bound));
            bound[decision.Symbol] =
                At(decision.Freedom, bound) > 0 && !isIdle ? Program.Add(first, At(decision.Scale, bound), low, high) : low;
        }

        return bound;
    }

    private Dictionary<Expr, Linear> BindZone(int stage, int zone, (double MayRun, double MustRun) fan)
    {
        var bound = Bind(building.Zone, stage, zone, fan);
        foreach (var state in building.Zone.States)
        {
            bound[state.Start] = stage > 0
                ? zones[stage - 1][zone][state.Symbol]
                : state.Read(problem, problem.Start, problem.Context.LastControls, zone);
            bound[state.Symbol] =
                Program.Add(state.Read(problem, guess.Outcomes[stage].End, guess.Controls[stage], zone), At(state.Scale, bound));
        }

        bound[FeltByNeighbours] =
            problem.Topology.NeighboursOf(zone).IsEmpty ? 0 : Program.Add(At(building.WallOutput, bound), Typical.TempChangeK);
        return bound;
    }

    /// <returns>What the AHU adds to the meter.</returns>
    private Linear AddAhu((Element Zone, Element Ahu) elements, int stage, int index)
    {
        var (ahu, fed) = (ahus[stage][index], problem.Topology.ZonesOf(index).ToArray());
        foreach (var (zone, parameter) in fed.SelectMany(zone =>
            building.Parameters.OfType<Decision>().Select(one => (zone, one))))
            zones[stage][zone][parameter.Symbol] = ahu[parameter.Symbol];
        foreach (var (sum, share) in building.Totals)
            ahu[sum.Symbol] = Program.Add(fed.Sum(zone => At(share, zones[stage][zone])), At(sum.Scale, ahu));
        foreach (var definition in building.Ahu.Definitions)
            ahu[definition.Symbol] = Program.Add(At(definition.Value, ahu), At(definition.Scale, ahu));

        int[] totalRows = [.. building.Totals.Select(total => Define(ahu[total.Sum.Symbol]))];
        foreach (var zone in fed)
        {
            var bound = zones[stage][zone];
            building.Parameters.ForEach(parameter => bound[parameter.Symbol] = ahu[parameter.Symbol]);
            bound[building.WallInput] = problem.Topology.NeighboursOf(zone).ToArray().Aggregate(
                (Linear)0, (sum, wall) => sum + wall.ConductanceKwPerK * zones[stage][wall.Zone][FeltByNeighbours]);
            Use(elements.Zone, building.Zone, bound,
                [.. building.Zone.States.Select(state => Define(bound[state.Symbol])), Define(bound[FeltByNeighbours]),
                    .. totalRows]);
        }

        var meteredKw = problem.Features.Peaks ? Program.Add(At(building.Metered, ahu), scale: 1) : 0;
        Use(elements.Ahu, building.Ahu, ahu,
            [.. building.Ahu.Definitions.Select(one => Define(ahu[one.Symbol])), Define(meteredKw)]);
        return meteredKw;
    }

    private void AddCharge(PeakCharge charge, List<Linear> meteredKw)
    {
        Linear PaidKw(double guessKw, double times)
        {
            var paidKw = Program.Add(guessKw, scale: 1, low: 0);
            Program.Pay(times * problem.Objective.PerPeakKw(charge) * paidKw);
            return paidKw;
        }

        var excessKw = guess.ExcessKw(charge);
        var peakKw = charge.IsHourly ? 0 : PaidKw(excessKw.Max(), 1);
        foreach (var (stage, freeKw) in charge.FreeKw.Index().Where(one => one.Item is not null))
        {
            var paidKw = charge.IsHourly ? PaidKw(excessKw[stage], problem.Hours(stage)) : peakKw;
            Program.Constrain(paidKw + freeKw!.Value + -1 * meteredKw[stage], isEquation: false);
        }
    }

    /// <returns>The row whose elements add up to an unknown.</returns>
    private int Define(Linear unknown) =>
        unknown.Terms is [] ? NonlinearProgram.NoRow : Program.Constrain(-1 * unknown, isEquation: true);

    private void Use(Element element, StageProgram program, Dictionary<Expr, Linear> bound, int[] definedRows)
    {
        int Row(Limit limit)
        {
            if (At(limit.Applies, bound) <= 0)
                return NonlinearProgram.NoRow;
            var miss = limit.Price is null ? 0 : Program.Add(At(limit.Excess, bound), At(limit.Scale, bound), low: 0);
            Program.Pay(At(limit.Price ?? 0, bound) * miss);
            return Program.Constrain(miss, isEquation: false);
        }

        int[] rows = [NonlinearProgram.ObjectiveRow, .. program.Limits.Select(Row), .. definedRows];
        Program.Elements.Add((element, Array.ConvertAll(element.Inputs, input => bound[input]), rows));
    }

    private double At(Expr formula, Dictionary<Expr, Linear> bound) => formula.Evaluate(symbol => Program.GuessOf(bound[symbol]));
}
