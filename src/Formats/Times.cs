using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Text;
using NodaTime;
using NodaTime.Text;

namespace HvacCloud.Formats;

/// <summary>Reads and writes single times, and finds time zones.</summary>
internal static class Times
{
    private static readonly OffsetDateTimePattern WithOffset =
        OffsetDateTimePattern.CreateWithInvariantCulture("uuuu'-'MM'-'dd'T'HH':'mm':'ss;FFFFFFFFFo<m>");

    /// <summary>A time in any of the usual spellings. One without an offset is on the wall clock of the zone.</summary>
    /// <exception cref="InputException">The text is no time, or could be two.</exception>
    public static Instant Parse(string text, DateTimeZone zone, string place) =>
        new Timeline(place, zone)
            .Resolve([(StampParser.Parse(text) ?? throw new InputException(place, NotATime(text)), null)])[0];

    /// <summary>ISO 8601 on the zone's wall clock, with its offset.</summary>
    public static string Format(Instant time, DateTimeZone zone)
    {
        // Some zones' old offsets have seconds, which ISO 8601 cannot write.
        var offset = zone.GetUtcOffset(time);
        return WithOffset.Format(time.WithOffset(offset.Seconds % 60 == 0 ? offset : Offset.Zero));
    }

    public static string Format(LocalDateTime time) => LocalDateTimePattern.GeneralIso.Format(time);

    public static string Format(LocalDate date) => LocalDatePattern.Iso.Format(date);

    /// <summary>The zone with an IANA name, in any letter case.</summary>
    public static DateTimeZone FindZone(string name, string place, long? line = null)
    {
        var zones = DateTimeZoneProviders.Tzdb;
        if (zones.GetZoneOrNull(name) is { } zone)
            return zone;
        var nearest = zones.Ids.FirstOrDefault(id => id.EndsWith("/" + name, StringComparison.OrdinalIgnoreCase))
            ?? Spelling.Nearest(name, zones.Ids)!;
        return nearest.Equals(name, StringComparison.OrdinalIgnoreCase)
            ? zones[nearest]
            : throw new InputException(place, line, $"the time zone {Spelling.Quote(name)} is no IANA name, such as "
                + $"'America/Chicago'. Did you mean '{nearest}'?");
    }

    public static string NotATime(string text) => string.IsNullOrWhiteSpace(text)
        ? "the time is missing."
        : $"{Spelling.Quote(text)} is not a date and time of the years {StampParser.FirstYear} to {StampParser.LastYear}. "
            + "Write it as 2026-03-02T14:30:00+01:00.";
}
