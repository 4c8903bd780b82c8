using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;
using static HvacCloud.Solver.Joint.Kernels.QuadraticForm;

namespace HvacCloud.Solver.Joint.Kernels;

/// <summary>
/// An AHU's part of an iteration, with a stage in each lane. Its zones know it only by its <b>signals</b>: a price for each
/// total, and its parameters. All else is eliminated here, stage by stage.
/// </summary>
internal sealed class AhuKernels : BarrierStage
{
    public AhuKernels(BuildingProgram building)
        : base(building.Ahu, Settings.AhuRegularisation)
    {
        (MayRun, MustRun, MeterPrice) = (Iterate.Add(building.MayRun), Iterate.Add(building.MustRun), Iterate.Add());
        (Metered, Cost, RootCostScale) = (Iterate.Add(), Iterate.Add(), Shared.Add());
        Totals = [.. building.Totals.Select(total => Iterate.Add(total.Sum.Symbol))];
        Parameters = [.. building.Parameters.Select(parameter => parameter.Symbol)];
        (Prices, ZoneSlopes) = (Iterate.Add(Totals.Length), Scratch.Add(Parameters.Length));
        Program.Definitions.ForEach(definition => Iterate.Add(definition.Symbol));
        var multipliers = Iterate.Add(Program.Definitions.Count);
        Remembered.AddRange(multipliers);

        var definitions = Dot(multipliers, [.. Program.Definitions.Select(one => one.Value - one.Symbol)]);
        var lagrangian = Program.WholeCost + MeterPrice * building.Metered + definitions + LimitTerms;
        Expr[] iterates = [.. Totals, .. Program.Decisions.Select(one => one.Symbol), .. Remembered, MeterPrice];
        Priced = [.. Enumerable.Range(0, Totals.Length).Where(total =>
            iterates.Any(other => !Slope(Slope(lagrangian, Totals[total]), other).IsZero))];
        Units = Iterate.Add(SignalCount);

        var announce = NewKernel();
        announce.Set(Prices, Gradient(lagrangian, Totals));
        announce.Set([Metered, Cost], [building.Metered, Program.Cost]);
        Program.Definitions.ForEach(definition => announce.Set(definition.Symbol, definition.Value));

        var scale = NewKernel();
        TotalUnits = Iterate.Add(Totals.Length);
        scale.Set(TotalUnits, [.. building.Totals.Select(total => RootCostScale / total.Sum.Scale)]);
        scale.Set(Units, [
            .. Priced.Select(total => RootCostScale / building.Totals[total].Sum.Scale),
            .. building.Parameters.Select(parameter => parameter.Scale / RootCostScale)]);

        var (condense, direct, step) = (NewKernel(), NewKernel(), new NewtonStep());
        Changes = Scratch.Add(SignalCount + 1);
        Reduced = Reduce(building, multipliers, condense, step);

        Variable[] own = [.. Program.Decisions, .. Program.Definitions];
        Measure(
            condense, defects: [],
            own.Select(one => (one, Slope(lagrangian, one.Symbol)
                + (Parameters.IndexOf(one.Symbol) is >= 0 and var i ? ZoneSlopes[i] / Units[Priced.Length + i] : 0))),
            worth: Expr.Sum(building.Totals.Select((total, i) => Expr.Abs(Prices[i]) * total.Sum.Radius)));

        Compile(direct, step);
        (Scale, Announce, Condense) =
            (scale.Compile(nameof(Scale)), announce.Compile(nameof(Announce)), condense.Compile(nameof(Condense)));
    }

    public Expr MayRun { get; }

    public Expr MustRun { get; }

    /// <summary>What a kilowatt on the meter costs in the stage, by the peaks that it would raise.</summary>
    public Expr MeterPrice { get; }

    public Expr Metered { get; }

    public Expr Cost { get; }

    /// <summary>The square root of what a step of the AHU usually costs.</summary>
    public Expr RootCostScale { get; }

    public Expr[] Totals { get; }

    public Expr[] Prices { get; }

