using HvacCloud.Control.Data;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Forecasts;

/// <summary>
/// Gives a step its conditions. A value is the rows' mean over the step, else what was learned, else the schedule's
/// or the tariff's, else yesterday's, else the last known one.
/// </summary>
internal sealed class Forecaster(BuildingData data)
{
    /// <summary>Any flat price gives the same plan. At this one, a plan's cost reads as its kilowatt-hours.</summary>
    private const double FlatPricePerKwh = 1;

    /// <summary>A plan keeps this many times its model's error an hour ahead inside the band, up to a limit.</summary>
    private const double MarginOverError = 0.2;
    private const double MostMarginK = 0.5;

    private readonly Building building = data.Config.Model;
    private readonly bool burnsGas = data.Config.Model.Ahus.Any(ahu => ahu.HeatingFuel == Fuel.Gas || ahu.ReheatFuel == Fuel.Gas);
    private readonly LearnedLoads learned = new(data);
    private readonly ForecastGaps gaps = new(data.Config);

    /// <summary>What had to be made up in the steps asked for so far.</summary>
    public IEnumerable<PlanWarning> Warnings => gaps.Warnings();

    /// <summary>The steps of a slot's horizon; null without an outdoor temperature.</summary>
    public StepConditions[]? Horizon(Instant slot) => Steps(slot, building.HorizonSteps);

    /// <summary>The step that starts at a time; null without an outdoor temperature.</summary>
    public StepConditions? Step(Instant start) => Steps(start, count: 1)?[0];

    /// <summary>Some steps in a row; null without an outdoor temperature.</summary>
    public StepConditions[]? Steps(Instant first, int count)
    {
        var (times, steps) = (new StepTime[count], new StepConditions[count]);
        for (var step = 0; step < count; step++)
        {
            var start = first + data.Config.Step * step;
            times[step] = new(new(start, data.Config.Step), Calendar.Of(data.Config, start), learned.ShapesAt(start),
                Widening.At(data.Events, start + data.Config.Step));
            if (SiteValues(times[step]) is not { } site)
                return null;
            steps[step] = new StepConditions(site, new ZoneConditions[building.Zones.Count]);
        }

        // Zone by zone, so that a zone's series are fetched from memory once, and not once a step.
        for (var zone = 0; zone < building.Zones.Count; zone++)
        {
            for (var step = 0; step < count; step++)
                steps[step].Zones[zone] = ZoneValues(zone, times[step]);
        }

        return steps;
    }

    /// <summary>
    /// The building's electricity that is not HVAC: as given, else as learned, else as it was metered a day before.
    /// </summary>
    public double? OtherKw(Instant start)
    {
        var step = new TickRange(start, data.Config.Step);
        return data.Site[0, SiteTable.OtherKw].Mean(step) ?? learned.OtherKw(learned.ShapesAt(start))
            ?? data.Meters[0, MeterTable.BuildingKw].MeanOrDaysBefore(step)
                - data.Meters[0, MeterTable.HvacKw].MeanOrDaysBefore(step)
            ?? data.Site[0, SiteTable.OtherKw].MeanOrDaysBefore(step);
    }

    /// <summary>Each zone's band at the end of the step that starts at a time, before any override.</summary>
    public Band[] BandsAtEnd(Instant start)
    {
        var (config, widening) = (data.Config, Widening.At(data.Events, start + data.Config.Step));
        var time = new StepTime(new(start, config.Step), Calendar.Of(config, start), [], widening);
        return [.. building.Zones.Select((_, zone) => BandAtEnd(zone, time))];
    }

    public double? OutdoorTempC(Instant start) => SiteValue(SiteTable.OutdoorTempC, new(start, data.Config.Step));

    /// <summary>Each zone's band at an instant, before any override.</summary>
    public Band[] BandsAt(Instant time)
    {
        var calendar = new Calendar(null, data.Config.Schedule?.IsOccupied(Calendar.WallClock(data.Config, time)), null);
        var step = new StepTime(new(time - data.Config.Step, data.Config.Step), calendar, [], Widening.At(data.Events, time));
        return [.. building.Zones.Select((_, zone) => BandAtEnd(zone, step))];
    }

    private SiteConditions? SiteValues(StepTime time)
    {
        var (step, calendar, _, _) = time;
        if (SiteValue(SiteTable.OutdoorTempC, step) is not { } outdoorTempC)
            return null;

        var (rhPct, co2Ppm) = (SiteValue(SiteTable.OutdoorRhPct, step), SiteValue(SiteTable.OutdoorCo2Ppm, step));
        var price = SiteValue(SiteTable.PricePerKwh, step, calendar.PricePerKwh)
            ?? Noted(FlatPricePerKwh, WarningCodes.NoPrice, SiteTable.PricePerKwh, null, step);
        return new SiteConditions(outdoorTempC, rhPct, co2Ppm ?? Air.DefaultOutdoorCo2Ppm, price)
        {
            GasPricePerKwh = !burnsGas ? 0
                : SiteValue(SiteTable.GasPricePerKwh, step, data.Config.Tariff?.GasPricePerKwh)
                ?? Noted(price, WarningCodes.NoGasPrice, SiteTable.GasPricePerKwh, null, step),
            OtherKw = OtherKw(Instant.FromUnixTimeTicks(step.From)) ?? 0,
        };
    }

