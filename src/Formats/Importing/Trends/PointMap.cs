using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;

namespace HvacCloud.Formats.Importing.Trends;

/// <summary>One line of a point map: which point goes into which column, for which zone or AHU.</summary>
/// <param name="StatedUnit">Null where the map leaves the unit to the export's heading.</param>
/// <param name="ImpliedUnit">The unit that the quantity's name carries, for where neither says.</param>
internal sealed record MapEntry(
    long Line, string Point, TableSchema Table, Column Column, string Key, Unit? StatedUnit, Unit ImpliedUnit);

/// <summary>A point of an export, with the line of the map that takes it.</summary>
internal sealed record MappedPoint(TrendPoint Source, MapEntry Entry, Unit Unit);

/// <summary>Says what the points of trend exports are. It is CSV: point, equipment, quantity and unit.</summary>
internal sealed record PointMap(string Place, IReadOnlyList<MapEntry> Entries)
{
    public static readonly string[] Header = ["point", "equipment", "quantity", "unit"];

    /// <summary>Reads a map. A line without a quantity is a point that is not wanted.</summary>
    /// <param name="building">Where there is one, the equipment must be its own.</param>
    public static PointMap Read(InputText text, BuildingConfig? building)
    {
        var table = CsvTable.Find(text, (row, _) => !Header[..3].Except(row.Select(Spelling.Fold)).Any())
            ?? throw new InputException(text.Place, 1, $"a point map needs the header {string.Join(',', Header)}.");
        var names = table.Header.Select(name => Spelling.Fold(name) is "units" ? "unit" : Spelling.Fold(name)).ToList();
        string[] Cells(CsvRecord record) => [.. Header.Select(name => names.IndexOf(name) is >= 0 and var at ? record[at] : "")];

        var entries =
            table.Records.Select(record => ReadEntry(Cells(record), text.Place, record.Line)).OfType<MapEntry>().ToList();
        return entries.Count == 0
            ? throw table.HeaderError("no line of the map has a quantity, so there is nothing to import.")
            : new(text.Place, WithKeys(entries, building, text.Place));
    }

    /// <summary>Finds each line's points. A name may fit several, as a column's does in each month's file.</summary>
    public IReadOnlyList<MappedPoint> Match(IReadOnlyList<TrendFile> files, Action<string> warn)
    {
        var named = files.SelectMany(file => file.Points).SelectMany(point => point.Names.Select(name => (name, point))).ToList();
        var exactly = named.ToLookup(pair => pair.name, pair => pair.point);
        var loosely =
            named.ToLookup(pair => Spelling.Look(pair.name), pair => pair.point, StringComparer.OrdinalIgnoreCase);
        var mapped = new List<MappedPoint>();
        var unmatched = new List<string>();
        foreach (var entry in Entries)
        {
            var fitting = exactly.Contains(entry.Point) ? exactly[entry.Point] : loosely[Spelling.Look(entry.Point)];
            var points = fitting.Distinct().ToList();
            RefuseSeveralColumns(entry, points);
            mapped.AddRange(points.Select(point => new MappedPoint(point, entry, UnitOf(point, entry, warn))));
            if (points.Count == 0)
                unmatched.Add(entry.Point);
        }

        if (unmatched.Count == 0)
            return mapped;
        var known = files.SelectMany(file => file.Points).Select(point => point.FullName);
        var cause = $"no export has values for {Spelling.List(unmatched)}. {Spelling.Suggest(unmatched[0], known)}";
        warn(mapped.Count > 0 ? $"{Place}: {cause}" : throw new InputException(Place, Entries[0].Line, cause));
        return mapped;
    }