    public Expr[] Parameters { get; }

    /// <summary>The totals whose prices are signals. The others' prices are fixed, so they need no Newton step.</summary>
    public int[] Priced { get; }

    public int SignalCount => Priced.Length + Parameters.Length;

    /// <summary>What each signal is counted in within the Schur system, whose entries are then of the size of 1.</summary>
    public Expr[] Units { get; }

    /// <summary>What each total is multiplied by before it is summed.</summary>
    public Expr[] TotalUnits { get; }

    /// <summary>The zones' part of the Lagrangian's slope in each parameter, in its unit.</summary>
    public Expr[] ZoneSlopes { get; }

    /// <summary>The Newton step of the signals, in their units, and of the meter's price.</summary>
    public Expr[] Changes { get; }

    /// <summary>
    /// The lower triangle of the stage's own block of the Schur system, over the <see cref="Changes"/>, and its gradient.
    /// </summary>
    public Expr[][] Reduced { get; }

    /// <summary>Sets the units.</summary>
    public Kernel Scale { get; }

    /// <summary>Sets the signals from the totals and the multipliers.</summary>
    public Kernel Announce { get; }

    /// <summary>Measures the residuals, and writes <see cref="Reduced"/>.</summary>
    public Kernel Condense { get; }

    private Expr[][] Reduce(BuildingProgram building, Expr[] multipliers, KernelBuilder condense, NewtonStep step)
    {
        Variable[] totals = [.. Priced.Select(total => building.Totals[total].Sum)];
        Variable[] local = [.. Program.Decisions.Except(building.Parameters), .. totals];
        Expr[] signals = [.. Priced.Select(total => Prices[total]), .. Parameters, MeterPrice];
        Expr[] symbols = [.. local.Select(one => one.Symbol), .. multipliers, .. signals];

        // The zones answer with their new totals, so the present ones are taken off.
        var coupling =
            MeterPrice * building.Metered - Dot(signals.AsSpan(0, totals.Length), [.. totals.Select(one => one.Symbol)])
                + Dot(multipliers, [.. Program.Definitions.Select(one => one.Value - one.Symbol)]);
        Variable[] variables = [.. local, .. building.Parameters];
        var (model, directLimits) = Approximate(condense, symbols, variables, coupling, equations: 0);
        foreach (var (row, price) in symbols.Index().Where(one => variables.All(variable => variable.Symbol != one.Item)))
        {
            foreach (var variable in variables)
                model[row, symbols.IndexOf(variable.Symbol)] += Slope(Slope(coupling, price), variable.Symbol);
        }

        foreach (var variable in totals.Concat(Program.Definitions))
        {
            var index = symbols.IndexOf(variable.Symbol);
            model[index, index] += Settings.LeastCurvature * Program.CostScale / (variable.Scale * variable.Scale);
        }

        var first = local.Length + multipliers.Length;
        var values = Enumerable.Range(0, first).Select(i => model.Eliminate(i, i < local.Length ? 1 : -1).Value).ToArray();
        Expr[] units = [.. Units, 1];
        Expr[] changes = [.. Zeros(first), .. Changes.Select((change, i) => change * units[i]), 1];
        for (var i = first - 1; i >= 0; i--)
            changes[i] = Dot(condense.Keep(Scratch, values[i]), changes);

        directLimits(changes, step);
        Program.Decisions.ForEach(decision => step.AddPrimal(decision.Symbol, changes[symbols.IndexOf(decision.Symbol)]));
        foreach (var multiplier in multipliers)
            step.AddDual(multiplier, changes[symbols.IndexOf(multiplier)]);

        var reduced = new Expr[signals.Length][];
        for (var row = 0; row < signals.Length; row++)
        {
            reduced[row] = Scratch.Add(row + 2);
            for (var column = 0; column <= row; column++)
                condense.Set(reduced[row][column], units[row] * units[column] * model[first + row, first + column]);
            condense.Set(reduced[row][^1], units[row] * model[first + row, model.Unit]);
        }

        return reduced;
    }
}
