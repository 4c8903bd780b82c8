using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;
using static HvacCloud.Solver.Joint.Kernels.QuadraticForm;

namespace HvacCloud.Solver.Joint.Kernels;

/// <summary>
/// A zone's part of an iteration, with a zone in each lane: a Riccati recursion over its stages, for any number of states and
/// decisions, and its share of the Schur complement in its AHU's signals.
/// </summary>
internal sealed class ZoneKernels : BarrierStage
{
    /// <summary>
    /// Adding this and taking it off again rounds to a grid of 2^−26. Sums of such terms are exact up to 10^8, and so the same in
    /// any order, however the zones are divided among threads or activities.
    /// </summary>
    private const double GridShift = 1.5 * (1 << 26);

    private readonly int states, decisions, signals;

    /// <summary>The unknowns of a stage's Newton system: its start, the signals, its decisions and its end.</summary>
    private readonly Expr[] symbols;

    public ZoneKernels(BuildingProgram building, AhuKernels ahu)
        : base(building.Zone, Settings.ZoneRegularisation)
    {
        (states, decisions, signals) = (Program.States.Count, Program.Decisions.Count, ahu.SignalCount);
        (MayRun, LongestStep, Counted) = (Shared.Add(building.MayRun), Shared.Add(), Summary.Add());
        (Prices, Parameters) = (Shared.Add(building.Totals.Count), Array.ConvertAll(ahu.Parameters, Shared.Add));
        (Changes, Units, TotalUnits) = (Shared.Add(signals), Shared.Add(signals), Shared.Add(Prices.Length));
        (WallInput, WallPrice, WallOutput, WallSlope) =
            (Iterate.Add(building.WallInput), Iterate.Add(), Iterate.Add(), Iterate.Add());
        Expr[] starts = [.. Program.States.Select(state => Iterate.Previous(Iterate.Add(state.Symbol), state.Start))];
        Expr[] ends = [.. Program.States.Select(state => state.Symbol)];
        Expr[] costates = Iterate.Add(states), shares = [.. building.Totals.Select(total => total.Share)];
        Remembered.AddRange([.. ends, .. costates]);
        symbols =
        [
            .. starts, .. ahu.Priced.Select(total => Prices[total]), .. Parameters,
            .. Program.Decisions.Select(decision => decision.Symbol), .. ends,
        ];

        // The neighbours' side of each wall is that of the iteration before.
        var purchases = Dot(Prices, shares) + WallPrice * building.WallOutput;
        var dynamics = Dot(costates, [.. Program.States.Select(state => state.Next - state.Symbol)]);

        var linearise = NewKernel();
        var (model, directLimits) = Approximate(linearise, symbols, Variables(building), purchases, dynamics);
        var wallDamping = Settings.WallDamping * Damping * Program.CostScale * building.WallShare * building.WallShare;
        model[symbols.IndexOf(ends[0]), symbols.IndexOf(ends[0])] += wallDamping;
        foreach (var (signal, total) in ahu.Priced.Index())
        {
            foreach (var (column, slope) in Gradient(shares[total], symbols).Index())
                model[states + signal, column] += slope;
        }

        Expr[][] transition =
            [.. Program.States.Select(state => (Expr[])[.. Gradient(state.Next, symbols), state.Next - state.Symbol])];
        var parameterSlopes = MeasureResiduals(linearise, Program.WholeCost + purchases + dynamics + LimitTerms, costates);

        var factor = NewKernel();
        (StageModel, Transition) = (model.KeptBy(linearise, Scratch), linearise.Keep(Scratch, transition));
        var riccati = Recurse(factor, model.KeptBy(linearise, Scratch), Transition);
        var (respond, propagate) = Respond(riccati, parameterSlopes);
        var (adjust, direct, step) = (NewKernel(), NewKernel(), new NewtonStep());
        directLimits(Substitute(riccati, adjust, direct, step, costates), step);

        var report = new KernelBuilder(Iterate, TotalSums, Summary, Shared);
        report.Set([WallOutput, WallSlope], [building.WallOutput, Slope(dynamics, WallInput)]);
        foreach (var (total, share) in shares.Index())
        {
            var moved = PrimalStep * Dot(Gradient(share, Parameters), [.. SignalChanges.TakeLast(Parameters.Length)]);
            Accumulate(report, TotalSums.Add(), TotalUnits[total] * (share + moved));
        }

        Compile(direct, step);
        (Linearise, Factor) = (linearise.Compile(nameof(Linearise)), factor.Compile(nameof(Factor)));
        (Answer, Propagate) = (respond.Compile(nameof(Answer)), propagate.Compile(nameof(Propagate)));
        (Adjust, Report) = (adjust.Compile(nameof(Adjust)), report.Compile(nameof(Report)));
    }

