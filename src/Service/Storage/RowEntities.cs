using System.Globalization;
using Azure.Data.Tables;
using HvacCloud.Control.Data;
using HvacCloud.Formats.Tables;
using NodaTime;
using NodaTime.Text;

namespace HvacCloud.Service.Storage;

/// <summary>A row, and the number under which its zone, AHU or source is stored.</summary>
internal readonly record struct NumberedRow(int Number, Instant Time, double?[] Values);

/// <summary>
/// How rows lie in a building's table. A partition is one UTC day of one table, an entity is one instant of up to 32 zones, and a
/// property is one cell: "temp_c_17" is the temperature of zone number 17. So the table service itself merges a row by column,
/// and a slot reads a few dozen entities where it would read a thousand rows.
/// </summary>
internal static class RowEntities
{
    // Leaves room, in an entity's 252 properties, for a table to grow to six columns.
    private const int RowsPerEntity = 32;

    // Stands for a row that has a time and a key, and no value.
    private const string Blank = "blank";

    private static readonly InstantPattern TimeKey = InstantPattern.CreateWithInvariantCulture("uuuuMMdd'T'HHmmss'.'fffffffff");

    public static string PartitionOf(TableSchema table, Instant time) => $"{table.Name}-{StorageNames.Day.Format(time)}";

    /// <summary>The partition that says on which days each of a forecast's cells has a value.</summary>
    public static string DaysOf(TableSchema table) => $"days-{table.Name}";

    /// <summary>Sorts before every row key of that instant, and after every earlier one.</summary>
    public static string RowKeyBefore(Instant time) => TimeKey.Format(time);

    /// <summary>
    /// The entities that hold some rows, in the order of their keys. Of two values for one cell, the later stands.
    /// </summary>
    public static IEnumerable<TableEntity> Pack(TableSchema table, IEnumerable<NumberedRow> rows)
    {
        foreach (var group in rows.GroupBy(row => (row.Time, Group: row.Number / RowsPerEntity)).OrderBy(group => group.Key))
        {
            var (time, number) = group.Key;
            var entity = EntityTable.NewEntity(PartitionOf(table, time), $"{RowKeyBefore(time)}-{number:D6}");
            foreach (var row in group)
            {
                foreach (var column in table.Columns.Where(column => row.Values[column.Index] is not null))
                    entity[$"{column.Name}_{row.Number}"] = Cell(row.Values[column.Index]!.Value);
                if (Array.TrueForAll(row.Values, value => value is null))
                    entity[$"{Blank}_{row.Number}"] = true;
            }

            yield return entity;
        }
    }

    /// <summary>The entities of <see cref="DaysOf"/> for some rows: rows too, one a day, with a 1 for any value.</summary>
    public static IEnumerable<TableEntity> PackDays(TableSchema table, IEnumerable<NumberedRow> rows)
    {
        var days =
            from row in rows
            group row.Values by (row.Number, Midnight: Slots.Of(row.Time, Duration.FromDays(1))) into day
            let marks = table.Columns.Select(column => day.Any(values => values[column.Index] is not null) ? 1 : (double?)null)
            select new NumberedRow(day.Key.Number, day.Key.Midnight, [.. marks]);
        foreach (var entity in Pack(table, days))
        {
            entity.PartitionKey = DaysOf(table);
            yield return entity;
        }
    }

    /// <summary>An entity's rows, in the order of their numbers.</summary>
    public static IEnumerable<NumberedRow> Unpack(TableSchema table, TableEntity entity)
    {
        var time = TimeKey.Parse(entity.RowKey[..entity.RowKey.LastIndexOf('-')]).Value;
        var rows = new SortedDictionary<int, double?[]>();
        foreach (var (property, cell) in entity)
        {
            var split = property.LastIndexOf('_');
            if (split < 0 || !int.TryParse(property.AsSpan(split + 1), CultureInfo.InvariantCulture, out var number))
                continue;

            if (!rows.TryGetValue(number, out var values))
                rows[number] = values = new double?[table.Columns.Count];
            if (table.Columns.FirstOrDefault(column => property.AsSpan(0, split).SequenceEqual(column.Name)) is { } held)
                values[held.Index] = double.Parse((string)cell, CultureInfo.InvariantCulture);
        }

        return rows.Select(row => new NumberedRow(row.Key, time, row.Value));
    }

    // As text, a number comes back bit for bit, NaN included, and travels without a second property to name its type.
    private static string Cell(double value) => value.ToString("R", CultureInfo.InvariantCulture);
}
