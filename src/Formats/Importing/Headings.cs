using System.Text.RegularExpressions;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing;

/// <summary>Finds the unit in a heading that another program wrote.</summary>
internal static partial class Headings
{
    private const int LongestHeading = 300;
    private const int MostWordsInUnit = 3;

    /// <summary>
    /// The unit in "Value (°F)", "Temp, °F (S/N: 1)", "DE [€/MWh] hourly" or "temp_in__degC", as it is spelled there.
    /// </summary>
    public static string? UnitName(string heading, Measure measure) => heading.Length > LongestHeading
        ? null
        : Candidates(heading).FirstOrDefault(name => Spelling.Fold(name).Length > 0 && Units.Find(measure, name) is not null);

    public static Unit? UnitOf(string heading, Measure measure) =>
        UnitName(heading, measure) is { } name ? Units.Find(measure, name) : null;

    /// <summary>The heading up to its first bracket or comma.</summary>
    public static string Bare(string heading) => heading.Split('(', '[', ',')[0].Trim();

    private static IEnumerable<string> Candidates(string heading)
    {
        var parts = heading.Split(['(', ')', '[', ']', ','], StringSplitOptions.TrimEntries);
        foreach (var part in parts.Skip(1))
            yield return part;

        // A name's last words. A lone letter or digit is more often a room's than a unit, unless a word says otherwise.
        var words = Word().Matches(parts[0]).Select(match => match.Value).ToArray();
        for (var count = Math.Min(MostWordsInUnit, words.Length - 1); count > 0; count--)
        {
            var ending = string.Join('_', words[^count..]);
            if (!LoneCharacter().IsMatch(ending) || Quantity().IsMatch(words[^2])
                || parts[0].Contains("__", StringComparison.Ordinal))
                yield return ending;
        }
    }

    /// <summary>Also within a name such as outdoorTempF, but not within kWh, MWh or degC.</summary>
    [GeneratedRegex(@"[^\s_/.-]+?(?:(?<=\p{Ll}{3})(?<!deg)(?=\p{Lu})|(?![^\s_/.-]))")]
    private static partial Regex Word();

    [GeneratedRegex("^(?:[A-Za-z]|[0-9_]+)$")]
    private static partial Regex LoneCharacter();

    [GeneratedRegex("temp|deg|power|gain|heat", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Quantity();
}
