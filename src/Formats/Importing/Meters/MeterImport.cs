using System.Text.RegularExpressions;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Meters;

/// <summary>Reads a utility's or a submeter's intervals: Green Button XML, or a table of energy or of power.</summary>
internal static partial class MeterImport
{
    /// <summary>A count that never falls, and is this many times its largest step, is a register's.</summary>
    private const double RegisterOverStep = 100;
    private const int FewestToTellARegister = 8;

    /// <summary>With fewer readings, the count has to be this many times its largest step.</summary>
    private const double ShortRegisterOverStep = 1000;

    private static readonly Measure[] Measures = [Measure.Energy, Measure.Power];

    public static Imported Read(InputText text, ImportOptions options) =>
        text.LooksLikeXml ? GreenButton.Read(text, options) : ReadTable(ExportTable.Open(text, options), options);

    private static Imported ReadTable(ExportTable export, ImportOptions options)
    {
        var columns = Choose(export, options);
        if (export.Numeric.Except(columns.Select(column => column.Position)).ToList() is [_, ..] unused)
            options.Warn($"{export.Place}: these columns are not used: {export.Names(unused)}. --column chooses another.");

        var (ends, zone) = (export.Time.EndIntervals(), options.Zone ?? export.Time.Cells.Zone ?? DateTimeZone.Utc);
        var intervals = SeriesRows.Read(export, MeterTable.Schema, columns, options.Warn).WithLengths(ends).ToList();
        var rows = new MeterRows(export.Place, zone, options.Warn);
        foreach (var (position, column, measure, _) in columns)
        {
            List<MeterReading> readings =
            [
                .. from interval in intervals
                   where interval.Row[column] is not null
                   select new MeterReading(interval.Row.Time, interval.Length, interval.Row[column]!.Value),
            ];
            if (measure == Measure.Energy && IsRegister(export.Header[position], readings))
            {
                options.Warn($"{export.Place}: {export.Names([position])} only counts up, so its differences are used.");
                readings = MeterRows.Differences(readings);
            }
            else if (ends)
            {
                readings = readings.ConvertAll(reading => reading with { Start = reading.Start - reading.Length });
            }

            rows.Add(column, measure, options.Unit ?? StatedUnit(export, position) ?? "", readings);
        }

        export.Time.DoubtStarts(intervals[0].Row.Time, intervals[0].Length, intervals[^1].Row.Time);
        return rows.Finish($"{export.Time.Describe(ends)}; the first interval is {intervals[0].Length.TotalMinutes:G6} minutes");
    }

    /// <summary>At most one column for each of the folder's meters.</summary>
    private static List<ChosenColumn> Choose(ExportTable export, ImportOptions options)
    {
        ChosenColumn Chosen(int position)
        {
            var (heading, stated) = (Spelling.Fold(export.Header[position]), StatedUnit(export, position));
            var unit = options.Unit ?? stated ?? "";
            var isGas = GasName().IsMatch(heading + Spelling.Fold(unit)) || Units.IsGasVolume(unit);
            var meter = isGas ? MeterTable.GasKw
                : heading.Contains("hvac", StringComparison.Ordinal) ? MeterTable.HvacKw
                : MeterTable.BuildingKw;
            return ChosenColumn.Of(export, position, options.Meter ?? meter, stated, Measures);
        }

        if (options.Column is { } name)
            return [Chosen(export.Named(name))];

        var live =
            export.Others.Where(position => ColumnNames.Match(export.Header[position], [MeterTable.Live]) is not null).Take(1);
        var numeric = export.Numeric.Except(live).Except(export.Matching(AsideName())).ToList();
        var candidates = new[]
        {
            numeric.FindAll(position => HeadedUnit(export.Header[position]) is not null),
            [.. numeric.Intersect(export.Matching(UsageName()))],
            numeric,
        }.FirstOrDefault(found => found.Count > 0, []);

        // Beside an interval's energy, its power is usually a peak within it.
        var best = candidates.Select(Chosen).GroupBy(column => column.Column)
            .Select(alike => alike.GroupBy(column => column.Measure).MaxBy(kind => kind.Key == Measure.Energy)!.ToList())
            .ToList();
        var states = live.Select(at => new ChosenColumn(at, MeterTable.Live, Measure.State, Unit.Own));
        return best.Count > 0 && best.TrueForAll(alike => alike.Count == 1)
            ? [.. best.Select(alike => alike[0]), .. states]
            : throw export.Table.HeaderError(
                $"it is not clear which column is the meter's. Choose with --column among {export.Names(export.Others)}.");
    }

    private static string? StatedUnit(ExportTable export, int position) =>
        HeadedUnit(export.Header[position]) ?? export.StatedUnit(position, Measures);

    /// <summary>Utilities put the unit anywhere: "kWh Delivered", "Usage (real energy in kilowatt-hours)".</summary>
    private static string? HeadedUnit(string heading) =>
        Measures.Select(measure => Headings.UnitName(heading, measure)).OfType<string>()
            .Concat(heading.Split([' ', '(', ')', '[', ']', ',']).Concat(heading.Split([' ', '_', '-', '(', ')', '[', ']', ',']))
                .Where(word => word.Length > 1))
            .FirstOrDefault(word => Measures.Any(measure => Units.Find(measure, word) is not null));

    private static bool IsRegister(string heading, List<MeterReading> readings)
    {
        var steps = readings.Zip(readings.Skip(1), (earlier, later) => later.Value - earlier.Value).ToList();
        var overStep = steps.Count >= FewestToTellARegister ? RegisterOverStep : ShortRegisterOverStep;
        return RegisterName().IsMatch(Spelling.Fold(heading))
            || (steps.Count > 1 && steps.TrueForAll(step => step >= 0)
                && 2 * steps.Count(step => step > 0) > steps.Count && readings[^1].Value > overStep * steps.Max());
    }

    [GeneratedRegex("usage|consum|import|deliver|demand|load|energy|power|read|value|quantity|verbrauch|wert|leistung")]
    private static partial Regex UsageName();

    /// <summary>What stands beside the energy that was bought.</summary>
    [GeneratedRegex("export|receiv|generat|solar|produc|einspeis|cost|price|charge|var|temp|factor|account|number|^(meter)?id$")]
    private static partial Regex AsideName();

    [GeneratedRegex("gas|therms?$|thm$|dth$")]
    private static partial Regex GasName();

    [GeneratedRegex("cumulat|register|totali[sz]er|zahlerstand|zaehlerstand")]
    private static partial Regex RegisterName();
}
