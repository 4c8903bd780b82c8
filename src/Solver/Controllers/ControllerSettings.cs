namespace HvacCloud.Solver.Controllers;

/// <summary>How the lower level shares the AHU's capacity among the zones.</summary>
internal enum AdalStep
{
    /// <summary>The sharing form of the update, which does not slow down as zones are added.</summary>
    Sharing,

    /// <summary>The paper's own damped step.</summary>
    Paper,
}

/// <summary>Which controller to run, and its options. It travels with a slot's frozen inputs.</summary>
internal sealed record ControllerSettings(string Name)
{
    public AdalStep AdalStep { get; init; } = AdalStep.Sharing;

    /// <summary>R_p of `dcv1` and `dcv2`, in L/s. Without it they take the rate that holds CO2 in the steady state.</summary>
    public double? DcvLsPerPerson { get; init; }

    /// <summary>R_a of `dcv2`, in L/s; the paper's by default.</summary>
    public double DcvLsPerM2 { get; init; } = 0.04;
}
