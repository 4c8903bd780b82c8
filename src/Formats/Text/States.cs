namespace HvacCloud.Formats.Text;

/// <summary>The words that building systems use for a point with two states, or with none.</summary>
internal static class States
{
    /// <summary>Whether a cell is one of the marks that exports use for "no value".</summary>
    public static bool IsMissing(string text) =>
        Spelling.Fold(text) is "" or "nan" or "na" or "ne" or "null" or "none" or "missing" or "unknown" or "unavailable";

    /// <returns>1, 0, or null for any other text.</returns>
    public static double? Parse(string text) => Spelling.Fold(text.Replace("{ok}", "", StringComparison.Ordinal)) switch
    {
        "on" or "true" or "yes" or "y" or "active" or "run" or "running" or "start" or "enabled" or "occ" or "occupied"
            or "ein" or "wahr" => 1,
        "off" or "false" or "no" or "n" or "inactive" or "stop" or "stopped" or "disabled" or "unocc" or "unoccupied"
            or "vacant" or "standby" or "aus" or "falsch" => 0,
        _ => null,
    };
}
