using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing;

/// <summary>Utilities and markets often give a row to each day, and a column to each of its intervals.</summary>
internal static partial class DayRows
{
    private const int FewestIntervals = 23;

    /// <summary>The table with a row for each interval; or as it is, where it has that already.</summary>
    public static CsvTable Unfold(CsvTable table)
    {
        var header = table.Header;
        var all = Enumerable.Range(0, header.Count).ToList();
        var slots = all.FindAll(column => TimeColumns.IsClock(header[column]) || Numbered().IsMatch(header[column]));
        if (slots.Count < FewestIntervals || table.RecordsAndNotes.FirstOrDefault() is not { Cells: not null } first
            || first.Cells.Any(cell => StampParser.Parse(cell)?.Local.NanosecondOfDay > 0 && TimeColumns.IsDate(cell)))
            return table;

        // The day's total is no value of an interval.
        var kept = all.Except(slots)
            .Where(
                column => TimeColumns.SuggestsTime(header[column]) || Numbers.ParsePlain(first[column].Replace(',', '.')) is null)
            .ToList();
        var (name, times) = TimesOf(slots.ConvertAll(column => header[column]));
        var rows =
            from record in table.RecordsAndNotes
            from slot in slots.Zip(times)
            where record[slot.First].Length > 0
            select record with { Cells = [.. kept.Select(column => record[column]), slot.Second, record[slot.First]] };
        return new(table.Place, new(table.HeaderLine, [.. kept.Select(column => header[column]), name, "Value"]), rows, table);
    }

    private static (string Name, List<string> Times) TimesOf(List<string> headings)
    {
        const int LongestDayHours = 25;
        if (headings.TrueForAll(Numbered().IsMatch))
        {
            var numbers = headings.ConvertAll(heading => Numbered().Match(heading).Groups["number"].Value);
            return (headings.Count > LongestDayHours ? "Period" : "Hour", numbers);
        }

        static bool IsMidnight(string heading) => new StampParser().ReadClock(heading.Split('-', '–')[0]) is { Nanoseconds: 0 };
        return IsMidnight(headings[0])
            ? ("Time", headings)
            : ("Interval end", headings.ConvertAll(heading => IsMidnight(heading) ? "24:00" : heading));
    }

    [GeneratedRegex("^(he|h{1,2}|hour( ending)?|p|period)?[ _]?(?<number>[0-9]{1,2})$", RegexOptions.IgnoreCase)]
    private static partial Regex Numbered();
}
