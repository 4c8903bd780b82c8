namespace HvacCloud.Formats.Text;

/// <summary>The words that building systems use for a point with two states.</summary>
internal static class States
{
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
