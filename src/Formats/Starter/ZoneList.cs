using System.Text.RegularExpressions;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Starter;

/// <summary>What a box schedule says of one zone.</summary>
/// <param name="Values">By the key that each has in building.json, in its unit there.</param>
internal sealed record ListedZone(long Line, string Id, string? Ahu, IReadOnlyDictionary<string, double> Values);

/// <summary>Reads a list of zones with their areas and design flows, under the headings that box schedules use.</summary>
internal static partial class ZoneList
{
    public const string Area = "floorAreaM2";
    public const string MaxFlow = "maxFlowKgS";
    public const string Height = "ceilingHeightM";

    private static readonly Field[] Fields =
    [
        new(Area, Measure.Area, "(floor|zone|room)?area"),
        new(MaxFlow, Measure.AirFlow, "(design|max(imum)?|cooling|peak|supply)*(air)?(flow|(?=cfm))(rate|max|design)?"),
        new("minFlowKgS", Measure.AirFlow, "min(imum)?(air)?(flow|(?=cfm))(rate)?|(air)?flowmin"),
        new("maxReheatKw", Measure.Power, "(max)?reheat(capacity)?"),
        new("designOccupants", Measure.People, "(design)?(occupants|occupancy|people)"),
        new(Height, Measure.Length, "(ceiling)?height"),
        new("minTempC", Measure.Temperature, "mintemp"),
        new("maxTempC", Measure.Temperature, "maxtemp"),
        new("maxCo2Ppm", Measure.Concentration, "maxco2"),
        new("occupiedGainKw", Measure.Power, "occupiedgain"),
        new("unoccupiedGainKw", Measure.Power, "unoccupiedgain"),
        new("co2Sensor", Measure.State, "(has)?co2sensor"),
        new("controlled", Measure.State, "controlled"),
        new("maxDischargeTempC", Measure.Temperature, "maxdischargetemp"),
        Exact("airMassKg"),
        Exact("heatCapacityKjPerK"),
        Exact("envelopeResistanceKPerKw"),
        Exact("outdoorAirLsPerPerson"),
        Exact("outdoorAirLsPerM2"),
    ];

    public static IReadOnlyList<ListedZone> Read(InputText text, Action<string> warn)
    {
        var table = CsvTable.Find(text, (row, _) => row.Any(IsId) && row.Any(name => FieldOf(name) is not null))
            ?? throw new InputException(text.Place, 1, "a zone list needs a header such as zone,area_m2,max_flow_cfm.");
        table = WithUnitRow(table);
        var header = table.Header.ToList();
        var id = header.FindIndex(name => Spelling.Fold(name) is "zone" or "id" or "zoneid");
        id = id >= 0 ? id : header.FindIndex(IsId);
        var ahu = header.FindIndex(name => Spelling.Fold(name) is "ahu" or "ahuid" or "airhandler" or "servedby" or "system");
        var columns = FindColumns(table);
        var positions = columns.ConvertAll(column => column.At);
        if (header.Where((name, at) => name != "" && at != id && at != ahu && !positions.Contains(at)).ToList() is [_, ..] unused)
            warn($"{text.Place}: these columns are not used: {Spelling.List(unused)}.");

        var numbers = new NumberCells(table, positions);
        return ZoneRecords(table, id, warn).ConvertAll(record => new ListedZone(
            record.Line,
            CsvText.Unguard(record[id]),
            ahu >= 0 && record[ahu].Length > 0 ? CsvText.Unguard(record[ahu]) : null,
            ReadValues(table, record, columns, numbers)));
    }

    /// <summary>A schedule often has its units in a row of their own, which completes the headings that name none.</summary>
    private static CsvTable WithUnitRow(CsvTable table)
    {
        if (table.Records.Take(1).ToList() is not [var first])
            return table;

        var columns = table.Header.Select((name, at) => (Named: FieldOf(name), Cell: first[at])).ToList();
        Unit? UnitOf(int at, string? name) =>
            columns[at].Named is var (field, _) && name is { Length: > 0 } ? Units.Find(field.Measure, name) : null;
        bool Disagrees(int at) =>
            UnitOf(at, columns[at].Named?.UnitName) is { } headed && UnitOf(at, first[at]) is { } below && headed != below;

        var area = columns.FindIndex(column => column.Named?.Field.Key == Area);
        if (area < 0 || UnitOf(area, first[area]) is null || Enumerable.Range(0, columns.Count).Any(Disagrees))
            return table;

        string[] units = [.. columns.Select(column => column.Named?.UnitName == "" ? column.Cell : "")];
        return table.WithSubheadings([first with { Cells = units }]);
    }