    /// <summary>
    /// What <see cref="Linearise"/> leaves of a stage: its cost, in its start, the signals, its decisions and its end.
    /// </summary>
    public QuadraticForm StageModel { get; }

    /// <summary>And the change in each state at its end, as an affine form in the same.</summary>
    public Expr[][] Transition { get; }

    public Expr MayRun { get; }

    /// <summary>The longest primal step that the AHU's limits allow.</summary>
    public Expr LongestStep { get; }

    /// <summary>1 in the lanes that belong in the sums. The others compute too, but count for nothing.</summary>
    public Expr Counted { get; }

    public Expr[] Prices { get; }

    public Expr[] Parameters { get; }

    public Expr[] Changes { get; }

    public Expr[] Units { get; }

    public Expr[] TotalUnits { get; }

    public Expr WallInput { get; }

    /// <summary>
    /// What a unit of <see cref="WallOutput"/> costs the neighbours: the sum of their <see cref="WallSlope"/>s.
    /// </summary>
    public Expr WallPrice { get; }

    public Expr WallOutput { get; }

    public Expr WallSlope { get; }

    /// <summary>For a stage: each total.</summary>
    public Frame TotalSums { get; } = new();

    /// <summary>
    /// For a stage: its answers' slopes in its own signals, row by row, each with its answer; then the parameters' slopes.
    /// </summary>
    public Frame StageSums { get; } = new();

    /// <summary>For a stage and an earlier one: the slopes of the first's answers in the second's signals, row by row.</summary>
    public Frame PairSums { get; } = new();

    /// <summary>How a stage's signals move the state that a later stage starts from.</summary>
    public Frame Sensitivity { get; } = new();

    /// <summary>Backwards: measures the residuals, and builds the stage's quadratic model.</summary>
    public Kernel Linearise { get; }

    /// <summary>Backwards: one step of the Riccati recursion.</summary>
    public Kernel Factor { get; }

    /// <summary>Forwards, on (scratch, stage sums, sensitivity): the stage's own block of the Schur complement.</summary>
    public Kernel Answer { get; }

    /// <summary>On (scratch, pair sums, an earlier stage's sensitivity): one block below the diagonal.</summary>
    public Kernel Propagate { get; }

    /// <summary>Backwards: what the changed signals add to the slope of the cost-to-go.</summary>
    public Kernel Adjust { get; }

    /// <summary>On (iterate, total sums, summary): tells the walls and the AHU of the new iterate.</summary>
    public Kernel Report { get; }

    /// <summary>Where <see cref="Answer"/> and <see cref="Propagate"/> find <see cref="Counted"/>.</summary>
    private Expr CountedInStage => field ??= Scratch.Add();

    private Expr[] SignalChanges => [.. Changes.Select((change, signal) => change * Units[signal])];

    private Variable[] Variables(BuildingProgram building) =>
    [
        .. Program.Decisions,
        .. Program.States.Select(state => new Variable(state.Start, state.Scale)),
        .. Program.States,
        .. building.Parameters.Select(parameter => new Variable(parameter.Symbol, parameter.Scale) { Radius = parameter.Radius }),
    ];

    /// <returns>The Lagrangian's slopes in the parameters, which only the AHU can judge.</returns>
    private Expr[] MeasureResiduals(KernelBuilder kernel, Expr lagrangian, Expr[] costates)
    {
        var startSlopes = Scratch.Add(states);
        kernel.Set(startSlopes, Gradient(lagrangian, symbols[..states]));
        kernel.Set(CountedInStage, Counted);
        Measure(
            kernel,
            Program.States.Select(state => (state.Next - state.Symbol) / state.Scale),
            [
                .. Program.Decisions.Select(decision => (decision, Slope(lagrangian, decision.Symbol))),
                .. Program.States.Select((state, i) => (state, Slope(lagrangian, state.Symbol) + Scratch.Next(startSlopes[i]))),
            ],
            worth: Dot([.. costates.Select(Expr.Abs)], [.. Program.States.Select(state => state.Scale)])
                + Expr.Abs(Prices[0]) * Program.Decisions[0].Scale);
        return kernel.Keep(Scratch, Gradient(lagrangian, Parameters));
    }

