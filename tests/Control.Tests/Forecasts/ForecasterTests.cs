using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Tests.Forecasts;

public sealed class ForecasterTests
{
    private static readonly IsoDayOfWeek[] Week = [.. Enumerable.Range(1, 7).Select(day => (IsoDayOfWeek)day)];
    private static readonly DateTimeZone Berlin = DateTimeZoneProviders.Tzdb["Europe/Berlin"];

    [Fact]
    public void Horizon_HourlyPricesAmongQuarterHourlyWeather_GivesEachStepItsMean()
    {
        var rig = new Rig();
        for (var quarter = 0; quarter < 8; quarter++)
            rig.Site(quarter / 4.0, 20 + quarter, price: quarter % 4 == 0 ? -0.1 + quarter / 40.0 : null);

        var steps = new Forecaster(rig.Data).Horizon(Rig.Noon);

        Assert.Equal([20.5, 22.5, 24.5, 26.5], steps.Select(step => step.Site.OutdoorTempC));
        Assert.Equal([-0.1, -0.1, 0, 0], steps.Select(step => step.Site.PricePerKwh));
    }

    [Fact]
    public void Step_ValueSetBeforeTheHorizon_HoldsWithoutAWarning()
    {
        var (step, warnings) = Forecast(Rig.Steady().Load(-9, "a", 12, 3), -1);

        Assert.Equal((12, 3), (step.Zones[0].Occupants, step.Zones[0].GainKw));
        Assert.Empty(warnings);
    }

    [Fact]
    public void Horizon_BandRows_GiveTheBandAtEachStepsEnd()
    {
        var rig = Rig.Steady().Load(0.5, "a", 1, 1, 18, 28).Load(1.25, "a", 1, 1, minC: 26).Load(2, "a", 1, 1);

        var bands = new Forecaster(rig.Data).Horizon(Rig.Noon).Select(step => (step.Zones[0].MinTempC, step.Zones[0].MaxTempC));

        Assert.Equal([(18, 28), (18, 28), (26, 26), (21, 25)], bands);
    }

    [Fact]
    public void Step_EachSourceTakenAwayInTurn_FallsToTheNext()
    {
        var rig = new Rig().Site(-30, 20, 0.4).Site(-24, 20, 0.3).Site(-23, 20, 0.5).Site(-22, 20, 0.6).Site(0, 20);
        var tariffed = rig.Config with { Tariff = new Tariff("EUR", 0.2, []) };
        (double, bool, bool) Price(double hours)
        {
            var (step, warnings) = Forecast(rig, hours);
            return (step.Site.PricePerKwh, warnings.Contains(WarningCodes.ForecastFromYesterday),
                warnings.Contains(WarningCodes.ForecastLastKnown));
        }

        Assert.Equal((0.3, true, false), Price(0));
        Assert.Equal((0.6, false, true), Price(5));
        rig.With(tariffed);
        Assert.Equal((0.2, false, false), Price(0));
        Assert.Equal((0.5, false, false), Price(-23));
    }

    [Fact]
    public void Step_NoPriceAndNoLoads_IsFlatAndEmptyWithOneWarningAColumn()
    {
        var (step, warnings) = Forecast(new Rig().Site(0, 20), 0);

        Assert.True(step.Site.PricePerKwh > 0);
        Assert.Equal((400, null), (step.Site.OutdoorCo2Ppm, step.Site.OutdoorRhPct));
        Assert.All(step.Zones, zone => Assert.Equal(new ZoneConditions(0, 0, 21, 25) { IsOpen = true }, zone));
        Assert.Equal([WarningCodes.NoPrice, WarningCodes.NoLoads, WarningCodes.NoLoads], warnings);
    }

    [Fact]
    public void Horizon_NoOutdoorTemperature_IsNull() =>
        Assert.Null(new Forecaster(new Rig().Site(0, null, 0.2).Data).Horizon(Rig.Noon));

    [Theory]
    [InlineData("2026-03-28T06:00:00Z", true)]
    [InlineData("2026-03-28T05:30:00Z", false)]
    [InlineData("2026-03-29T05:00:00Z", true)]
    [InlineData("2026-03-29T04:30:00Z", false)]
    [InlineData("2026-10-24T05:00:00Z", true)]
    [InlineData("2026-10-25T05:30:00Z", false)]
    [InlineData("2026-10-25T06:00:00Z", true)]
    [InlineData("2026-12-25T10:00:00Z", false)]
    public void Step_ThroughClockChangesAndHolidays_FollowsTheWallClock(string start, bool occupied)
    {
        var zone = StepInBerlin(start, new LocalTime(7, 0)).Zones[0];

        Assert.Equal(occupied ? (8, 3) : (0, 0.5), (zone.Occupants, zone.GainKw));
    }

    [Fact]
    public void Step_EndingAsOccupancyBegins_HasTheOccupiedBandButNotItsLoads()
    {
        Assert.Equal(new ZoneConditions(0, 0.5, 21, 25), StepInBerlin("2026-03-28T05:30:00Z", new LocalTime(7, 0)).Zones[0]);
        Assert.Equal(new ZoneConditions(0, 0.5, 15, 30), StepInBerlin("2026-03-28T05:00:00Z", new LocalTime(7, 0)).Zones[0]);
    }

    [Fact]
    public void Step_OccupancyBeginningInMidStep_BlendsTheLoads() =>
        Assert.Equal(new ZoneConditions(4, 1.75, 21, 25) { IsOpen = true },
            StepInBerlin("2026-03-28T06:00:00Z", new LocalTime(7, 15)).Zones[0]);

    [Theory]
    [InlineData("2026-10-24T23:30:00Z", 0.3)]
    [InlineData("2026-10-25T00:00:00Z", 0.1)]
    [InlineData("2026-10-25T01:30:00Z", 0.1)]
    [InlineData("2026-10-25T02:00:00Z", 0.3)]
    public void Step_TariffPeriodInTheRepeatedHour_HoldsBothTimes(string start, double price) =>
        Assert.Equal(price, StepInBerlin(start, new LocalTime(7, 0)).Site.PricePerKwh);

    private static StepConditions StepInBerlin(string start, LocalTime opens)
    {
        var hours = (NodaTime.Text.InstantPattern.General.Parse(start).Value - Rig.Noon).TotalHours;
        var rig = new Rig().Site(hours, 20).WithZone(
            "a", zone => zone with { DesignOccupants = 8, OccupiedGainKw = 3, UnoccupiedGainKw = 0.5 });
        rig.With(rig.Config with
        {
            TimeZone = Berlin,
            Schedule = new Schedule([new(Week, opens, new LocalTime(18, 0))], [new LocalDate(2026, 12, 25)], 15, 30),
            Tariff = new Tariff("EUR", 0.3, [new(new(null, new(Week, new LocalTime(2, 0), new LocalTime(3, 0))), 0.1)]),
        });
        return Forecast(rig, hours).Step;
    }

    private static (StepConditions Step, string[] Warnings) Forecast(Rig rig, double hours)
    {
        var forecaster = new Forecaster(rig.Data);
        return (forecaster.Step(Rig.At(hours)), [.. forecaster.Warnings.Select(warning => warning.Code)]);
    }
}
