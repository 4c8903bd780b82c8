namespace HvacCloud.Control.Forecasts;

/// <summary>The temperatures that a zone should lie between.</summary>
internal readonly record struct Band(double MinTempC, double MaxTempC)
{
    /// <summary>The band with either edge replaced. An edge that is given pushes the other ahead of it.</summary>
    public Band With(double? minTempC, double? maxTempC)
    {
        var max = maxTempC ?? Math.Max(MaxTempC, minTempC ?? MaxTempC);
        return new Band(Math.Min(minTempC ?? MinTempC, max), max);
    }

    public double Clamp(double tempC) => Math.Clamp(tempC, MinTempC, MaxTempC);
}
