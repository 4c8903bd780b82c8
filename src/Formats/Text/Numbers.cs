using System.Globalization;
using System.Text.RegularExpressions;

namespace HvacCloud.Formats.Text;

/// <summary>The values that a number may take, both ends included.</summary>
internal readonly record struct Bounds(double Least, double Most)
{
    public bool Contains(double value) => value >= Least && value <= Most;

    public override string ToString() => $"from {Numbers.Format(Least)} to {Numbers.Format(Most)}";
}

/// <summary>The character between a number's whole part and its fraction.</summary>
internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>A number as it was written, with its value under each decimal mark that can explain it.</summary>
/// <param name="Unit">Whatever followed the digits.</param>
internal readonly record struct WrittenNumber(double? WithPoint, double? WithComma, string Unit)
{
    /// <summary>True for such as "1,234", which is a thousand times more under one mark than under the other.</summary>
    public bool IsAmbiguous => WithPoint is { } point && WithComma is { } comma && point != comma;

    /// <summary>The mark that the writer must have used, where only one explains the number.</summary>
    public DecimalMark? Evidence => WithComma is null ? DecimalMark.Point : WithPoint is null ? DecimalMark.Comma : null;

    public double Under(DecimalMark mark) => (mark == DecimalMark.Point ? WithPoint ?? WithComma : WithComma ?? WithPoint)!.Value;
}

/// <summary>Reads numbers as people and spreadsheets write them, and writes them as programs read them.</summary>
internal static partial class Numbers
{
    private const int LongestNumber = 64;

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>A finite number with a decimal point and nothing else; null for any other text.</summary>
    public static double? ParsePlain(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    /// <summary>Takes either decimal mark, grouped thousands, a currency sign, an accountant's brackets and a unit.</summary>
    /// <returns>Null where the text is no finite number.</returns>
    public static WrittenNumber? Parse(string text)
    {
        if (ParsePlain(text) is { } plain)
            return new(plain, !text.Contains('.') ? plain : CouldBeGrouped(text) ? Math.Round(1000 * plain) : null, "");
        return text.Length > LongestNumber ? null : ParseDecorated(string.Concat(text.Trim().Select(Narrow)));
    }

    private static WrittenNumber? ParseDecorated(string text)
    {
        if (Decorated().Match(text) is not { Success: true } match)
            return null;

        var digits = match.Groups["digits"].Value;
        var (sign, exponent) = (match.Groups["minus"].Success ? "-" : "", match.Groups["exponent"].Value);
        double? Under(char mark, char group) =>
            Ungroup(digits, mark, group) is { } bare ? ParsePlain(sign + bare + exponent) : null;
        var number = new WrittenNumber(Under('.', ','), Under(',', '.'), match.Groups["unit"].Value);
        return number is { WithPoint: null, WithComma: null } ? null : number;
    }

    /// <summary>Whether a plain number's point could as well group thousands, as in "1.234".</summary>
    private static bool CouldBeGrouped(string text) =>
        text.AsSpan().Trim().TrimStart("+-") is { Length: >= 5 and <= 7 } and [not '0', .., '.', _, _, _] digits
        && !digits.ContainsAny('e', 'E');

    /// <summary>East Asian keyboards type full-width digits and signs.</summary>
    public static char Narrow(char character) => character is >= '！' and <= '～' ? (char)(character - '！' + '!') : character;

    /// <summary>The digits with a decimal point alone, or null where their groups are not thousands.</summary>
    private static string? Ungroup(string digits, char mark, char group)
    {
        var parts = digits.Split(mark);
        var groups = parts[0].Split(group, ' ', '\u00A0', '\u202F', '\u2009', '\'', '’');
        var wholeIsValid = groups.Length == 1
            || (groups[0] is { Length: >= 1 and <= 3 } and not ['0', ..] && groups.Skip(1).All(part => part.Length == 3));
        return !wholeIsValid || parts.Length > 2 ? null : string.Concat(groups) + (parts.Length == 2 ? "." + parts[1] : "");
    }

    [GeneratedRegex("""
        ^'? (?: (?<minus>(?<bracket>\()) | (?<minus>[-−–]) | \+ )? \s? (?:\p{Sc}\s?)? (?(minus)|(?<minus>[-−–])?)
        (?<digits> [.,]?[0-9] (?:[0-9.,'’\s]*[0-9])? [.,]? ) (?<exponent> [eE][-+]?[0-9]+ )?
        \s* (?<unit> [\p{L}\p{Sc}%°℃℉] [^{}()]*? )? (?(bracket)\)|(?(minus)|(?<minus>-)?))
        \s* (?i:[{(\[]\s*(?:ok|good)\s*[})\]])? $
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Decorated();
}
