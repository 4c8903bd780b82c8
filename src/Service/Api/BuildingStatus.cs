using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Api;

internal enum Health
{
    Ok,

    /// <summary>Plans are made, from worse inputs than they should have.</summary>
    Degraded,

    /// <summary>No good plan can be expected.</summary>
    Down,
}

internal sealed record Fault(string Code, Instant Since, string? Zone = null);

/// <summary>How a building is doing. It is worked out afresh for each request, so a fault clears as soon as its cause does.</summary>
/// <param name="LastPlan">The slot of the latest plan.</param>
internal sealed record BuildingStatus(
    Health Health, Instant? LastMeasurement, Instant? LastPlan, Instant? LastPoll, Instant? ForecastUntil, IReadOnlyList<Fault> Faults)
{
    // One slot may pass while a plan is being made, and setpoints fall back on a plan two steps old.
    private static readonly Duration PlanPatience = HvacApi.Step * 3;

    // A gateway that has not asked for this long holds no lease any more.
    private static readonly Duration PollPatience = HvacApi.Step + Duration.FromMinutes(10);

    public static BuildingStatus Of(BuildingSummary building, BuildingActivity activity, Instant now)
    {
        var forecastUntil = ForecastEnd(activity.LastForecastTimes);
        var grave = GraveFaults(building, activity, now).Where(fault => fault.Since <= now).ToList();
        var minor = MinorFaults(building, activity, forecastUntil).Where(fault => fault.Since < now).ToList();
        var health = grave.Count > 0 ? Health.Down : minor.Count > 0 ? Health.Degraded : Health.Ok;
        return new(health, activity.LastMeasurement, activity.LastPlan?.Slot, activity.LastPoll, forecastUntil, [.. grave, .. minor]);
    }

    /// <summary>Each with the time at which it begins, which may be yet to come.</summary>
    private static IEnumerable<Fault> GraveFaults(BuildingSummary building, BuildingActivity activity, Instant now)
    {
        if (activity is { LastMeasurement: { } measured, LastHeard: { } heard })
        {
            var stale = Instant.Min(measured, heard) + Duration.FromMinutes(building.MaxMeasurementAgeMinutes);
            yield return new("gateway-silent", stale);
        }
        else
        {
            yield return new("no-measurements", building.CreatedAt);
        }

        if (activity.LastForecastTimes.Count == 0)
            yield return new("no-forecast", building.CreatedAt);
        if (activity.WhySkipped(building) is not null)
            yield break;

        if (activity.FailingSince is { } failing)
            yield return new("plan-failed", Instant.Min(failing, now));
        if ((activity.LastPlan?.Slot ?? activity.FirstHeard) is { } planned)
            yield return new("plan-overdue", planned + PlanPatience);
    }

    private static IEnumerable<Fault> MinorFaults(BuildingSummary building, BuildingActivity activity, Instant? forecastUntil)
    {
        if (forecastUntil is { } end)
            yield return new("forecast-running-out", end - HvacApi.Step * building.HorizonSteps);
        if (building.Mode == ControlMode.Live && (activity.LastPoll ?? activity.FirstHeard) is { } polled)
            yield return new("gateway-not-polling", polled + PollPatience);
    }

    // The last row holds as long as the one before it did, for a day at most, or for one step.
    private static Instant? ForecastEnd(IReadOnlyList<Instant> times) => times switch
    {
        [.., var before, var last] => last + Duration.Min(last - before, Duration.FromDays(1)),
        [var only] => only + HvacApi.Step,
        _ => null,
    };
}
