namespace HvacCloud.Solver.Estimation;

/// <summary>
/// How a <see cref="LoadError"/> is expected to move. Each figure is for half an hour, in units of the load's scale.
/// </summary>
/// <param name="Noise">The spread of one step's residual that says nothing of the next.</param>
/// <param name="OffsetDrift">The spread of the offset's change.</param>
/// <param name="OffsetKept">How much of the offset lasts.</param>
/// <param name="ShareDrift">The spread of the share's change.</param>
/// <param name="ShareKept">How much of the share lasts.</param>
internal sealed record LoadErrorModel(double Noise, double OffsetDrift, double OffsetKept, double ShareDrift, double ShareKept)
{
    private const double ReferenceHours = 0.5;

    /// <summary>The same model, for steps of another length.</summary>
    public LoadErrorModel ForStep(double hours)
    {
        var steps = hours / ReferenceHours;
        return new(
            Noise / steps,
            OffsetDrift * Math.Sqrt(steps),
            Math.Pow(OffsetKept, steps),
            ShareDrift * Math.Sqrt(steps),
            Math.Pow(ShareKept, steps));
    }
}

/// <summary>
/// A Kalman filter for what one forecast load gets wrong: error = offset + share × forecast. The share learns that a room is
/// always a fifth busier than forecast, and so is right at once when the forecast jumps; the offset follows all else.
/// </summary>
/// <param name="Scatter">The mean size of the recent residuals: how far to trust all this.</param>
internal readonly record struct LoadError(
    double Offset, double Share, double OffsetVariance, double Covariance, double ShareVariance, double Scatter)
{
    /// <summary>The newest residual's weight in the scatter, which so remembers about ten steps.</summary>
    private const double ScatterWeight = 0.1;

    /// <summary>
    /// A load can be absent, or three times its forecast. Beyond that, the forecast says nothing and the offset must.
    /// </summary>
    private const double LeastShare = -1;
    private const double MostShare = 2;

    /// <summary>No error known, with the spread that the model settles to when nothing is measured.</summary>
    public static LoadError Unknown(LoadErrorModel model) =>
        new(0, 0, Settled(model.OffsetDrift, model.OffsetKept), 0, Settled(model.ShareDrift, model.ShareKept), Scatter: 0);

    /// <summary>The error to expect of a forecast, when so much of the offset is left.</summary>
    public double Of(double forecast, double offsetKept) => offsetKept * Offset + Share * forecast;

    /// <summary>The part of the offset that lies within two standard deviations of none.</summary>
    public double DoubtfulOffset() => Math.Min(Math.Abs(Offset), 2 * Math.Sqrt(OffsetVariance));

    /// <summary>One step later, before its residual is known.</summary>
    public LoadError Aged(LoadErrorModel model) => new(
        model.OffsetKept * Offset,
        model.ShareKept * Share,
        model.OffsetKept * model.OffsetKept * OffsetVariance + model.OffsetDrift * model.OffsetDrift,
        model.OffsetKept * model.ShareKept * Covariance,
        model.ShareKept * model.ShareKept * ShareVariance + model.ShareDrift * model.ShareDrift,
        Scatter);

    /// <param name="residual">The load that was still unexplained in a step, with this error already counted.</param>
    public LoadError Updated(LoadErrorModel model, double forecast, double residual)
    {
        var withOffset = OffsetVariance + forecast * Covariance;
        var withShare = Covariance + forecast * ShareVariance;
        var variance = withOffset + forecast * withShare + model.Noise * model.Noise;
        return new(
            Offset + withOffset / variance * residual,
            Math.Clamp(Share + withShare / variance * residual, LeastShare, MostShare),
            OffsetVariance - withOffset * withOffset / variance,
            Covariance - withOffset * withShare / variance,
            ShareVariance - withShare * withShare / variance,
            Scatter + ScatterWeight * (Math.Abs(residual) - Scatter));
    }

    private static double Settled(double drift, double kept) => drift * drift / (1 - kept * kept);
}
