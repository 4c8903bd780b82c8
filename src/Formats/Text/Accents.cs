using System.Text;

namespace HvacCloud.Formats.Text;

/// <summary>
/// macOS writes "ü" as "u" and a loose accent, which looks the same and is another name. The program runs without ICU, and so
/// without <see cref="string.Normalize()"/>; this covers the letters of European languages.
/// </summary>
internal static class Accents
{
    private static readonly (char Accent, string Bare, string Joined)[] Letters =
    [
        ('\u0300', "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ('\u0301', "AEIOUYaeiouyCcLlNnRrSsZz", "ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹź"),
        ('\u0302', "AEIOUaeiouCcGgHhJjSsWwYy", "ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ"),
        ('\u0303', "ANOanoIiUu", "ÃÑÕãñõĨĩŨũ"),
        ('\u0304', "AaEeIiOoUu", "ĀāĒēĪīŌōŪū"),
        ('\u0306', "AaEeGgIiOoUu", "ĂăĔĕĞğĬĭŎŏŬŭ"),
        ('\u0307', "CcEeGgIZz", "ĊċĖėĠġİŻż"),
        ('\u0308', "AEIOUaeiouyY", "ÄËÏÖÜäëïöüÿŸ"),
        ('\u030A', "AaUu", "ÅåŮů"),
        ('\u030B', "OoUu", "ŐőŰű"),
        ('\u030C', "CcDdEeLlNnRrSsTtZz", "ČčĎďĚěĽľŇňŘřŠšŤťŽž"),
        ('\u0326', "SsTt", "ȘșȚț"),
        ('\u0327', "CcGgKkLlNnRrSsTt", "ÇçĢģĶķĻļŅņŖŗŞşŢţ"),
        ('\u0328', "AaEeIiUu", "ĄąĘęĮįŲų"),
    ];

    /// <summary>The text with each loose accent joined to its letter.</summary>
    public static string Join(string text)
    {
        if (Ascii.IsValid(text))
            return text;

        var joined = new StringBuilder(text);
        foreach (var (accent, bare, accented) in Letters.Where(letters => text.Contains(letters.Accent)))
        {
            for (var i = 0; i < bare.Length; i++)
                joined.Replace($"{bare[i]}{accent}", $"{accented[i]}");
        }

        return joined.ToString();
    }
}