    /// <summary>Adds the next stage's cost-to-go, substitutes the dynamics, and eliminates the decisions.</summary>
    private Riccati Recurse(KernelBuilder kernel, QuadraticForm model, Expr[][] transition)
    {
        int firstDecision = states + signals, firstEnd = firstDecision + decisions;
        var costToGo = new QuadraticForm(states);
        for (var row = 0; row < states; row++)
        {
            model[firstEnd + row, model.Unit] += Scratch.Next(costToGo[row, costToGo.Unit] = Scratch.Add());
            for (var column = 0; column <= row; column++)
                model[firstEnd + row, firstEnd + column] += Scratch.Next(costToGo[row, column] = Scratch.Add());
        }

        var endSlopes = kernel.Keep(Scratch, [.. Enumerable.Range(firstEnd, states).Select(model.Row)]);
        for (var state = 0; state < states; state++)
            model.Substitute(firstEnd + state, transition[state]);

        // The decisions and the end state as affine forms, first in everything and at last in the start and the signals alone.
        Expr[][] outputs =
        [
            .. Enumerable.Range(firstDecision, decisions)
                .Select(own => Zeros(model.Unit + 1).Select((_, i) => i == own ? Expr.One : 0).ToArray()),
            .. transition.Select(row => row.ToArray()),
        ];
        List<(Expr[], Expr)> pivots = [];
        for (var decision = firstEnd - 1; decision >= firstDecision; decision--)
        {
            var (value, inverse) = model.Eliminate(decision);
            pivots.Add((kernel.Keep(Scratch, Column(outputs, decision)), kernel.Keep(Scratch, inverse)));
            Array.ForEach(outputs, output => QuadraticForm.Substitute(output, decision, value));
        }

        var reduced = new QuadraticForm(model.Unit);
        for (var row = 0; row < firstDecision; row++)
        {
            foreach (var column in Enumerable.Range(0, row + 1).Append(model.Unit))
            {
                if (row < states)
                    kernel.Set(costToGo[row, Math.Min(column, states)], model[row, column]);
                else
                    reduced[row, column] = kernel.Keep(Scratch, model[row, column]);
            }
        }

        return new Riccati(reduced, kernel.Keep(Scratch, outputs), pivots, endSlopes);
    }

    /// <summary>
    /// A signal of one stage reaches a later one only through the state in between. So no system is solved for it: its effect on
    /// the state is carried forward, and each later answer reads that state.
    /// </summary>
    private (KernelBuilder Respond, KernelBuilder Propagate) Respond(Riccati riccati, Expr[] parameterSlopes)
    {
        var respond = new KernelBuilder(Scratch, StageSums, Sensitivity, Shared);
        var propagate = new KernelBuilder(Scratch, PairSums, Sensitivity, Shared);
        var (reduced, closedLoop) = (riccati.Reduced, Array.ConvertAll(riccati.Outputs[decisions..], row => row[..states]));
        Expr[] Advance(Expr[] start) => Array.ConvertAll(closedLoop, row => Dot(row, start));

        // The zone's own Newton step, and the inverse of the curvature that the earlier stages give the start state.
        var (end, compliance) = (Scratch.Add(states), new QuadraticForm(states - 1));
        Expr[] start = [.. end.Select(symbol => Scratch.Previous(symbol))];
        respond.Set(end, [.. Advance(start).Select((moved, i) => moved + riccati.Outputs[decisions + i][^1])]);
        var earlier = new QuadraticForm(states - 1);
        ForLower(states, (row, column) => earlier[row, column] = Scratch.Previous(compliance[row, column] = Scratch.Add()));
        Expr[][] before = [.. Enumerable.Range(0, states).Select(earlier.Row)], carried = Array.ConvertAll(before, Advance);
        ForLower(states, (row, column) => respond.Set(
            compliance[row, column],
            Dot(Column(carried, row), closedLoop[column])
                + Expr.Sum(riccati.Pivots.Select(pivot =>
                    pivot.Inverse * pivot.Effect[decisions + row] * pivot.Effect[decisions + column]))));

        Expr[][] readings =
            [.. Units.Select((unit, signal) => Array.ConvertAll(reduced.Row(states + signal)[..states], entry => unit * entry))];
        var displaced = Array.ConvertAll(readings, reading => Array.ConvertAll(before, row => Dot(row, reading)));
        Expr[][] sensitivities = [.. readings.Select(_ => Sensitivity.Add(states))];
        for (var signal = 0; signal < signals; signal++)
        {
            var (row, unit) = (states + signal, Units[signal]);
            for (var other = 0; other <= signal; other++)
                Accumulate(respond, StageSums.Add(),
                    unit * Units[other] * reduced[row, states + other] - Dot(readings[signal], displaced[other]));
            Accumulate(respond, StageSums.Add(), unit * reduced[row, reduced.Unit] + Dot(readings[signal], start));
            respond.Set(sensitivities[signal],
                [.. Advance(displaced[signal]).Select((moved, i) => unit * riccati.Outputs[decisions + i][row] - moved)]);
            var reading = respond.Keep(Scratch, readings[signal]);
            foreach (var sensitivity in sensitivities)
                Accumulate(propagate, PairSums.Add(), Dot(reading, sensitivity));
        }

        foreach (var (i, slope) in parameterSlopes.Index())
            Accumulate(respond, StageSums.Add(), Units[signals - Parameters.Length + i] * slope);
        foreach (var sensitivity in sensitivities)
            propagate.Set(sensitivity, Advance(sensitivity));
        return (respond, propagate);
    }

