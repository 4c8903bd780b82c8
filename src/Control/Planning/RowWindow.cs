using HvacCloud.Control.Data;
using HvacCloud.Control.Sensors;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>The rows that a slot's plan can depend on, bounds included: what the service has to read from its store.</summary>
internal sealed record RowWindow(Instant ForecastsFrom, Instant ForecastsTo, Instant ReadingsFrom, Instant ReadingsTo)
{
    public static RowWindow For(BuildingConfig config, Instant slot, Carryover? previous)
    {
        var day = Duration.FromDays(1);
        var maxAge = Duration.FromMinutes(config.Control.MaxMeasurementAgeMinutes);
        var from = previous?.BeliefFor(config, slot)?.Time ?? slot - Observer.History;

        // Back to yesterday's values, whose rows may be a day older still; on to the row that ends the horizon's last one.
        return new RowWindow(
            from - day * 2,
            slot + config.Step * config.Model.HorizonSteps + day,
            from - Duration.Max(maxAge, config.Step * 2),
            slot + Slots.ReadingGrace);
    }
}
