namespace HvacCloud.Solver.Symbolic;

internal enum Operation
{
    Constant,
    Symbol,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    Sqrt,
    Min,
    Max,

    /// <summary>The second operand where the first is above zero, and else the third.</summary>
    IfPositive,
}

/// <summary>
/// A formula over symbols. Zeros and ones fold away as it is built, so a term that a building lacks costs nothing, and a
/// derivative that is zero everywhere is known to be.
/// </summary>
internal sealed class Expr : IScalar<Expr>
{
    private Expr(Operation operation, params Expr[] operands) => (Operation, Operands) = (operation, operands);

    public static Expr Zero { get; } = new(Operation.Constant);

    public static Expr One { get; } = new(Operation.Constant) { Value = 1 };

    public Operation Operation { get; }

    public Expr[] Operands { get; }

    /// <summary>A constant's.</summary>
    public double Value { get; private init; }

    public bool IsConstant => Operation == Operation.Constant;

    public bool IsZero => this == Zero;

    /// <summary>An unknown that is equal to nothing but itself.</summary>
    public static Expr Symbol() => new(Operation.Symbol);

    public static implicit operator Expr(double constant) =>
        constant == 0 ? Zero : constant == 1 ? One : new(Operation.Constant) { Value = constant };

    public static Expr operator +(Expr left, Expr right) =>
        left.IsZero ? right
        : right.IsZero ? left
        : left.IsConstant && right.IsConstant ? left.Value + right.Value
        : right.Operation == Operation.Negate ? left - right.Operands[0]
        : new Expr(Operation.Add, left, right);

    public static Expr operator -(Expr left, Expr right) =>
        left == right ? Zero
        : left.IsZero || right.IsConstant || right.Operation == Operation.Negate ? left + -right
        : new Expr(Operation.Subtract, left, right);

    public static Expr operator *(Expr left, Expr right) =>
        left.IsZero || right.IsZero ? Zero
        : left.IsConstant && right.IsConstant ? left.Value * right.Value
        : right.IsConstant ? right * left
        : left == One ? right
        : left is { IsConstant: true, Value: -1 } ? -right
        : new Expr(Operation.Multiply, left, right);

    /// <summary>By the reciprocal, which quotients with one divisor then share.</summary>
    public static Expr operator /(Expr left, Expr right) =>
        left * (right.IsConstant ? 1 / right.Value : new Expr(Operation.Divide, One, right));

    public static Expr operator -(Expr value) =>
        value.IsConstant ? -value.Value
        : value.Operation == Operation.Negate ? value.Operands[0]
        : new Expr(Operation.Negate, value);

    public static Expr Abs(Expr value) => value.IsConstant ? Math.Abs(value.Value) : new Expr(Operation.Abs, value);

    public static Expr Sqrt(Expr value) => new(Operation.Sqrt, value);

    public static Expr Min(Expr left, Expr right) => new(Operation.Min, left, right);

    public static Expr Max(Expr left, Expr right) => left == right ? left : new(Operation.Max, left, right);

    public static Expr IfPositive(Expr test, Expr then, Expr otherwise) =>
        test.IsConstant ? test.Value > 0 ? then : otherwise
        : then == otherwise ? then
        : new(Operation.IfPositive, test, then, otherwise);

    public static Expr Sum(IEnumerable<Expr> terms)
    {
        var sum = Zero;
        foreach (var term in terms)
            sum += term;
        return sum;
    }

    /// <summary>The largest of some terms, or zero.</summary>
    public static Expr Largest(IEnumerable<Expr> terms)
    {
        var largest = Zero;
        foreach (var term in terms)
            largest = Max(largest, term);
        return largest;
    }

    /// <summary>Slowly, by walking the formula. Where speed matters, it is compiled into a <see cref="Kernel"/>.</summary>
    public double Evaluate(Func<Expr, double> valueOfSymbol)
    {
        double X(int operand) => Operands[operand].Evaluate(valueOfSymbol);

        return Operation switch
        {
            Operation.Constant => Value,
            Operation.Symbol => valueOfSymbol(this),
            Operation.Add => X(0) + X(1),
            Operation.Subtract => X(0) - X(1),
            Operation.Multiply => X(0) * X(1),
            Operation.Divide => X(0) / X(1),
            Operation.Negate => -X(0),
            Operation.Abs => Math.Abs(X(0)),
            Operation.Sqrt => Math.Sqrt(X(0)),
            Operation.Min => Math.Min(X(0), X(1)),
            Operation.Max => Math.Max(X(0), X(1)),
            _ => X(0) > 0 ? X(1) : X(2),
        };
    }
}

/// <summary>Exact derivatives in one symbol. It remembers those of shared parts, so that they stay shared.</summary>
internal sealed class Derivative(Expr symbol)
{
    private readonly Dictionary<Expr, Expr> known = new() { [symbol] = Expr.One };

    /// <summary>A formula has to be smooth in the symbol: kinks belong in limits, and may only depend on data.</summary>
    public Expr Of(Expr formula)
    {
        if (known.TryGetValue(formula, out var derivative))
            return derivative;

        var x = formula.Operands;
        return known[formula] = formula.Operation switch
        {
            Operation.Add => Of(x[0]) + Of(x[1]),
            Operation.Subtract => Of(x[0]) - Of(x[1]),
            Operation.Multiply => Of(x[0]) * x[1] + x[0] * Of(x[1]),
            Operation.Divide => -(formula * formula) * Of(x[1]),
            Operation.Negate => -Of(x[0]),
            Operation.IfPositive when Of(x[0]).IsZero => Expr.IfPositive(x[0], Of(x[1]), Of(x[2])),
            _ when Array.TrueForAll(x, operand => Of(operand).IsZero) => Expr.Zero,
            _ => throw new InvalidOperationException($"{formula.Operation} is not smooth."),
        };
    }
}
