using System.Text;
using System.Text.RegularExpressions;
using Diacritics.Extensions;
using Quickenshtein;

namespace HvacCloud.Formats.Text;

/// <summary>Compares names as people type them, and shows them safely in a message.</summary>
internal static partial class Spelling
{
    private const int LongestShown = 60;
    private const int LongestCompared = 100;

    /// <summary>A name's letters and digits in lower case, so that "Temp (°F)", "temp_f" and "tempF" are one name.</summary>
    public static string Fold(string name)
    {
        var folded = new StringBuilder(name.Length);
        foreach (var character in Unaccented(name))
        {
            _ = character switch
            {
                '%' => folded.Append("pct"),
                '¢' => folded.Append("ct"),
                '²' or '₂' => folded.Append('2'),
                '³' => folded.Append('3'),
                '℃' => folded.Append('c'),
                '℉' => folded.Append('f'),
                not 'º' when char.IsLetterOrDigit(character) => folded.Append(char.ToLowerInvariant(character)),
                _ => folded,
            };
        }

        return folded.ToString();
    }

    /// <summary>macOS writes "ü" as "u" and a loose accent, which looks the same and is another name.</summary>
    public static string Unaccented(string name) =>
        Ascii.IsValid(name) ? name : string.Concat(name.RemoveDiacritics().Where(letter => !IsLooseAccent(letter)));

    /// <summary>A name without what the eye cannot tell apart, or a keyboard may lack: its accents and odd spaces.</summary>
    public static string Look(string name) => Unaccented(name).Replace('\u00A0', ' ').Trim();

    public static bool IsLooseAccent(int character) => character is >= 0x300 and <= 0x36F;

    /// <summary>A name's words in lower case, with a space between: "HourEnding" and "hour_ending" are "hour ending".</summary>
    public static string Words(string name) =>
        string.Join(' ', Word().Matches(Unaccented(name)).Select(word => word.Value)).ToLowerInvariant();

    /// <summary>A user's text in quotes: cut short, and with its hidden characters spelled out.</summary>
    public static string Quote(string text)
    {
        var runes = text.EnumerateRunes().Take(LongestShown + 1).ToList();
        var shown = runes.Take(LongestShown).Select(rune => IsHidden(rune) ? $"\\u{rune.Value:x4}" : rune.ToString());
        return $"'{string.Concat(shown)}{(runes.Count > LongestShown ? "…" : "")}'";
    }

    /// <summary>The first few of some names, for a message.</summary>
    public static string List(IEnumerable<string> names, int most = 8)
    {
        var all = names.ToList();
        return string.Join(", ", all.Take(most).Select(Quote)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    /// <summary>A sentence that offers the nearest known name, to follow one that refuses a name.</summary>
    public static string Suggest(string name, IEnumerable<string> known) =>
        Nearest(name, known) is { } nearest ? $"Did you mean {Quote(nearest)}?" : "";

    public static string? Nearest(string name, IEnumerable<string> known) => known.MinBy(other => Distance(name, other));

    /// <summary>The fewest insertions, deletions and changes of letters between two names, whatever their case.</summary>
    public static int Distance(string first, string second) => Levenshtein.GetDistance(Comparable(first), Comparable(second));

    /// <summary>
    /// What a terminal acts on, and what makes two names differ that look the same: odd spaces and loose accents.
    /// </summary>
    private static bool IsHidden(Rune rune) => Rune.IsControl(rune) || (Rune.IsWhiteSpace(rune) && rune.Value != ' ')
        || IsLooseAccent(rune.Value) || rune.Value is 0x200B or 0xFEFF or (>= 0x202A and <= 0x202E);

    private static string Comparable(string name) => name[..Math.Min(name.Length, LongestCompared)].ToLowerInvariant();

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|[0-9]+")]
    private static partial Regex Word();
}
