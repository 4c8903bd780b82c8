using System.Text.RegularExpressions;

namespace HvacCloud.Formats.Text;

/// <summary>The words that building systems use for a point with two states, or with none.</summary>
internal static partial class States
{
    /// <summary>Whether a cell is one of the marks that exports use for "no value".</summary>
    public static bool IsMissing(string text) => !text.AsSpan().ContainsAnyInRange('0', '9') && Spelling.Fold(text)
        is "" or "nan" or "na" or "ne" or "nd" or "nv" or "m" or "null" or "nil" or "none" or "missing" or "unknown"
        or "undefined" or "unavailable" or "notavailable" or "nodata" or "novalue" or "noreading" or "dataloss"
        or "empty" or "keinedaten";

    /// <summary>Whether a cell of a status column condemns the value beside it.</summary>
    public static bool IsFault(string status) => Fault().IsMatch(status);

    /// <summary>The nines that loggers write where they have no value.</summary>
    public static bool IsFailureCode(string cell) =>
        cell.StartsWith('-') && Numbers.ParsePlain(cell) is -9999 or -99999 or -9999.9;

    /// <returns>1, 0, or null for any other text.</returns>
    public static double? Parse(string text) => Spelling.Fold(text.Replace("{ok}", "", StringComparison.Ordinal)) switch
    {
        "on" or "true" or "yes" or "y" or "active" or "run" or "running" or "start" or "enabled" or "occ" or "occupied"
            or "ein" or "wahr" or "ja" => 1,
        "off" or "false" or "no" or "n" or "inactive" or "stop" or "stopped" or "disabled" or "unocc" or "unoccupied"
            or "vacant" or "standby" or "aus" or "falsch" or "nein" => 0,
        _ => null,
    };

    [GeneratedRegex(
        @"(?<!no[ _-])\b(fault|down|stale|bad|null|disabled|unreliable|offline|error|failed|invalid|missing|suspect|uncertain)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Fault();
}
