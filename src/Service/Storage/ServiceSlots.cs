using HvacCloud.Control.Data;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>The one grid on which the service plans and stores, since its timer fires each half hour.</summary>
internal static class ServiceSlots
{
    public static Duration Step { get; } = Duration.FromMinutes(30);

    public static Instant Of(Instant time) => Slots.Of(time, Step);
}
