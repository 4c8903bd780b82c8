using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Gateway;

/// <summary>
/// An operator's word on one zone, for a while: a fixed flow, another band, or both. Zero is a flow like any other.
/// </summary>
internal sealed record Override(string Zone, double? FlowKgS, double? MinTempC, double? MaxTempC, Instant Until)
{
    private const int LongestDays = 7;
    private const double LowestTempC = 0;
    private const double HighestTempC = 50;

    /// <summary>Refuses an override that says nothing, makes no sense, or lasts too long.</summary>
    /// <exception cref="InputException">It names the <paramref name="place"/> and the cause.</exception>
    public void Validate(Building building, Instant now, string place)
    {
        if (FindFault(building.Zones.FirstOrDefault(zone => zone.Id == Zone), now) is { } cause)
            throw new InputException(place, cause);
    }

    /// <summary>Each zone's override that still lasts at a time, by the zone's index.</summary>
    public static Override?[] ByZone(Building building, IEnumerable<Override> overrides, Instant time)
    {
        var lasting = new Dictionary<string, Override>(StringComparer.Ordinal);
        foreach (var entry in overrides.Where(entry => entry.Until > time))
            lasting[entry.Zone] = entry;
        return [.. building.Zones.Select(zone => zone.Controlled ? lasting.GetValueOrDefault(zone.Id) : null)];
    }

    /// <summary>Whether a zone's override, or its lack of one, is still what a plan was made around.</summary>
    public static bool IsAsPlanned(Override? wish, PlannedOverride? planned) =>
        (wish?.FlowKgS, wish?.MinTempC, wish?.MaxTempC) == (planned?.FlowKgS, planned?.MinTempC, planned?.MaxTempC);

    private string? FindFault(Zone? zone, Instant now) => this switch
    {
        _ when zone is null => $"the building has no zone '{Zone}'.",
        _ when !zone.Controlled => $"zone '{Zone}' is not controlled, so it gets no setpoints to override.",
        { FlowKgS: null, MinTempC: null, MaxTempC: null } => "give at least one of flowKgS, minTempC and maxTempC.",
        { FlowKgS: { } flow } when !double.IsFinite(flow) || flow < 0 => "flowKgS must be a number, 0 or more.",
        _ when SafeBand.ObjectionToMin("minTempC", MinTempC) is { } cause => cause,
        _ when SafeBand.ObjectionToMax("maxTempC", MaxTempC) is { } cause => cause,
        { MinTempC: not (null or (>= LowestTempC and <= HighestTempC)) } or
        { MaxTempC: not (null or (>= LowestTempC and <= HighestTempC)) } =>
            $"minTempC and maxTempC must lie between {LowestTempC} and {HighestTempC} °C.",
        _ when MinTempC > MaxTempC => "minTempC is above maxTempC.",
        _ when Until <= now => "until has already passed.",
        _ when Until > now + Duration.FromDays(LongestDays) => $"until is too far off: {LongestDays} days is the most.",
        _ => null,
    };
}
