using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Clock;

/// <summary>The names of months and weekdays in many languages, which the build takes from .NET's culture data.</summary>
internal static class CalendarNames
{
    private const int ShortestMonth = 3;

    private static readonly List<string[]> Lists = Load();

    /// <summary>Programs cut names to different lengths, so every beginning counts that only one month has.</summary>
    private static readonly Dictionary<string, int> Months = Lists
        .Where(list => list[0].Contains("Month", StringComparison.Ordinal))
        .SelectMany(list => list.Select((name, month) => (Name: Spelling.Fold(name), Month: month)).Skip(1))
        .Append((Name: "mrz", Month: 3)) // Windows' German
        .SelectMany(full => Enumerable.Range(ShortestMonth, Math.Max(0, full.Name.Length - ShortestMonth + 1))
            .Select(length => (Name: full.Name[..length], full.Month, IsWhole: length == full.Name.Length)))
        .GroupBy(start => start.Name)
        .Select(alike => alike.Any(start => start.IsWhole) ? [.. alike.Where(start => start.IsWhole)] : alike.ToList())
        .Where(alike => alike.TrueForAll(start => start.Month == alike[0].Month))
        .ToDictionary(alike => alike[0].Name, alike => alike[0].Month);

    private static readonly HashSet<string> Weekdays =
    [
        .. Lists.Where(list => list[0].Contains("Day", StringComparison.Ordinal))
            .SelectMany(list => list.Skip(1).SelectMany(name => name.Split('-'))).Select(Spelling.Fold),
    ];

    /// <returns>From 1 to 12; null for a word that is no month, or is two in different languages.</returns>
    public static int? Month(string word) => Months.TryGetValue(Spelling.Fold(word), out var month) ? month : null;

    public static bool IsWeekday(string word) => Weekdays.Contains(Spelling.Fold(word));

    /// <summary>Each line is the name of one of a culture's lists, and then its entries.</summary>
    private static List<string[]> Load()
    {
        using var reader = new StreamReader(typeof(CalendarNames).Assembly.GetManifestResourceStream("calendar-names.txt")!);
        return [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];
    }
}
