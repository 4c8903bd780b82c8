using HvacCloud.Formats;
using NodaTime;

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

/// <summary>How far demand-response events widen every band on each side.</summary>
/// <param name="RecoveredK">
/// How much of that a plan should have given back. It comes back evenly through the hour after an event, while the thermostats
/// stay wide: were they to pull all zones back at once, that would set a new peak.
/// </param>
internal readonly record struct Widening(double ByK, double RecoveredK)
{
    public static Widening At(IReadOnlyList<DemandResponseEvent> events, Instant time)
    {
        double byK = 0, leftK = 0;
        foreach (var one in events)
        {
            if (one is not { WidenK: { } widenK } || time <= one.From || time > one.RecoveredAt())
                continue;
            byK = Math.Max(byK, widenK);
            leftK = Math.Max(leftK, widenK * Math.Min(1, (one.RecoveredAt() - time) / (one.RecoveredAt() - one.To)));
        }

        return new(byK, byK - leftK);
    }
}
