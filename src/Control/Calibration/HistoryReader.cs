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
    /// <summary>A sensor that is wrong for longer in a day has a fault, and not a glitch.</summary>
    private static readonly Duration FaultyFor = Duration.FromHours(3);

    private readonly BuildingData data;
    private readonly List<PlanWarning> warnings;
    private readonly Screening screening;
    private readonly Instant[] starts;
    private readonly Calendar[] calendars;
    private readonly int[] days;

    /// <param name="longestPeriod">Only the newest measurements are read.</param>
    /// <exception cref="InputException">There are no measurements.</exception>
    public HistoryReader(BuildingData data, Duration longestPeriod, List<PlanWarning> warnings)
    {
        if (data.Measurements is not { First: { } first, Last: { } last })
            throw new InputException(
                MeasurementTable.Schema.FileName, "it has no rows. Calibration needs at least two days of them.");
        if (last - first > longestPeriod)
            warnings.Add(new("period-shortened", null, $"Only the newest {longestPeriod.Days} days of measurements are used."));

        var step = data.Config.Step;
        (From, To) = (Slots.Of(Instant.Max(first, last - longestPeriod), step), Slots.Of(last, step));
        (this.data, this.warnings, screening) = (data, warnings, new Screening(data, From, warnings));
        starts = [.. Enumerable.Range(0, Slots.Between(From, To, step)).Select(index => From + step * index)];
        calendars = Array.ConvertAll(starts, start => Calendar.Of(data.Config, start));
        days = Array.ConvertAll(starts, start => Calendar.WallClock(data.Config, start).Date.ToDateOnly().DayNumber);
    }

    public Instant From { get; }

    public Instant To { get; }

    public History Read()
    {
        var (model, outdoorC) = (data.Config.Model, ReadOutdoor());
        var rhPct = Site(SiteTable.OutdoorRhPct, double.NaN);
        var co2Ppm = Site(SiteTable.OutdoorCo2Ppm, Air.DefaultOutdoorCo2Ppm);
        var (shapes, solarWM2) = (new LoadShapes(model.StepHours), Site(SiteTable.SolarWM2, 0));
        AhuHistory[] ahus = [.. model.Ahus.Select(ReadAhu)];
        return new History(
            [.. outdoorC.Select(
                (tempC, step) => new SiteConditions(tempC, double.IsNaN(rhPct[step]) ? null : rhPct[step], co2Ppm[step], 0))],
            [.. starts.Select((start, step) =>
                shapes.Next(calendars[step].MomentOf(data.Config, start, solarWM2[step], outdoorC[step])))],
            days,
            ahus,
            [.. model.Zones.Select((zone, index) => ReadZone(zone, index, ahus[zone.Ahu].FanOn))],
            new(Means(screening.Meter(MeterTable.BuildingKw)), Means(screening.Meter(MeterTable.HvacKw)),
                Means(screening.Meter(MeterTable.GasKw))));
    }

    private double[] Site(Column column, double otherwise) => Given(data.Site[0, column], _ => otherwise);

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
            damper.IsEmpty && isFixed ? Constant(ahu.MinOutdoorAirFraction) : Means(damper),
            Means(screening.OfAhu(index, AhuTable.FanOn, new(0, 1))),
            Means(screening.OfAhu(index, AhuTable.FanKw, new(0, 1e6))));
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
            Readings(index, Quantity.Temperature),
            zone.Co2Sensor ? Readings(index, Quantity.Co2) : [.. Constant(double.NaN), double.NaN],

            // Boxes report a little flow while their fan stands still.
            flow is null || flow.IsEmpty ? Constant(double.NaN) : [.. Means(flow).Zip(fanOn, (kgS, on) => on == 0 ? 0 : kgS)],
            reheat.IsEmpty ? Constant(0) : Means(reheat),
            Given(data.Zones[index, ZoneTable.Occupants], step => (zone.DesignOccupants ?? 0) * OccupiedShare(step)),
            Given(data.Zones[index, ZoneTable.GainKw], _ => double.NaN))
        {
            IsCounted = data.Zones[index, ZoneTable.Occupants].Count > 0,
        };
    }

    /// <summary>
    /// A sensor is seldom right up to the moment that it is seen to fail, so a day on which it failed is left out whole.
    /// </summary>
    private double[] Readings(int zone, Quantity quantity)
    {
        var log = screening.Readings(zone, quantity);
        var states = States(log);
        var faultyDays = log.Refused().Select(time => Calendar.WallClock(data.Config, time).Date.ToDateOnly().DayNumber)
            .CountBy(day => day).Where(day => day.Value * log.Spacing > FaultyFor).Select(day => day.Key).ToHashSet();
        for (var step = 0; step < days.Length; step++)
            states[step] = faultyDays.Contains(days[step]) ? double.NaN : states[step];
        return states;
    }

    /// <summary>Without a schedule a building counts as always in use, as it does in a plan.</summary>
    private double OccupiedShare(int step) => calendars[step].OccupiedShare ?? 1;

    private double[] Given(Series rows, Func<int, double> otherwise) =>
        [.. starts.Select((start, step) => rows.Mean(new TickRange(start, data.Config.Step)) ?? otherwise(step))];

    private double[] Means(Log log) => Array.ConvertAll(starts, log.MeanFrom);

    private double[] States(Log log) => [.. starts.Append(To).Select(log.StateAt)];

    private double[] Constant(double value) => [.. starts.Select(_ => value)];
}