    /// <summary>Back-substitutes the signals' step.</summary>
    /// <returns>The change in each of the stage's unknowns.</returns>
    private Expr[] Substitute(Riccati riccati, KernelBuilder adjust, KernelBuilder direct, NewtonStep step, Expr[] costates)
    {
        Expr[] slopes = Scratch.Add(states), later = [.. slopes.Select(Scratch.Next)], end = Scratch.Add(states);
        for (var state = 0; state < states; state++)
        {
            adjust.Set(slopes[state], Dot(Column(riccati.Outputs[decisions..], state), later)
                + Dot(riccati.Reduced.Row(state).AsSpan(states, signals), SignalChanges));
        }

        Expr[] changes = [.. end.Select(symbol => Scratch.Previous(symbol)), .. SignalChanges, .. Zeros(decisions + states), 1];
        var moves = riccati.Pivots.ConvertAll(pivot => pivot.Inverse * Dot(pivot.Effect.AsSpan(decisions), later));
        var outputs = riccati.Outputs
            .Select((output, i) => Dot(output, changes) - Dot([.. riccati.Pivots.Select(pivot => pivot.Effect[i])], [.. moves]))
            .ToArray();
        outputs.CopyTo(changes, states + signals);

        direct.Set(end, outputs[decisions..]);
        foreach (var (i, change) in outputs.Index())
            step.AddPrimal(symbols[states + signals + i], change);
        foreach (var (i, costate) in costates.Index())
            step.AddDual(costate, Dot(riccati.EndSlopes[i], changes) + later[i] - costate);
        return changes;
    }

    private void Accumulate(KernelBuilder kernel, Expr sum, Expr term) => kernel.Set(
        sum, sum + Expr.IfPositive(TotalSums.Holds(sum) ? Counted : CountedInStage, term + GridShift - GridShift, 0));

    private static void ForLower(int size, Action<int, int> byRowAndColumn)
    {
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column <= row; column++)
                byRowAndColumn(row, column);
        }
    }

    /// <summary>What one step of the recursion stores.</summary>
    /// <param name="Reduced">The signals' rows of the model, once the decisions and the end are gone.</param>
    /// <param name="Outputs">The decisions and the end state, as affine forms in the start and the signals.</param>
    /// <param name="Pivots">
    /// For each decision as it was eliminated: its effect on the outputs, and the inverse of its curvature.
    /// </param>
    /// <param name="EndSlopes">The slopes of the whole cost in the end state, which are the new costates.</param>
    private sealed record Riccati(
        QuadraticForm Reduced, Expr[][] Outputs, List<(Expr[] Effect, Expr Inverse)> Pivots, Expr[][] EndSlopes);
}
