namespace HvacCloud.Solver.Qp;

/// <summary>The solver's options, with every default. They apply to rows and an objective that are scaled to size one.</summary>
internal sealed record QpSettings
{
    public static QpSettings Default { get; } = new();

    public int MostIterations { get; init; } = 100;

    /// <summary>The relative error allowed in the rows, in stationarity and in the duality gap.</summary>
    public double Tolerance { get; init; } = 1e-10;

    public double ReducedTolerance { get; init; } = 1e-4;

    /// <summary>How much of the way to the nearest bound a step may go.</summary>
    public double StepToBoundary { get; init; } = 0.995;

    /// <summary>Damps a step of the variables, so that P may be singular. It does not move the optimum.</summary>
    public double PrimalDamping { get; init; } = 1e-10;

    /// <summary>Damps a step of the multipliers, so that equalities fit the band and may repeat. Nor does this.</summary>
    public double DualDamping { get; init; } = 1e-9;
}
