namespace HvacCloud.Solver.Model;

/// <summary>What an optimiser pays for an hour's miss in one zone, in the units of the scaled prices.</summary>
internal static class Penalties
{
    public const double PerKelvinHour = 20;
    public const double PerPpmHour = 5.0 / 100;
    public const double PerVentilationKgSHour = 1 / Air.KgPerLitre;

    private const double MeanScaledPrice = 0.2;
    private const double LeastScaledPrice = 1e-3;

    /// <summary>
    /// Prices scaled to a common size, so that yen and dollars give one plan, and kept above zero, so that nothing is
    /// wasted on purpose.
    /// </summary>
    public static double[] ScalePrices(IReadOnlyList<StepConditions> steps)
    {
        var meanMagnitude = steps.Average(step => Math.Abs(step.Site.PricePerKwh));
        var scale = meanMagnitude > 0 ? meanMagnitude / MeanScaledPrice : 1;
        return [.. steps.Select(step => Math.Max(step.Site.PricePerKwh / scale, LeastScaledPrice))];
    }
}
