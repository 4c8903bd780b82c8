using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Joint.Kernels;

/// <summary>
/// What the kernels of a zone and of an AHU have in common: a stage's program under the barrier, its records, and the kernels
/// that start it and move it.
/// </summary>
internal abstract class BarrierStage
{
    private readonly List<(Decision Decision, Inequality Low, Inequality? High)> bounds = [];
    private readonly Dictionary<Expr, Derivative> derivatives = [];
    private readonly Expr dualRegularisation;

    protected BarrierStage(StageProgram program, double regularisation)
    {
        (Program, Barrier, Damping, KeepsBest) = (program, Shared.Add(), Shared.Add(), Shared.Add());
        dualRegularisation = regularisation + (AddedRegularisation = Shared.Add());
        (PrimalResidual, DualResidual, Gap) = (Summary.Add(), Summary.Add(), Summary.Add());
        (SlackUsed, MultiplierUsed, PrimalStep, DualStep) = (Summary.Add(), Summary.Add(), Summary.Add(), Summary.Add());
        foreach (var (symbol, _) in program.Data)
            Iterate.Add(symbol);

        foreach (var decision in program.Decisions)
        {
            Inequality Bound(Expr excess) => Add(new(excess, decision.Scale, decision.Freedom, Price: null), isBound: true);

            Remembered.Add(Iterate.Add(decision.Symbol));
            Best.Add(Iterate.Add());
            var low = Bound(decision.Low - decision.Symbol);
            bounds.Add((decision, low, decision.High is { } high ? Bound(decision.Symbol - high) : null));
        }

        foreach (var limit in program.Limits)
            Add(limit, isBound: false);
    }

    public StageProgram Program { get; }

    /// <summary>A stage's data, and then all that a solve changes.</summary>
    public Frame Iterate { get; } = new();

    /// <summary>What a stage's kernels pass to each other within one iteration.</summary>
    public Frame Scratch { get; } = new();

    /// <summary>What an instance has once for all its stages.</summary>
    public Frame Summary { get; } = new();

    /// <summary>What the coordinator gives all instances alike.</summary>
    public Frame Shared { get; } = new();

    /// <summary>μ, as a share of each stage's own scale of cost.</summary>
    public Expr Barrier { get; }

    /// <summary>The proximal weight that holds the decisions back.</summary>
    public Expr Damping { get; }

    /// <summary>Holds the multipliers back further than usual.</summary>
    public Expr AddedRegularisation { get; }

    /// <summary>1 where the iterate that is about to be left is the best so far.</summary>
    public Expr KeepsBest { get; }

    public Expr PrimalResidual { get; }

    public Expr DualResidual { get; }

    public Expr Gap { get; }

    public Expr SlackUsed { get; }

    public Expr MultiplierUsed { get; }

    public Expr PrimalStep { get; }

    public Expr DualStep { get; }

    /// <summary>The decisions of the best iterate so far.</summary>
    public List<Expr> Best { get; } = [];

    /// <summary>What a later solve starts from.</summary>
    public List<Expr> Remembered { get; } = [];

    /// <summary>Puts each decision strictly inside its bounds; before any solve, at its guess.</summary>
    public Kernel MoveInside { get; private set; } = null!;

    /// <summary>Puts each limit's slack and multiplier on the central path.</summary>
    public Kernel Centre { get; private set; } = null!;

    /// <summary>Completes the Newton step, and finds how much of it the limits allow.</summary>
    public Kernel Direct { get; private set; } = null!;

    /// <summary>Takes a share of the Newton step.</summary>
    public Kernel Move { get; private set; } = null!;

    /// <summary>How many products of a slack and a multiplier a stage has. A soft limit has two.</summary>
    public int PairCount => Inequalities.Count + Program.Limits.Count(limit => limit.Price is not null);

    protected List<Inequality> Inequalities { get; } = [];

    /// <summary>The limits' part of the Lagrangian.</summary>
    protected Expr LimitTerms => Expr.Sum(Inequalities.Select(limit => limit.Multiplier * limit.Excess));

    protected KernelBuilder NewKernel() => new(Iterate, Scratch, Summary, Shared);

    protected Expr Slope(Expr formula, Expr symbol)
    {
        if (!derivatives.TryGetValue(symbol, out var derivative))
            derivatives[symbol] = derivative = new Derivative(symbol);
        return derivative.Of(formula);
    }

    protected Expr[] Gradient(Expr formula, Expr[] symbols) => Array.ConvertAll(symbols, symbol => Slope(formula, symbol));