    private static List<CsvRecord> ZoneRecords(CsvTable table, int idColumn, Action<string> warn)
    {
        var records = table.Records.Take(Limits.Zones + 2).ToList();
        if (records is [_, .., var last] && Spelling.Fold(last[idColumn]) is "total" or "totals" or "sum")
        {
            warn($"{table.Place}, line {last.Line}: this row is taken for a sum, not a zone.");
            records.Remove(last);
        }

        return records.Count switch
        {
            0 => throw table.HeaderError("there are no zones under the header."),
            > Limits.Zones => throw table.HeaderError($"there are more zones than the limit of {Limits.Zones:N0}."),
            _ => records,
        };
    }

    private static List<(int At, Field Field, Unit Unit)> FindColumns(CsvTable table)
    {
        var columns = new List<(int At, Field Field, Unit Unit)>();
        foreach (var (at, name) in table.Header.Index())
        {
            if (FieldOf(name) is not var (field, unitName))
                continue;
            if (columns.Exists(column => column.Field == field))
                throw table.HeaderError($"{Spelling.Quote(name)} is the second column for {field.Key}. Remove one.");
            columns.Add((at, field, Units.Find(field.Measure, unitName) ?? throw table.HeaderError(
                $"the column {Spelling.Quote(name)} names no known unit. End it with {Units.Examples(field.Measure)}.")));
        }

        if (!columns.Exists(column => column.Field.Key == Area))
            throw table.HeaderError("there is no column of areas, such as 'area_m2' or 'area_ft2'.");
        if (!columns.Exists(column => column.Field.Key == MaxFlow))
            throw table.HeaderError("there is no column of design flows, such as 'max_flow_kg_s' or 'max_flow_cfm'.");
        return columns;
    }

    private static Dictionary<string, double> ReadValues(
        CsvTable table, CsvRecord record, List<(int At, Field Field, Unit Unit)> columns, NumberCells numbers)
    {
        var values = new Dictionary<string, double>();
        foreach (var (at, field, unit) in columns)
        {
            var isNeeded = field.Key is Area or MaxFlow;
            if (States.IsMissing(record[at]) && !isNeeded)
                continue;
            var value = numbers.Read(record, at, field.Measure, unit) ?? double.NaN;
            values[field.Key] = (isNeeded ? value > 0 : double.IsFinite(value)) ? value : throw new InputException(
                table.Place,
                record.Line,
                $"{Spelling.Quote(table.Header[at])} is {Spelling.Quote(record[at])}, "
                + $"but must be a number{(isNeeded ? " above 0" : "")}.");
        }

        return values;
    }

    /// <summary>
    /// The field that a heading names, and the rest of the heading, which is a known unit, nothing, or in brackets.
    /// </summary>
    private static (Field Field, string UnitName)? FieldOf(string heading)
    {
        var (folded, bare) = (Spelling.Fold(heading), Spelling.Fold(Headings.Bare(heading)));
        if (folded is "cfmmin" or "cfmmax" or "cfmdesign")
            folded = folded["cfm".Length..] + "cfm";
        foreach (var field in Fields)
        {
            if (field.Stem.Match(folded) is { Success: true, Length: var length }
                && (length == bare.Length || Units.Find(field.Measure, folded[length..]) is not null))
            {
                return (field, folded[length..]);
            }
        }

        return null;
    }

    private static bool IsId(string heading) => IdName().IsMatch(Spelling.Fold(heading));

    /// <summary>A field whose one unit is part of its name; like a head count, it takes no other.</summary>
    private static Field Exact(string key) => new(key, Measure.People, Spelling.Fold(key));

    [GeneratedRegex("^((zone|room|box|vav|vavbox|space|terminal)(id|name|tag|no|number)?|id|name|tag|mark)$")]
    private static partial Regex IdName();

    private sealed record Field(string Key, Measure Measure, string Pattern)
    {
        public Regex Stem { get; } = new($"^(?:{Pattern})");
    }
}
