using System.Text.RegularExpressions;
using HvacCloud.Formats;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Cli.Commands.Gateway;

/// <summary>Reads a point map for the gateway, which has setpoints and their limits beside the columns of an import's.</summary>
internal sealed partial class GatewayMap(string place, long line)
{
    private static readonly string[] Columns = [.. PointMap.Header, "min", "max"];

    /// <summary>A line without a quantity is a point that is not wanted.</summary>
    public static IReadOnlyList<MapPoint> Read(InputText text)
    {
        var table = CsvTable.Find(text, (row, _) => !Columns[..3].Except(row.Select(Spelling.Fold)).Any())
            ?? throw new InputException(text.Place, 1, $"a point map needs the header {string.Join(',', PointMap.Header)}.");
        var names = table.Header.Select(Spelling.Fold)
            .Select(name => name switch { "units" => "unit", "minimum" => "min", "maximum" => "max", _ => name })
            .ToList();
        if (names.FindIndex(name => name is ['m', 'i', 'n', _, ..] or ['m', 'a', 'x', _, ..]) is >= 0 and var unread)
            throw table.HeaderError($"limits under {Spelling.Quote(table.Header[unread])} would not hold. Head them min or max.");
        string[] Cells(CsvRecord record) => [.. Columns.Select(name => names.IndexOf(name) is >= 0 and var at ? record[at] : "")];

        var map = table.Records.Select(record => new GatewayMap(text.Place, record.Line).Read(Cells(record))).OfType<MapPoint>()
            .ToList();
        var byIsRead = map.ToLookup(point => point.Quantity is Measurement);
        RefuseRepeats(byIsRead[false], point => point.Address, text.Place, "writes to this point");
        RefuseRepeats(byIsRead[true], point => (point.Equipment, point.Quantity), text.Place, "reads this quantity");
        return map.Count > 0 ? map : throw table.HeaderError("no line of the map has a quantity, so there is nothing to do.");
    }

    private static void RefuseRepeats<TKey>(IEnumerable<MapPoint> points, Func<MapPoint, TKey> key, string place, string does)
    {
        if (points.GroupBy(key).FirstOrDefault(alike => alike.Count() > 1)?.ToList() is [var first, var second, ..])
            throw new InputException(place, second.Line, $"line {first.Line} already {does}.");
    }

    private static PointUnit? Named(string name, Unit? unit) => unit is null ? null : new(name, unit.Scale, unit.Zero);

    private InputException Error(string cause) => new(place, line, cause);

    private MapPoint? Read(string[] cells)
    {
        var (point, equipment, quantityName, unitName) =
            (CsvText.Unguard(cells[0]), CsvText.Unguard(cells[1]), cells[2], cells[3]);
        if (quantityName.Length == 0)
            return null;

        var address = ReadAddress(point);
        var (quantity, measure, implied) = ReadQuantity(quantityName);
        if (quantity.Of is EquipmentKind.Zone && equipment.Length == 0)
            throw Error($"{quantity.Name} is a zone's, so 'equipment' must name one.");
        if (quantity is not Measurement && address is BacnetAddress { Object.IsInput: true })
            throw Error($"{quantity.Name} is written, and an input cannot be. Its reading is a column, such as 'temp_c'.");
        if (quantity is Setpoint && measure != Measure.State && address is BacnetAddress { Object.IsAnalog: false })
            throw Error($"{quantity.Name} needs an analog object.");

        var stated = quantity is Heartbeat ? null : ReadUnit(unitName, quantity, measure, implied);
        var unit = stated
            ?? (measure == Measure.State && address is BacnetAddress { Object.IsMultiState: true }
                ? new PointUnit("on=2 off=1", 1, 1) : null)
            ?? Named(implied == Unit.Own ? Quantities.OwnUnitOf(measure) : quantityName, implied)!;
        return new(line, address, quantity.Of is EquipmentKind.Site ? "" : equipment, quantity, unit,
            name => Named(name, Units.Find(measure, name)))
        {
            IsUnitStated = stated is not null || implied != Unit.Own || quantity is Heartbeat,
            Limits = ReadLimits(cells[4], cells[5], quantity, measure, unitName),
        };
    }

