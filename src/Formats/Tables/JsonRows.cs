using System.Text.Json;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Tables;

/// <summary>Reads any of a building's tables from a JSON array of objects, with camelCase or snake_case names.</summary>
internal sealed class JsonRows
{
    private readonly TableSchema schema;
    private readonly KeyLookup keys;
    private readonly RowCollector rows;
    private readonly Dictionary<string, Field> fields = [];
    private readonly StampParser stamps = new();

    private JsonRows(string place, TableSchema schema, BuildingConfig config, Action<string>? warn) =>
        (this.schema, keys, rows) = (schema, new(schema, config), new(place, schema, config.TimeZone, warn));

    /// <inheritdoc cref="TableReader.Read(Stream, string, TableSchema, BuildingConfig, Action{string})"/>
    public static IReadOnlyList<Row> Read(
        Stream stream, string place, TableSchema schema, BuildingConfig config, Action<string>? warn = null)
    {
        var reader = new JsonRows(place, schema, config, warn);
        var document = JsonParser.Parse(InputText.From(stream, place), reader.Add);
        if (document.Kind != JsonValueKind.Array)
            throw document.Expected("a list of rows in [ ]");

        var unused = reader.fields.Where(field => field.Value is { IsTime: false, IsKey: false, Match: null }).ToList();
        if (unused.Count > 0)
            warn?.Invoke($"{place}: these names are not used: {Spelling.List(unused.Select(field => field.Key))}.");
        return reader.rows.Finish();
    }

    /// <summary>Writes rows as a JSON array, with camelCase names and without the values that they do not hold.</summary>
    public static void Write(Utf8JsonWriter writer, IEnumerable<Row> rows, TableSchema schema)
    {
        var names = schema.Columns.Select(NameOf).ToArray();
        writer.WriteStartArray();
        foreach (var row in rows)
        {
            writer.WriteStartObject();
            writer.WriteString(TableSchema.TimeColumn, ProductJson.Encode(row.Time));
            if (schema.KeyColumn is { } key)
                writer.WriteString(key, row.Key);
            foreach (var column in schema.Columns)
            {
                // JSON has no NaN, so a reading that was no number is left out too.
                if (row[column] is { } value && double.IsFinite(value))
                    writer.WriteNumber(names[column.Index], value);
            }

            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    /// <summary>A column's name in JSON: flow_kg_s is flowKgS.</summary>
    public static string NameOf(Column column) =>
        string.Concat(column.Name.Split('_').Select((word, i) => i == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..]));

    private void Add(JsonItem row)
    {
        if (row.Kind != JsonValueKind.Object)
            throw row.Error("each row must be an object in { }.");
        var (time, key, values) = ((string?)null, (string?)null, new double?[schema.Columns.Count]);
        foreach (var member in row.Children.Where(member => member.Kind != JsonValueKind.Null))
        {
            var field = FieldOf(member, row);
            if (field.IsTime)
                time ??= member.Text;
            else if (field.IsKey)
                key ??= member.Text;
            else if (field.Match is var (column, unit))
                values[column.Index] = values[column.Index] is null ? Value(member, column, unit) : throw Twice(member, column);
        }

        var stamp = stamps.Read(time ?? "") ?? throw row.Error(Times.NotATime(time ?? ""));
        rows.Add(row.Line, stamp, keys.Find(key ?? "", row.Place, row.Line), values);
    }

    private Field FieldOf(JsonItem member, JsonItem row)
    {
        var name = member.Name;
        if (fields.TryGetValue(name, out var known))
            return known;
        var field = new Field(
            TimeColumns.IsTimeName(name)
                && (name == TableSchema.TimeColumn || ZoneNames.In(name, StampParser.LastYear, null) is null),
            ColumnNames.IsKey(name, schema.KeyColumn),
            ColumnNames.Match(name, schema.Columns));
        if (field is { IsTime: false, IsKey: false, Match: null } && ColumnNames.Objection(name, schema.Columns) is not null)
        {
            var present = row.Children.Select(other => ColumnNames.Match(other.Name, schema.Columns)?.Column).OfType<Column>();
            if (ColumnNames.Objection(name, schema.Columns.Except(present)) is { } objection)
                throw member.Error(objection);
        }

        return fields.Count < Limits.Columns
            ? fields[name] = field
            : throw member.Error($"the rows have more names than the limit of {Limits.Columns}.");
    }

    private double? Value(JsonItem member, Column column, Unit unit)
    {
        if (member is { Kind: JsonValueKind.String, Text: "" })
            return null;
        var value = Numbers.ParsePlain(member.Text) ?? (column.Measure == Measure.State ? States.Parse(member.Text) : null);
        return rows.Check(column, unit.Convert(value ?? double.NaN), member.Text, member.Line);
    }

    private static InputException Twice(JsonItem member, Column column) => member.Error($"the row gives {column.Name} twice.");

    /// <summary>What a name stands for.</summary>
    private sealed record Field(bool IsTime, bool IsKey, ColumnInUnit? Match);
}
