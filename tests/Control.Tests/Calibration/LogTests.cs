using HvacCloud.Control.Calibration;
using HvacCloud.Formats.Importing.Trends;
using NodaTime;

namespace HvacCloud.Control.Tests.Calibration;

public class LogTests
{
    [Fact]
    public void StateAt_ReadingsOffTheGrid_JoinsThemButNotAcrossAGap()
    {
        var log = LogOf((5, 20), (15, 21), (25, 22), (35, 23), (155, 24), (165, 25));

        Assert.Equal(22.5, log.StateAt(Minute(30)));
        Assert.Equal(
            [double.NaN, double.NaN, double.NaN], [log.StateAt(Minute(0)), log.StateAt(Minute(60)), log.StateAt(Minute(180))]);
    }

    [Fact]
    public void MeanFrom_RegularLogWithAGap_WeighsByTimeAndDoesNotHoldThroughTheGap()
    {
        var log = LogOf((0, 1), (10, 2), (20, 6), (30, 4), (40, 4), (300, 5), (310, 5));

        Assert.Equal(3, log.MeanFrom(Minute(0)), 1e-12);
        Assert.Equal(double.NaN, log.MeanFrom(Minute(120)));
    }

    [Fact]
    public void MeanFrom_ChangeOfValueLog_HoldsUntilTheNextChange()
    {
        var log = LogOf((0, 0), (435, 1), (1080, 0), (1875, 1), (2520, 0));

        Assert.Equal(
            [0, 0.5, 1, 0],
            [log.MeanFrom(Minute(300)), log.MeanFrom(Minute(420)), log.MeanFrom(Minute(900)), log.MeanFrom(Minute(1830))]);
    }

    private static Instant Minute(int minutes) => Instant.FromUnixTimeSeconds(60 * minutes);

    private static Log LogOf(params (int Minute, double Value)[] samples) =>
        new([.. samples.Select(sample => new Sample(Minute(sample.Minute), sample.Value))], Duration.FromMinutes(30));
}
