using NodaTime;

namespace HvacCloud.Control.Gateway;

/// <param name="SupplyTempC">Null while the fan is off.</param>
/// <param name="SupplyBeforeC">The same, as the slot before ended.</param>
/// <param name="StartedAt">The slot in which the fan was started; null if it was found running.</param>
internal sealed record ServedAhu(string Id, double? SupplyTempC, double? SupplyBeforeC, Instant? StartedAt);

/// <summary>What the AHUs were last told, which limits how fast they may be told something else.</summary>
internal sealed record Served(Instant Slot, IReadOnlyList<ServedAhu> Ahus)
{
    public static Served Nothing { get; } = new(Instant.FromUnixTimeTicks(0), []);

    /// <summary>As it bears on a slot, by the AHUs' ids. After a gap the building has run itself, and nothing is known.</summary>
    public Dictionary<string, ServedAhu> In(LimitsInForce limits) => Ahus
        .Where(_ => Slot == limits.Slot || Slot + limits.Config.Step == limits.Slot)
        .ToDictionary(ahu => ahu.Id, ahu => Slot == limits.Slot ? ahu : ahu with { SupplyBeforeC = ahu.SupplyTempC });

    public Served Then(Setpoints setpoints, LimitsInForce limits)
    {
        if (setpoints is not { Release: false, Ahus: { } told })
            return Nothing;

        var before = In(limits);
        return new(limits.Slot, [.. told.Select(ahu => (ahu.FanOn, before.GetValueOrDefault(ahu.Id)) switch
        {
            (false, _) => new ServedAhu(ahu.Id, null, null, null),
            (true, null) => new ServedAhu(ahu.Id, ahu.SupplyTempC, null, null),
            (true, { SupplyTempC: null }) => new ServedAhu(ahu.Id, ahu.SupplyTempC, null, limits.Slot),
            (true, var running) => running with { SupplyTempC = ahu.SupplyTempC },
        })]);
    }
}
