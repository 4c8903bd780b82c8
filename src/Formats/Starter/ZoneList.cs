using System.Text.RegularExpressions;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;

namespace HvacCloud.Formats.Starter;

/// <summary>What a box schedule says of one zone.</summary>
/// <param name="Values">By the key that each has in building.json, in its unit there.</param>
internal sealed record ListedZone(long Line, string Id, string? Ahu, IReadOnlyDictionary<string, double> Values)
{
    /// <summary>Null where the schedule does not say.</summary>
    public bool? HasReheat { get; init; }

    public Fuel? ReheatFuel { get; init; }

    /// <summary>Whether it has no facade.</summary>
    public bool IsCore { get; init; }

    public bool IsInSquareFeet { get; init; }
}

/// <summary>Reads a list of zones with their areas and design flows, as box schedules are laid out.</summary>
internal static partial class ZoneList
{
    /// <param name="units">For columns that state none.</param>
    public static IReadOnlyList<ListedZone> Read(InputText text, Action<string> warn, params IReadOnlyList<string> units)
    {
        var columns = new ZoneColumns(text, units);
        var (zones, notes) = SortRows(columns, warn);
        var (table, traits) = (columns.Table, new ZoneTraits(columns, zones, notes));
        if (columns.Others.Except(traits.Used).Select(at => table.Header[at]).ToList() is [_, ..] unused)
            warn($"{text.Place}: no value is taken from these columns: {Spelling.List(unused)}.");

        var numbers = new NumberCells(table, [.. columns.Values.Select(column => column.At).Order()]);
        return zones.ConvertAll(record => new ListedZone(
            record.Line,
            CsvText.Unguard(record[columns.Id]),
            columns.Ahu is { } ahu && record[ahu].Length > 0 ? CsvText.Unguard(record[ahu]) : null,
            ReadValues(columns, record, numbers))
        {
            HasReheat = traits.HasReheat(record),
            ReheatFuel = traits.ReheatFuel(record),
            IsCore = traits.IsCore(record),
            IsInSquareFeet = columns.Values.Exists(column => column.Field.Key == ZoneHeadings.Area && column.Unit != Unit.Own),
        });
    }

    /// <summary>Tells the zones from the floors' headings, sums and notes between them and below.</summary>
    private static (List<CsvRecord> Zones, List<CsvRecord> Notes) SortRows(ZoneColumns columns, Action<string> warn)
    {
        var (table, zones, notes, isInNotes) = (columns.Table, new List<CsvRecord>(), new List<CsvRecord>(), false);
        foreach (var record in table.RecordsAndNotes.Select(record => WithoutNoteMarks(record, columns)))
        {
            var filled = record.Cells.Where(cell => cell.Length > 0).ToList();
            var hasSize = columns.Values.Exists(column => IsNeeded(column) && Numbers.Parse(record[column.At]) is not null);
            isInNotes = !hasSize && (isInNotes || NoteStart().IsMatch(filled[0]));
            var isSum = Sum().IsMatch(Spelling.Words(record[columns.Id].Length > 0 ? record[columns.Id] : filled[0]));
            if (isSum || isInNotes || (!hasSize && (filled.Count == 1 || record[columns.Id].Length == 0)))
                notes.Add(record);
            else
                zones.Add(table.WithinHeader(record));
            if (Math.Max(zones.Count, notes.Count) > Limits.Zones)
                throw table.HeaderError($"there are more zones than the limit of {Limits.Zones:N0}.");
        }

        if (notes.Count > 0)
        {
            warn($"{table.Place}, line {notes[0].Line}: these rows are taken for notes or sums, and not for zones: "
                + $"{Spelling.List(notes.Select(note => note.Cells.First(cell => cell.Length > 0)))}.");
        }

        return zones.Count > 0 ? (zones, notes) : throw table.HeaderError("there are no zones under the header.");
    }

    /// <summary>A value may refer to a note under the table, as "500 (1)" and "500*" do.</summary>
    private static CsvRecord WithoutNoteMarks(CsvRecord record, ZoneColumns columns) => record with
    {
        Cells =
        [
            .. record.Cells.Select((cell, at) =>
                columns.Values.Exists(column => column.At == at) ? NoteMark().Replace(cell, "") : cell),
        ],
    };

    private static Dictionary<string, double> ReadValues(ZoneColumns columns, CsvRecord record, NumberCells numbers)
    {
        var values = new Dictionary<string, double>();
        foreach (var column in columns.Values)
        {
            var ((at, field, unit, isShare), isNeeded) = (column, IsNeeded(column));
            if (States.IsMissing(record[at]) && !isNeeded)
                continue;
            var value = numbers.Read(record, at, isShare ? Measure.Percentage : field.Measure, unit, field.Usual) ?? double.NaN;
            values[field.Key] = (isNeeded ? value > 0 : double.IsFinite(value)) ? value : throw new InputException(
                columns.Table.Place,
                record.Line,
                $"{Spelling.Quote(columns.Table.Header[at])} is {Spelling.Quote(record[at])}, "
                + $"but must be a number{(isNeeded ? " above 0" : "")}.");
        }

        foreach (var (_, field, _, _) in columns.Values.Where(column => column.IsShare && values.ContainsKey(column.Field.Key)))
            values[field.Key] = Math.Round(values[field.Key] / 100 * values[ZoneHeadings.MaxFlow], 10);
        return values;
    }

    private static bool IsNeeded(ZoneColumn column) => column.Field.Key is ZoneHeadings.Area or ZoneHeadings.MaxFlow;

    [GeneratedRegex(
        @"^(#|\*|\(?[0-9]{1,2}[.)]\s)|^\w*\s?(notes?|remarks?|comments?|legend|source|hinweise?)\b", RegexOptions.IgnoreCase)]
    private static partial Regex NoteStart();

    [GeneratedRegex(
        @"(?<=[0-9])\s?([*†‡]{1,3}|[(\[]((see )?notes? ?)?[0-9]{1,2}(, ?[0-9]{1,2}){0,5}[)\]])$", RegexOptions.IgnoreCase)]
    private static partial Regex NoteMark();

    [GeneratedRegex(@"(^| )(sub)?totals?$|^(sub ?)?totals? (for|level|floor|ahu)\b|^grand total|^(sum|summe|gesamt)$")]
    private static partial Regex Sum();
}