    private static MapEntry? ReadEntry(string[] cells, string place, long line)
    {
        var (point, equipment, quantity, unitName) = (CsvText.Unguard(cells[0]), cells[1], cells[2], cells[3]);
        if (quantity.Length == 0)
            return null;
        if (point.Length == 0)
            throw new InputException(place, line, "the line names no point.");
        var columns = TableSchema.All.SelectMany(schema => schema.Columns).ToList();
        var (column, implied) = ColumnNames.Match(quantity, columns) ?? throw new InputException(
            place, line, $"the quantity {Spelling.Quote(quantity)} is unknown. {ColumnNames.Suggest(quantity, columns)}");
        var stated = unitName.Length == 0 || IsStatePair(unitName)
            ? null
            : ReadUnit(unitName, column, implied) ?? throw new InputException(place, line,
                $"the unit {Spelling.Quote(unitName)} is not one for {column.Name}. Use {Units.Examples(column.Measure)}.");
        var table = TableSchema.All.First(schema => schema.Columns.Contains(column));
        return table.KeyColumn == "zone" && equipment.Length == 0
            ? throw new InputException(place, line, $"{column.Name} is a zone's, so 'equipment' must name one.")
            : new(line, point, table, column, table.KeyColumn is null ? "" : equipment, stated, implied);
    }

    /// <summary>A unit by its name, or a factor, which turns a damper's or a valve's position into a flow or a power.</summary>
    private static Unit? ReadUnit(string name, Column column, Unit implied) =>
        Numbers.ParsePlain(name.Replace(',', '.')) is > 0 and { } factor
            ? implied with { Scale = implied.Scale * factor, Zero = implied.Zero / factor }
            : Units.Find(column.Measure, name);

    /// <summary>Such as "Occ/Unocc".</summary>
    private static bool IsStatePair(string unit) =>
        unit.Split('/', '-') is [var on, var off] && States.Parse(on) + States.Parse(off) == 1;

    private static List<MapEntry> WithKeys(List<MapEntry> entries, BuildingConfig? building, string place)
    {
        if (building is null)
            return entries.ConvertAll(entry => entry with { Key = CsvText.Unguard(entry.Key) });

        // A building whose one AHU was never given a name takes whatever one AHU the map speaks of.
        var isAnyAhu = building.Model.Ahus is [{ Id: Ahu.DefaultId }]
            && entries.Where(entry => entry.Table == AhuTable.Schema).DistinctBy(entry => entry.Key).Count() == 1;
        var keys = TableSchema.All.ToDictionary(schema => schema, schema => new KeyLookup(schema, building));
        return entries.ConvertAll(entry => entry with
        {
            Key = keys[entry.Table].FindCell(isAnyAhu && entry.Table == AhuTable.Schema ? "" : entry.Key, place, entry.Line),
        });
    }

    private void RefuseSeveralColumns(MapEntry entry, List<TrendPoint> points)
    {
        // Several labels under one column's name are sources of one quantity; anything else in one file is a mix-up.
        static bool AreSources(IGrouping<TrendFile, TrendPoint> file) => !file.Key.LabelsAreEquipment
            && file.All(point => point.Column == file.First().Column && point.LocalName != point.Label);
        if (points.GroupBy(point => point.File).FirstOrDefault(file => file.Count() > 1 && !AreSources(file)) is { } mixed)
        {
            throw new InputException(Place, entry.Line, $"{Spelling.Quote(entry.Point)} fits several points. "
                + $"Name one of {Spelling.List(mixed.Select(point => point.FullName))}.");
        }
    }

    private Unit UnitOf(TrendPoint point, MapEntry entry, Action<string> warn)
    {
        var measure = entry.Column.Measure;
        var headed = Headings.UnitOf(point.Heading, measure) ?? Headings.UnitOf(point.Label, measure);
        if (entry.StatedUnit is { } stated && headed is not null && headed != stated)
        {
            warn($"{Place}, line {entry.Line}: the unit is not that of the heading {Spelling.Quote(point.Heading)}. "
                + "The map's is used.");
        }

        return entry.StatedUnit ?? headed ?? entry.ImpliedUnit;
    }
}
