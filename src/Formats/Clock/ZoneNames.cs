using System.Text.RegularExpressions;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Clock;

/// <summary>A zone as a heading names it.</summary>
/// <param name="Otherwise">
/// What else the name may mean. "CST" heads logs that keep standard time all year, and also some that follow the wall clock.
/// </param>
internal sealed record NamedZone(DateTimeZone Zone, DateTimeZone? Otherwise = null);

/// <summary>The zones that names such as CDT, CET/CEST and "Pacific Time" stand for.</summary>
internal static partial class ZoneNames
{
    private static readonly Region[] Regions =
    [
        new("Europe/Berlin", 1, "CET", "CEST", "central european"), new("Europe/Berlin", 1, "MEZ", "MESZ"),
        new("Europe/Helsinki", 2, "EET", "EEST", "eastern european"), new("Europe/Lisbon", 0, "WET", "WEST", "western european"),
        new("Europe/London", 0, "GMT", "BST", "uk"),
        new("Australia/Sydney", 10, "AEST", "AEDT", "australian eastern|aus eastern|aet"),
        new("Pacific/Auckland", 12, "NZST", "NZDT", "new zealand|nzt"),
        new("America/New_York", -5, "EST", "EDT", "eastern|et|ept"), new("America/Chicago", -6, "CST", "CDT", "central|ct|cpt"),
        new("America/Denver", -7, "MST", "MDT", "mountain|mt|mpt"),
        new("America/Los_Angeles", -8, "PST", "PDT", "pacific|pt|ppt"),
        new("America/Anchorage", -9, "AKST", "AKDT", "alaska"), new("Pacific/Honolulu", -10, "HST"),
        new("Asia/Singapore", 8, "SGT"), new("Asia/Hong_Kong", 8, "HKT"), new("Australia/Perth", 8, "AWST"),
        new("Asia/Tokyo", 9, "JST"), new("Asia/Seoul", 9, "KST"), new("UTC", 0, "UTC"),
    ];

    /// <summary>The zone of a name that follows a time, where an abbreviation means exactly its offset.</summary>
    /// <param name="own">It has the first say, since CST is one thing in Chicago and another in Shanghai.</param>
    public static DateTimeZone? AfterTime(string name, int year, DateTimeZone? own) =>
        OffsetOf(name, year, own) is { } offset ? DateTimeZone.ForOffset(offset) : In(name, year, own)?.Zone;

    /// <summary>The zone that a heading or a note names, in any of the usual ways.</summary>
    /// <param name="own">The building's, which "local standard time" refers to.</param>
    public static NamedZone? In(string text, int year, DateTimeZone? own)
    {
        var zones = DateTimeZoneProviders.Tzdb;
        if (IanaName().Matches(text).Select(name => zones.GetZoneOrNull(name.Value)).FirstOrDefault(zone => zone is not null)
            is { } iana)
            return new(iana);

        var words = $" {Spelling.Words(text)} ";
        bool Says(string? name) => name is not null && words.Contains($" {name} ", StringComparison.OrdinalIgnoreCase);
        var written = NamedOffset().Match(StampParser.Plain(text));
        var sign = written.Groups["offset"].Value.Replace(" ", "", StringComparison.Ordinal);
        foreach (var region in Regions)
        {
            var isNamed = region.Names.Split('|').Any(Says);
            var (isStandard, isSummer) = (Says(region.Standard) || (isNamed && Says("standard")), Says(region.Summer));
            if (!isNamed && !isSummer && (!isStandard || region.Hours == 0 && region.Standard != "WET"))
                continue;
            var wall = own is not null && OwnOffset(region.Standard, year, own) is not null ? own : zones[region.Id];
            if (isStandard == isSummer)
                return new(wall);

            // Europe says CET of its summer too.
            var fixedZone = DateTimeZone.ForOffset(OffsetOf(isSummer ? region.Summer! : region.Standard, year, own)!.Value);
            return region.Id.StartsWith("Europe", StringComparison.Ordinal) && sign.Length == 0
                ? new(wall, fixedZone)
                : new(fixedZone, wall);
        }

        if (written.Success)
        {
            // Windows calls a wall clock "(UTC+01:00) Amsterdam, Berlin".
            var city = text.StartsWith('(') ? zones.Ids.FirstOrDefault(id => id.Contains('/') && Says(id.Split('/')[^1])) : null;
            return city is not null && !city.StartsWith("Etc", StringComparison.Ordinal) ? new(zones[city])
                : (sign.Length == 0 ? Offset.Zero : StampParser.ParseOffset(sign)) is { } offset
                    ? new(DateTimeZone.ForOffset(offset))
                    : null;
        }

        return own is not null && (Says("lst") || Says("standard time")) ? new(StandardTimeOf(own, year)) : null;
    }

    /// <summary>Whether a text speaks of UTC, so that not finding a zone in it is a mistake.</summary>
    public static bool MentionsUtc(string text) => NamedOffset().IsMatch(text);

    public static DateTimeZone StandardTimeOf(DateTimeZone zone, int year) =>
        DateTimeZone.ForOffset(IntervalsAround(year, zone).Min(interval => interval.WallOffset));

    private static Offset? OffsetOf(string abbreviation, int year, DateTimeZone? own) => OwnOffset(abbreviation, year, own)
        ?? Regions.Where(region => abbreviation == region.Standard || abbreviation == region.Summer)
            .Select(region => (Offset?)Offset.FromHours(region.Hours + (abbreviation == region.Summer ? 1 : 0)))
            .FirstOrDefault();

    private static Offset? OwnOffset(string abbreviation, int year, DateTimeZone? own) =>
        own is null ? null : IntervalsAround(year, own).FirstOrDefault(interval => interval.Name == abbreviation)?.WallOffset;

    private static IEnumerable<NodaTime.TimeZones.ZoneInterval> IntervalsAround(int year, DateTimeZone zone) =>
        zone.GetZoneIntervals(Instant.FromUtc(year, 1, 1, 0, 0), Instant.FromUtc(year + 1, 1, 1, 0, 0));

    [GeneratedRegex(@"(?:UTC|GMT)\s?(?<offset>[-+]\s?[0-9:]+)?", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NamedOffset();

    [GeneratedRegex(@"[A-Z][A-Za-z]+(?:/[A-Z][\w+-]+){1,2}")]
    private static partial Regex IanaName();

    /// <param name="Hours">Standard time's offset.</param>
    /// <param name="Names">What the wall clock is called, with bars between.</param>
    private sealed record Region(string Id, int Hours, string Standard, string? Summer = null, string Names = "-");
}
