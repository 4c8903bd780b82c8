using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Transcription;

/// <summary>An unknown of one stage.</summary>
/// <param name="Scale">The size of a large change in it.</param>
internal record Variable(Expr Symbol, Expr Scale)
{
    /// <summary>
    /// The change over which its products with other unknowns stop being nearly linear. It may depend on the iterate.
    /// </summary>
    public Expr Radius { get; init; } = Scale;
}

/// <summary>What an optimiser chooses. A range that is a single point fixes it.</summary>
/// <param name="High">Null where there is no upper limit.</param>
internal sealed record Decision(Expr Symbol, Expr Scale, Expr Low, Expr? High, Expr Guess) : Variable(Symbol, Scale)
{
    /// <summary>Where a plan holds it; null for one that only serves the optimiser.</summary>
    public Func<StepControls, double[]?>? InPlan { get; init; }

    /// <summary>For one that only serves the optimiser: its value in what a plan leads to.</summary>
    public Func<Place, StepOutcome, double>? InOutcome { get; init; }

    /// <summary>From 0 to 1: how much it matters at the iterate. A damper matters little while no air flows.</summary>
    public Expr Relevance { get; init; } = 1;

    /// <summary>Above zero unless it is fixed.</summary>
    public Expr Freedom => High is null ? 1 : High - Low - 1e-6 * Scale;
}

/// <summary>What one stage hands to the next. <see cref="Variable.Symbol"/> is its value at the stage's end.</summary>
/// <param name="Read">Its value in a zone, after some controls where they are known.</param>
internal sealed record State(Expr Start, Expr Symbol, Expr Scale, Func<Problem, BuildingState, StepControls?, int, double> Read)
    : Variable(Symbol, Scale)
{
    /// <summary>The dynamics: what it has to end at, from the stage's start and decisions.</summary>
    public Expr Next { get; set; } = Start;
}

/// <summary>An unknown that follows from others.</summary>
internal sealed record Definition(Expr Symbol, Expr Scale, Expr Value) : Variable(Symbol, Scale);

/// <summary>Holds an excess at or below zero, wherever <paramref name="Applies"/> is above zero.</summary>
/// <param name="Price">What each unit of a miss costs; null for a limit that must hold.</param>
internal sealed record Limit(Expr Excess, Expr Scale, Expr Applies, Expr? Price);

/// <summary>The nonlinear program of one zone, or of one AHU, in one stage, as formulas over its unknowns and its data.</summary>
internal sealed class StageProgram(Features features) : ICostTerms<Expr>
{
    public Features Features => features;

    public List<(Expr Symbol, Func<Place, double> Read)> Data { get; } = [];

    public List<Decision> Decisions { get; } = [];

    public List<State> States { get; } = [];

    public List<Definition> Definitions { get; } = [];

    public List<Limit> Limits { get; } = [];

    /// <summary>The cost but for its squares.</summary>
    public Expr Cost { get; private set; } = 0;

    public List<(Expr Weight, Expr Deviation)> Squares { get; } = [];

    /// <summary>What the stage usually costs at full flow.</summary>
    public Expr CostScale { get; set; } = 1;

    public Expr WholeCost => Cost + Expr.Sum(Squares.Select(square => square.Weight * square.Deviation * square.Deviation));

    public Expr Given(Func<Place, double> read)
    {
        Data.Add((Expr.Symbol(), read));
        return Data[^1].Symbol;
    }

    public Expr Decide(Decision decision)
    {
        Decisions.Add(decision);
        return decision.Symbol;
    }

    public State Carry(Expr scale, Func<Problem, BuildingState, StepControls?, int, double> read)
    {
        States.Add(new State(Expr.Symbol(), Expr.Symbol(), scale, read));
        return States[^1];
    }

    public void Hold(Expr excess, Expr scale, Expr applies) => Limits.Add(new(excess, scale, applies, Price: null));

    public void Penalise(Expr excess, Expr price, Expr typicalExcess) => Limits.Add(new(excess, typicalExcess, price, price));

    public void Pay(Expr cost) => Cost += cost;

    public void PaySquare(Expr weight, Expr deviation) => Squares.Add((weight, deviation));
}
