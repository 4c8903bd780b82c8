using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Meters;

/// <summary>
/// Chooses among a Green Button download's series, and puts them in our units. The codes are those of NAESB's ESPI.
/// </summary>
internal static class GreenButton
{
    private const int NaturalGas = 7;
    private const int Reverse = 19;

    private static readonly Dictionary<long, string> UnitNames =
        new() { [72] = "Wh", [38] = "W", [169] = "therms", [119] = "ft3", [42] = "m3", [31] = "joules", [132] = "Btu" };

    public static Imported Read(InputText text, ImportOptions options)
    {
        var all = GreenButtonFeed.Read(text, options.Warn);
        var wanted = all.FindAll(series => series.Name.StartsWith(options.Column ?? "", StringComparison.OrdinalIgnoreCase));
        if (wanted.Count == 0)
            throw new InputException(
                text.Place, $"no series begins with {Spelling.Quote(options.Column!)}. There are {Names(all)}.");

        // The finest series of each meter is taken, and those that go on where it stops.
        var taken = new List<(GreenButtonSeries Series, Column Column, Measure Measure, string UnitName)>();
        var usable =
            from series in wanted
            let unitName = options.Unit ?? UnitNames.GetValueOrDefault(series.Type.Unit ?? 0, "")
            let measure = Units.Find(Measure.Power, unitName) is null ? Measure.Energy : Measure.Power
            where Units.Find(measure, unitName) is not null && series.Type.Commodity is null or <= 2 or NaturalGas
            where series.Type.FlowDirection != Reverse || options.Column is not null
            let isGas = series.Type.Commodity == NaturalGas || unitName == "therms" || Units.IsGasVolume(unitName)
            let column = options.Meter ?? (isGas ? MeterTable.GasKw : MeterTable.BuildingKw)
            orderby measure != Measure.Energy, series.Readings[0].Length
            select (Series: series, Column: column, measure, unitName);
        foreach (var one in usable)
        {
            if (!taken.Exists(other => other.Column == one.Column && other.Series.Overlaps(one.Series)))
                taken.Add(one);
        }

        if (wanted.Except(taken.Select(one => one.Series)).ToList() is [_, ..] unused)
        {
            options.Warn($"{text.Place}: these series are not used, since they are another meter's, exported, or in no "
                + $"known unit of energy: {Names(unused)}. --column chooses one, and --unit gives its unit.");
        }

        var rows = new MeterRows(text.Place, options.Zone ?? DateTimeZone.Utc, options.Warn);
        foreach (var (series, column, measure, unitName) in taken.OrderBy(one => one.Series.Readings[0].Start))
        {
            var scale = Units.Find(measure, unitName)!.Scale * Math.Pow(10, series.Type.PowerOfTen);
            var readings = series.Readings.ConvertAll(reading => reading with { Value = reading.Value * scale });
            var isRegister = series.Type.IsCumulative && measure == Measure.Energy
                && readings.Zip(readings.Skip(1)).All(pair => pair.First.Value <= pair.Second.Value);
            rows.Add(column, measure, unitName, isRegister ? MeterRows.Differences(readings) : readings);
        }

        return rows.Finish("as Unix time; each starts an interval whose length the file gives");
    }

    private static string Names(IEnumerable<GreenButtonSeries> series) => Spelling.List(series.Select(one => one.Name));
}
