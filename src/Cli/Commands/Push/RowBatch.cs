using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Cli.Commands.Push;

/// <summary>
/// As many of a table's rows as one request should carry: far below the limit on its size, and quick to send again.
/// </summary>
internal sealed record RowBatch(TableSchema Table, IReadOnlyList<Row> Rows)
{
    private const int MostCharacters = 2_000_000;
    private const int CharactersBesideKey = 100;

    /// <summary>
    /// The measurements come last: they are what makes the timer plan a building, and its forecasts must be there by then.
    /// </summary>
    public static IEnumerable<RowBatch> Split(BuildingTables tables) =>
        from table in TableSchema.All.OrderBy(table => table == MeasurementTable.Schema)
        where tables[table].Count > 0
        let rowCharacters = CharactersBesideKey + tables[table].Max(row => row.Key.Length)
        from rows in tables[table].OrderBy(row => row.Time).Chunk(Math.Max(1, MostCharacters / rowCharacters))
        select new RowBatch(table, rows);

    public string ToCsv(Duration shift)
    {
        using var csv = new StringWriter();
        TableWriter.Write(csv, Table, [.. Rows.Select(row => row with { Time = row.Time + shift })], DateTimeZone.Utc);
        return csv.ToString();
    }
}