    /// <summary>
    /// A convex quadratic model of the barrier problem. The model's products have saddles for second derivatives, and with
    /// multipliers as large as the penalties, exact Newton steps go anywhere. So each is replaced by a positive curvature of its
    /// size in both its unknowns. Gradients are exact, and so are the solutions.
    /// </summary>
    /// <param name="symbols">The unknowns of the form: the <paramref name="variables"/>, and others that it is linear in.</param>
    /// <param name="cost">What is paid besides the program's own cost.</param>
    /// <param name="equations">
    /// Multipliers times the equations that the caller eliminates. They only lend their curvature.
    /// </param>
    /// <returns>The model, and what completes a Newton step in the limits from one in the unknowns.</returns>
    protected (QuadraticForm Model, Action<Expr[], NewtonStep> DirectLimits) Approximate(
        KernelBuilder kernel, Expr[] symbols, Variable[] variables, Expr cost, Expr equations)
    {
        var model = new QuadraticForm(symbols.Length);
        model.Add(Gradient(Program.Cost + cost, symbols), force: 1, curvature: 0);
        foreach (var (weight, deviation) in Program.Squares)
            model.Add(Gradient(deviation, symbols), 2 * weight * deviation, 2 * weight);

        var lagrangian = Program.Cost + cost + equations + LimitTerms;
        foreach (var (index, variable) in variables.Index())
        {
            ref var diagonal = ref model[symbols.IndexOf(variable.Symbol), symbols.IndexOf(variable.Symbol)];
            foreach (var (otherIndex, other) in variables.Index())
            {
                var (first, second) = index < otherIndex ? (variable, other) : (other, variable);
                var size = Expr.Abs(Slope(Slope(lagrangian, second.Symbol), first.Symbol));
                diagonal += other == variable ? size : Settings.CrossCurvature * size * (other.Radius / variable.Radius);
            }

            if (variable is Decision decision)
            {
                var proximal = Damping * Program.CostScale * decision.Relevance / (decision.Scale * decision.Scale);
                diagonal += Expr.IfPositive(decision.Freedom, proximal, Settings.FixedCurvature);
            }
        }

        List<Action<Expr[], NewtonStep>> completions = [];
        foreach (var limit in Inequalities)
        {
            var (slopes, (force, curvature)) = (Gradient(limit.Excess, symbols), limit.Condense(dualRegularisation));
            model.Add(slopes, force, curvature);
            (slopes, force, curvature) =
                (kernel.Keep(Scratch, slopes), kernel.Keep(Scratch, force), kernel.Keep(Scratch, curvature));
            completions.Add((changes, step) =>
            {
                var excessChange = QuadraticForm.Dot(slopes, changes);
                limit.Direct(force + curvature * excessChange, excessChange, step);
            });
        }

        return (model, (changes, step) => completions.ForEach(complete => complete(changes, step)));
    }

    /// <summary>Raises an instance's residuals to those of one stage.</summary>
    /// <param name="defects">Those of the caller's equations, scaled.</param>
    /// <param name="slopes">Of the Lagrangian, in the unknowns that this instance answers for.</param>
    /// <param name="worth">
    /// What the stage's multipliers put on typical changes. Slopes count against that too, as in IPOPT.
    /// </param>
    protected void Measure(
        KernelBuilder kernel, IEnumerable<Expr> defects, IEnumerable<(Variable Of, Expr Slope)> slopes, Expr worth)
    {
        var infeasibility = Expr.Largest(defects.Select(Expr.Abs).Concat(Inequalities.Select(limit => limit.Infeasibility)));
        var stationarity = Expr.Largest(slopes.Select(one =>
            Expr.IfPositive((one.Of as Decision)?.Freedom ?? 1, Expr.Abs(one.Slope) * one.Of.Scale, 0)));
        kernel.Set(PrimalResidual, Expr.Max(infeasibility, PrimalResidual));
        kernel.Set(DualResidual, Expr.Max(stationarity / (Program.CostScale + worth), DualResidual));
        kernel.Set(Gap, Gap + Expr.Sum(Inequalities.Select(limit => limit.Complementarity)));
    }

    /// <summary>Compiles the common kernels. It adds to the frames, so it comes before any other is compiled.</summary>
    /// <param name="direct">A kernel with whatever else the Newton step has to store.</param>
    protected void Compile(KernelBuilder direct, NewtonStep step)
    {
        var (inside, centre, move) = (NewKernel(), NewKernel(), NewKernel());
        direct.Set(SlackUsed, Expr.Max(step.SlackUsed, SlackUsed));
        direct.Set(MultiplierUsed, Expr.Max(step.MultiplierUsed, MultiplierUsed));
        foreach (var (symbol, change, isDual) in step.Changes)
            move.Set(symbol, symbol + (isDual ? DualStep : PrimalStep) * direct.Keep(Scratch, change));

        foreach (var (index, (decision, low, high)) in bounds.Index())
        {
            var widest = Settings.MostStartingMargin * (decision.High is { } top ? top - decision.Low : decision.Scale);
            var value = Expr.IfPositive(low.Multiplier, decision.Symbol, decision.Guess);
            value = Expr.Max(value, decision.Low + Expr.Min(low.StartingSlack, widest));
            value = high is null ? value : Expr.Min(value, decision.High! - Expr.Min(high.StartingSlack, widest));
            inside.Set(decision.Symbol, Expr.IfPositive(decision.Freedom, value, decision.Low));
            move.Set(Best[index], Expr.IfPositive(KeepsBest, decision.Symbol, Best[index]));
        }

        Inequalities.ForEach(limit => limit.Centre(centre));
        (MoveInside, Centre) = (inside.Compile(nameof(MoveInside)), centre.Compile(nameof(Centre)));
        (Direct, Move) = (direct.Compile(nameof(Direct)), move.Compile(nameof(Move)));
    }

    private Inequality Add(Limit limit, bool isBound)
    {
        Inequalities.Add(new Inequality(limit, isBound, Iterate, Program.CostScale, Barrier * Program.CostScale));
        Remembered.Add(Inequalities[^1].Multiplier);
        return Inequalities[^1];
    }
}
