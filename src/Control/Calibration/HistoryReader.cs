using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Sensors;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Calibration;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Calibration;

/// <summary>Lays a folder's past on the grid of its steps.</summary>
internal sealed class HistoryReader
{
    /// <summary>A season. The sun's part in the gains changes with the next, and more days would only cost time.</summary>
    private static readonly Duration LongestPeriod = Duration.FromDays(90);

    private readonly BuildingData data;
    private readonly List<PlanWarning> warnings;
    private readonly Screening screening;
    private readonly Instant[] starts;
    private readonly Calendar[] calendars;

    /// <exception cref="InputException">There are no measurements.</exception>
    public HistoryReader(BuildingData data, List<PlanWarning> warnings)
    {
        (this.data, this.warnings, screening) = (data, warnings, new Screening(data, warnings));
        if (data.Measurements is not { First: { } first, Last: { } last })
            throw new InputException(
                MeasurementTable.Schema.FileName, "it has no rows. Calibration needs at least two days of them.");
        if (last - first > LongestPeriod)
            warnings.Add(new("period-shortened", null, $"Only the newest {LongestPeriod.Days} days of measurements are used."));

        var step = data.Config.Step;
        (From, To) = (Slots.Of(Instant.Max(first, last - LongestPeriod), step), Slots.Of(last, step));
        starts = [.. Enumerable.Range(0, Slots.Between(From, To, step)).Select(index => From + step * index)];
        calendars = Array.ConvertAll(starts, start => Calendar.Of(data.Config, start));
    }

    public Instant From { get; }

    public Instant To { get; }

    public History Read()
    {
        var model = data.Config.Model;
        double[][] fanOn = [.. model.Ahus.Select((_, ahu) => Means(screening.OfAhu(ahu, AhuTable.FanOn, new(0, 1))))];
        return new History(
            ReadOutdoor(),
            Given(data.Site[0, SiteTable.OutdoorCo2Ppm], _ => Air.DefaultOutdoorCo2Ppm),
            [.. model.Ahus.Select(ReadAhu)],
            [.. model.Zones.Select((zone, index) => ReadZone(zone, index, fanOn[zone.Ahu]))]);
    }

    private double[] ReadOutdoor()
    {
        var tempC = Means(screening.Outdoor());
        if (tempC.Count(double.IsNaN) is > 0 and var missing && missing < tempC.Length)
            warnings.Add(new(
                "outdoor-temp-gaps", null, $"{missing} of {tempC.Length} steps have no outdoor temperature. They are left out."));
        return tempC;
    }

    private AhuHistory ReadAhu(Ahu ahu, int index)
    {
        var supply = screening.OfAhu(index, AhuTable.SupplyTempC, new(0, 70));
        var damper = screening.OfAhu(index, AhuTable.OutdoorAirFraction, new(0, 1));
        if (supply.IsEmpty)
        {
            warnings.Add(new("supply-temp-assumed", null,
                $"AHU {Spelling.Quote(ahu.Id)} has no supply_temp_c in ahus.csv, so its {ahu.SupplyTempC} °C is assumed."));
        }

        var isFixed = ahu.MinOutdoorAirFraction == ahu.MaxOutdoorAirFraction;
        return new AhuHistory(
            supply.IsEmpty ? Constant(ahu.SupplyTempC) : Means(supply),
            damper.IsEmpty && isFixed ? Constant(ahu.MinOutdoorAirFraction) : Means(damper));
    }

    private ZoneHistory ReadZone(Zone zone, int index, double[] fanOn)
    {
        var (flow, reheat) = (screening.Flow(index), screening.Reheat(index));
        if (reheat.IsEmpty && zone.MaxReheatKw > 0)
        {
            warnings.Add(new("reheat-assumed", zone.Id,
                $"Zone {Spelling.Quote(zone.Id)} has no measured reheat_kw, so any reheat that it used counts among its gains."));
        }

        return new ZoneHistory(
            States(screening.Readings(index, Quantity.Temperature)),
            zone.Co2Sensor ? States(screening.Readings(index, Quantity.Co2)) : [.. Constant(double.NaN), double.NaN],

            // Boxes report a little flow while their fan stands still.
            flow is null || flow.IsEmpty ? Constant(double.NaN) : [.. Means(flow).Zip(fanOn, (kgS, on) => on == 0 ? 0 : kgS)],
            reheat.IsEmpty ? Constant(0) : Means(reheat),
            Given(data.Zones[index, ZoneTable.Occupants], step => (zone.DesignOccupants ?? 0) * OccupiedShare(step)),
            Given(data.Zones[index, ZoneTable.GainKw], _ => double.NaN),
            [.. starts.Select((_, step) => OccupiedShare(step))]);
    }

    /// <summary>Without a schedule a building counts as always in use, as it does in a plan.</summary>
    private double OccupiedShare(int step) => calendars[step].OccupiedShare ?? 1;

    private double[] Given(Series rows, Func<int, double> otherwise) =>
        [.. starts.Select((start, step) => rows.Mean(new TickRange(start, data.Config.Step)) ?? otherwise(step))];

    private double[] Means(Log log) => Array.ConvertAll(starts, log.MeanFrom);

    private double[] States(Log log) => [.. starts.Append(To).Select(log.StateAt)];

    private double[] Constant(double value) => [.. starts.Select(_ => value)];
}
