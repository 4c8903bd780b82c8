using NodaTime;

namespace HvacCloud.Formats.Clock;

/// <summary>The offsets that names such as CDT stand for.</summary>
internal static class ZoneAbbreviations
{
    /// <summary>The building's own zone has the first say, since CST is one thing in Chicago and another in Shanghai.</summary>
    public static Offset? Find(string abbreviation, LocalDateTime time, DateTimeZone? zone)
    {
        var (around, year) = (time.InUtc().ToInstant(), Duration.FromDays(366));
        var own = zone?.GetZoneIntervals(around - year, around + year).FirstOrDefault(interval => interval.Name == abbreviation);
        return own?.WallOffset ?? (UsualHours(abbreviation) is { } hours ? Offset.FromHours(hours) : null);
    }

    private static int? UsualHours(string abbreviation) => abbreviation switch
    {
        "HST" => -10,
        "AKST" => -9,
        "PST" or "AKDT" => -8,
        "MST" or "PDT" => -7,
        "CST" or "MDT" => -6,
        "EST" or "CDT" => -5,
        "EDT" => -4,
        "Z" or "UTC" or "GMT" or "WET" => 0,
        "CET" or "MEZ" or "WEST" or "BST" => 1,
        "CEST" or "MESZ" or "EET" => 2,
        "EEST" => 3,
        "SGT" or "HKT" or "AWST" => 8,
        "JST" or "KST" => 9,
        "AEST" => 10,
        "AEDT" => 11,
        "NZST" => 12,
        "NZDT" => 13,
        _ => null,
    };
}