    private PointAddress ReadAddress(string point)
    {
        try
        {
            return PointAddress.Parse(point);
        }
        catch (FormatException exception)
        {
            throw Error($"the point {Spelling.Quote(point)} {exception.Message}");
        }
    }

    /// <summary>
    /// A column is forgiven its spelling, and a setpoint is not: flow_kg_s is read and flowKgS is written, and nothing is
    /// written on a guess.
    /// </summary>
    private (Quantity, Measure, Unit Implied) ReadQuantity(string name)
    {
        if (Setpoint.All.FirstOrDefault(setpoint => setpoint.Name == name) is { } written)
            return (written, Quantities.MeasureOf(written), Unit.Own);
        if (new Heartbeat() is var heartbeat && Spelling.Fold(name) == heartbeat.Name)
            return (heartbeat, Measure.People, Unit.Own);

        var columns = TableSchema.All.SelectMany(table => table.Columns).ToList();
        var known = columns.Select(column => column.Name).Concat(Setpoint.All.Select(setpoint => setpoint.Name))
            .Append(heartbeat.Name);
        var (read, implied) = ColumnNames.Match(name, columns)
            ?? throw Error($"the quantity {Spelling.Quote(name)} is unknown. {Spelling.Suggest(name, known)}");
        var alike = Setpoint.All.FirstOrDefault(setpoint => setpoint.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return alike is not null
            ? throw Error($"write '{read.Name}' to read the point, or '{alike.Name}' to write to it.")
            : (Quantities.Of(read), read.Measure, implied);
    }

    /// <returns>Null where the map leaves it to the device.</returns>
    private PointUnit? ReadUnit(string name, Quantity quantity, Measure measure, Unit implied)
    {
        if (name.Length == 0 || (name.Split('/', '-') is [var one, var other] && States.Parse(one) + States.Parse(other) == 1))
            return null;
        if (measure == Measure.State && NumberedStates().Match(name) is { Success: true } states
            && Numbers.ParsePlain(states.Groups["on"].Value) is { } on
            && Numbers.ParsePlain(states.Groups["off"].Value) is { } off
            && on != off)
        {
            return new(name, 1 / (on - off), off);
        }

        return Numbers.ParsePlain(name.Replace(',', '.')) is > 0 and { } factor
            ? new($"× {name}", implied.Scale * factor, implied.Zero / factor)
            : Named(name, Units.Find(measure, name))
                ?? throw Error($"the unit {Spelling.Quote(name)} is not one for {quantity.Name}. Use {Units.Examples(measure)}.");
    }

    private ValueRange ReadLimits(string min, string max, Quantity quantity, Measure measure, string unitName)
    {
        double? Read(string cell) => cell.Length == 0 ? null
            : quantity is not Setpoint ? throw Error("only a setpoint has a min or a max.")
            : Numbers.Parse(cell) switch
            {
                { IsAmbiguous: true } when cell.Contains(',') => throw Error($"{Spelling.Quote(cell)} can be read in two ways."),
                { Unit: not ("" or "°") and var own }
                    when Units.Find(measure, own) is not { } unit || unit != Units.Find(measure, unitName) =>
                    throw Error($"the limit {Spelling.Quote(cell)} must be in the unit that the line's 'unit' names."),
                { } number => number.Under(DecimalMark.Point),
                null => throw Error($"the limit {Spelling.Quote(cell)} is no number."),
            };

        var limits = new ValueRange(Read(min) ?? double.NegativeInfinity, Read(max) ?? double.PositiveInfinity);
        return limits.Least <= limits.Most ? limits : throw Error("min is above max.");
    }

    [GeneratedRegex(@"^on ?= ?(?<on>[0-9]{1,4}) +off ?= ?(?<off>[0-9]{1,4})$", RegexOptions.IgnoreCase)]
    private static partial Regex NumberedStates();
}
