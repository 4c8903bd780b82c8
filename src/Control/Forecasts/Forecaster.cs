using HvacCloud.Control.Data;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Forecasts;

/// <summary>
/// Gives a step its conditions. A value is the rows' mean over the step, else the schedule's or the tariff's, else
/// yesterday's, else the last known one.
/// </summary>
internal sealed class Forecaster(BuildingData data)
{
    /// <summary>Any flat price gives the same plan. At this one, a plan's cost reads as its kilowatt-hours.</summary>
    private const double FlatPricePerKwh = 1;

    private readonly Building building = data.Config.Model;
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
        var (ranges, calendars, steps) = (new TickRange[count], new Calendar[count], new StepConditions[count]);
        for (var step = 0; step < count; step++)
        {
            var start = first + data.Config.Step * step;
            (ranges[step], calendars[step]) = (new TickRange(start, data.Config.Step), Calendar.Of(data.Config, start));
            if (SiteValues(ranges[step], calendars[step]) is not { } site)
                return null;
            steps[step] = new StepConditions(site, new ZoneConditions[building.Zones.Count]);
        }

        // Zone by zone, so that a zone's series are fetched from memory once, and not once a step.
        for (var zone = 0; zone < building.Zones.Count; zone++)
        {
            for (var step = 0; step < count; step++)
                steps[step].Zones[zone] = ZoneValues(zone, ranges[step], calendars[step]);
        }

        return steps;
    }

    private SiteConditions? SiteValues(TickRange step, Calendar calendar) =>
        SiteValue(SiteTable.OutdoorTempC, step) is { } outdoorTempC
            ? new SiteConditions(
                outdoorTempC,
                SiteValue(SiteTable.OutdoorRhPct, step),
                SiteValue(SiteTable.OutdoorCo2Ppm, step) ?? Air.DefaultOutdoorCo2Ppm,
                SiteValue(SiteTable.PricePerKwh, step, calendar.PricePerKwh)
                    ?? Noted(FlatPricePerKwh, WarningCodes.NoPrice, SiteTable.PricePerKwh, null, step))
            : null;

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

    private ZoneConditions ZoneValues(int index, TickRange step, Calendar calendar)
    {
        var zone = building.Zones[index];
        var unoccupiedGainKw = zone.UnoccupiedGainKw ?? (zone.OccupiedGainKw is null ? null : 0);
        var occupants = Load(index, ZoneTable.Occupants, step, calendar.Blend(zone.DesignOccupants, 0), zone.DesignOccupants);
        var gainKw = Load(
            index, ZoneTable.GainKw, step, calendar.Blend(zone.OccupiedGainKw, unoccupiedGainKw), zone.OccupiedGainKw);

        var usual = calendar.OccupiedAtEnd is false && data.Config.Schedule is { } schedule
            ? new Band(schedule.UnoccupiedMinTempC, schedule.UnoccupiedMaxTempC)
            : new Band(zone.MinTempC, zone.MaxTempC);
        var band = usual.With(BandEdge(index, ZoneTable.MinTempC, step), BandEdge(index, ZoneTable.MaxTempC, step));
        return new ZoneConditions(occupants, gainKw, band.MinTempC, band.MaxTempC);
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
}
