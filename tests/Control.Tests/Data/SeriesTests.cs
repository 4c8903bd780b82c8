using HvacCloud.Control.Data;
using HvacCloud.Control.Tests.Fixtures;
using NodaTime;

namespace HvacCloud.Control.Tests.Data;

public sealed class SeriesTests
{
    private static readonly Duration Step = Duration.FromMinutes(30);

    [Theory]
    [InlineData(new[] { 0.0 }, 0.5)]
    [InlineData(new[] { 0.0, 1 }, 2)]
    [InlineData(new[] { 0.0, 0.25 }, 0.5)]
    [InlineData(new[] { 0.0, 72 }, 96)]
    public void End_AnySpacing_HoldsTheLastAsLongAsTheOneBeforeOrAStep(double[] hours, double endHours)
    {
        var series = Of([.. hours.Select(hour => (hour, 1.0))]);

        Assert.Equal(Rig.At(endHours), series.End);
        Assert.Equal(Rig.At(endHours), Series.EndOf(Rig.At(hours[^1]), hours.Length > 1 ? Rig.At(hours[0]) : null, Step));
    }

    [Fact]
    public void ForgetBefore_TimeBetweenTwoValues_KeepsTheOneThatHoldsThen()
    {
        var series = Of((0, 1), (1, 2), (2, 3));

        series.ForgetBefore(Ticks(1.5));

        Assert.Equal((2, 2, null), (series.Count, series.At(Ticks(1.5)), series.At(Ticks(0.5))));
    }

    [Fact]
    public void At_LongGap_HoldsForADayAtMost()
    {
        var series = Of((0, 1), (72, 2));

        Assert.Null(series.At(Ticks(-0.1)));
        Assert.Equal(1, series.At(Ticks(23.9)));
        Assert.Null(series.At(Ticks(24)));
        Assert.Equal(1, series.LastKnown(Ticks(24)));
    }

    [Fact]
    public void Mean_RandomRowsInAnyOrder_IsTheMeanOfEachMinutesValue()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var series = Of(
                [.. Enumerable.Range(0, random.Next(1, 12)).Select(_ => (random.Next(-60, 90) / 60.0, random.NextDouble()))]);

            var expected = Enumerable.Range(0, 30).Average(minute => series.At(Ticks(minute / 60.0)));
            Assert.Equal(expected ?? -1, series.Mean(new TickRange(Rig.Noon, Step)) ?? -1, 1e-12);
        }
    }

    private static long Ticks(double hours) => Rig.At(hours).ToUnixTimeTicks();

    private static Series Of(params (double Hours, double Value)[] points)
    {
        var series = new Series(Step.BclCompatibleTicks);
        foreach (var (hours, value) in points)
            series.Set(Ticks(hours), value);
        return series;
    }
}
