using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Calibration;
using NodaTime;

namespace HvacCloud.Control.Forecasts;

/// <summary>What the schedule and the tariff say of one step. Each part is null where the building has no such thing.</summary>
/// <param name="OccupiedShare">How much of the step lies in occupied hours, from 0 to 1.</param>
/// <param name="OccupiedAtEnd">
/// A period holds through its last instant: a room that closes at 18:00 is in its band at 18:00.
/// </param>
internal readonly record struct Calendar(double? OccupiedShare, bool? OccupiedAtEnd, double? PricePerKwh)
{
    /// <summary>Periods need not begin on the grid, so a step is sampled at this spacing.</summary>
    private const int SampleMinutes = 5;

    /// <summary>Instants are turned into wall-clock times and never back, so no hour is ambiguous or missing.</summary>
    public static Calendar Of(BuildingConfig config, Instant start)
    {
        if (config.Schedule is null && config.Tariff is null)
            return default;

        var samples = (config.Model.StepMinutes + SampleMinutes - 1) / SampleMinutes;
        double occupied = 0, price = 0;
        for (var sample = 0; sample < samples; sample++)
        {
            var time = WallClock(config, start + config.Step * (sample + 0.5) / samples);
            occupied += config.Schedule?.IsOccupied(time) is true ? 1 : 0;
            price += ((config.Tariff?.PriceAt(time) ?? 0) - price) / (sample + 1);
        }

        return new Calendar(
            config.Schedule is null ? null : occupied / samples,
            config.Schedule is null ? null : occupied > 0 || config.Schedule.IsOccupied(WallClock(config, start + config.Step)),
            config.Tariff is null ? null : price);
    }

    public static LocalDateTime WallClock(BuildingConfig config, Instant time) => time.InZone(config.TimeZone).LocalDateTime;

    /// <summary>
    /// A load that has one value in occupied hours and another outside them; null if the one needed is unknown.
    /// </summary>
    public double? Blend(double? occupied, double? unoccupied) => OccupiedShare switch
    {
        0 => unoccupied,
        1 => occupied,
        var share => share * occupied + (1 - share) * unoccupied,
    };

    /// <summary>Without a schedule a building counts as always in use, and its working days as Monday to Friday.</summary>
    public Moment MomentOf(BuildingConfig config, Instant start, double solarWM2, double outdoorC)
    {
        var middle = WallClock(config, start + config.Step / 2);
        var isWorkingDay = config.Schedule is { } schedule
            ? !schedule.Holidays.Contains(middle.Date) && schedule.Occupied.Any(period => period.Days.Contains(middle.DayOfWeek))
            : middle.DayOfWeek < IsoDayOfWeek.Saturday;
        return new((double)middle.TickOfDay / TimeSpan.TicksPerHour, (int)middle.DayOfWeek - 1, isWorkingDay, OccupiedShare ?? 1,
            solarWM2, outdoorC);
    }
}