    private double? SiteValue(Column column, TickRange step, double? scheduled = null)
    {
        var series = data.Site[0, column];
        return series.Mean(step) ?? scheduled ?? FromThePast(series, column, null, step) ?? AboutToBegin(series, column, step);
    }

    /// <summary>A feed's first delivery often starts at the next full hour, and that is no reason to have no plan.</summary>
    private double? AboutToBegin(Series series, Column column, TickRange step) =>
        series.Count > 0 && series.TicksAt(0) - step.From <= TimeSpan.TicksPerHour
            ? Noted(series.ValueAt(0), WarningCodes.ForecastLastKnown, column, null, step)
            : null;

    private ZoneConditions ZoneValues(int index, StepTime time)
    {
        var ((step, calendar, shape, widening), zone, own) = (time, building.Zones[index], learned[index]);
        var (designOccupants, learnedOccupants) = (calendar.Blend(zone.DesignOccupants, 0), learned.Occupants(index, shape));
        var occupants = Load(index, ZoneTable.Occupants, step, learnedOccupants ?? designOccupants, zone.DesignOccupants);

        var unoccupiedGainKw = zone.UnoccupiedGainKw ?? (zone.OccupiedGainKw is null ? null : 0);
        var gainKw = own?.RowGains is { } correction && data.Zones[index, ZoneTable.GainKw].Mean(step) is { } rowKw
            ? correction.Apply(rowKw)
            : Load(index, ZoneTable.GainKw, step, calendar.Blend(zone.OccupiedGainKw, unoccupiedGainKw), zone.OccupiedGainKw);

        // A zone of whose people nothing is known must not lose its fan.
        var isUnknown = calendar.OccupiedShare is null && learnedOccupants is null && zone.DesignOccupants is null
            && data.Zones[index, ZoneTable.Occupants].Count == 0;
        var band = BandAtEnd(index, time);
        return new ZoneConditions(occupants, gainKw + learned.ShapedGainKw(index, shape), band.MinTempC, band.MaxTempC)
        {
            IsOpen = calendar.OccupiedShare > 0 || isUnknown,
            CodeOccupants = learnedOccupants is null ? 0 : designOccupants ?? 0,
            MarginK = widening.RecoveredK + Math.Min(MostMarginK, MarginOverError * (own?.TempErrorK?.OneHour?.Fitted ?? 0)),
        };
    }

    private Band BandAtEnd(int index, StepTime time)
    {
        var usual = time.Calendar.OccupiedAtEnd is false && data.Config.Schedule is { } schedule
            ? new Band(schedule.UnoccupiedMinTempC, schedule.UnoccupiedMaxTempC)
            : new Band(building.Zones[index].MinTempC, building.Zones[index].MaxTempC);
        var band = usual.With(BandEdge(index, ZoneTable.MinTempC, time.Range), BandEdge(index, ZoneTable.MaxTempC, time.Range));

        // Such rows are refused, but a store may hold some from a release that took them.
        if (band.MinTempC > SafeBand.MostHeatingC || band.MaxTempC < SafeBand.LeastCoolingC)
            band = usual;
        return new Band(band.MinTempC - time.Widening.ByK, band.MaxTempC + time.Widening.ByK);
    }

    /// <param name="design">Without a schedule a building counts as always in use, but its own past is the better guess.</param>
    private double Load(int zone, Column column, TickRange step, double? scheduled, double? design)
    {
        var series = data.Zones[zone, column];
        return series.Mean(step) ?? scheduled ?? FromThePast(series, column, zone, step) ?? design
            ?? Noted(0, WarningCodes.NoLoads, column, zone, step);
    }

    /// <summary>The edge that a row gives at the step's end. One row's band is never held for good, as a load is.</summary>
    private double? BandEdge(int zone, Column column, TickRange step)
    {
        var series = data.Zones[zone, column];
        if (series.At(step.To) is { } given)
            return double.IsNaN(given) ? null : given;

        return data.Config.Schedule is null && series.At(step.DayBefore.To) is { } yesterday && !double.IsNaN(yesterday)
            ? Noted(yesterday, WarningCodes.ForecastFromYesterday, column, zone, step)
            : null;
    }

    private double? FromThePast(Series series, Column column, int? zone, TickRange step) =>
        series.Mean(step.DayBefore) is { } yesterday ? Noted(yesterday, WarningCodes.ForecastFromYesterday, column, zone, step)
        : series.LastKnown(step.From) is { } last ? Noted(last, WarningCodes.ForecastLastKnown, column, zone, step)
        : null;

    private double Noted(double value, string code, Column column, int? zone, TickRange step)
    {
        gaps.Note(code, column, zone, step.From);
        return value;
    }

    /// <summary>What all zones share in one step.</summary>
    private readonly record struct StepTime(TickRange Range, Calendar Calendar, double[] Shape, Widening Widening);
}
