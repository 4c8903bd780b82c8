using HvacCloud.Control.Billing;
using HvacCloud.Control.Data;
using HvacCloud.Control.Sensors;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>The rows that a slot's plan can depend on, bounds included: what the service has to read from its store.</summary>
internal sealed record RowWindow(Instant ForecastsFrom, Instant ForecastsTo, Instant ReadingsFrom, Instant ReadingsTo)
{
    /// <summary>Up to <see cref="ReadingsTo"/>; null where the plan needs no meter.</summary>
    public Instant? MetersFrom { get; init; }

    public static RowWindow For(
        BuildingConfig config, LearnedModel? learned, Instant slot, Carryover? previous, bool hasEvents = false)
    {
        var day = Duration.FromDays(1);
        var maxAge = Duration.FromMinutes(config.Control.MaxMeasurementAgeMinutes);
        var from = previous?.BeliefFor(config, learned, slot)?.Time ?? slot - Observer.History;

        // Back to yesterday's values, whose rows may be a day older still; on to the row that ends the last step's.
        return new RowWindow(
            from - day * 2,
            slot + Duration.Max(config.Step * config.Model.HorizonSteps, Outlook.Longest) + day,
            from - Duration.Max(maxAge, config.Step * 2),
            slot + Slots.ReadingGrace)
        {
            MetersFrom = hasEvents || config.Tariff?.DemandCharges.Count > 0
                ? Instant.Min(MonthPeaks.UnreadFrom(config, slot, previous?.Peaks),
                    slot - (learned?.Power?.OtherKwByShape is null ? day * 2 : config.Step * 2))
                : null,
        };
    }
}
