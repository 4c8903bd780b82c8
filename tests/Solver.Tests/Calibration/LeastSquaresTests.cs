using HvacCloud.Solver.Calibration;
using MathNet.Numerics.Distributions;

namespace HvacCloud.Solver.Tests.Calibration;

public class LeastSquaresTests
{
    private static readonly double[] Noise = [.. Normal.Samples(new Random(1), 0, 0.1).Take(400)];

    [Fact]
    public void Fit_AConstantInWhiteNoise_GivesTheMeanAndItsStandardError()
    {
        var found = LeastSquares.Fit(
            [new(0, 100)], values => [.. Noise.Select(noise => 5 + noise - values[0])], leastNoise: 1e-3);

        Assert.Equal(5 + Noise.Average(), found[0].Value, 1e-3);
        Assert.Equal(0.1 / Math.Sqrt(400), found[0].Deviation, 1e-3);
    }

    [Fact]
    public void Fit_ErrorsThatFollowEachOther_TrustsThemLess()
    {
        double[] slow = [.. Noise.Take(20).SelectMany(noise => Enumerable.Repeat(noise, 20))];

        var found = LeastSquares.Fit([new(0, 100)], values => [.. slow.Select(noise => noise - values[0])], leastNoise: 1e-3);

        Assert.InRange(found[0].Deviation, 0.1 / Math.Sqrt(20) / 2, 0.1 / Math.Sqrt(20) * 2);
    }

    [Fact]
    public void Fit_OnlyASumIsMeasured_LeavesBothPartsUncertainAndAHeldOneAlone()
    {
        var found = LeastSquares.Fit(
            [new(0, 1), new(0, 1), new(7, 0)], values => [.. Noise.Select(noise => 9 + noise - values.Sum())], leastNoise: 1e-3);

        Assert.Equal(2, found[0].Value + found[1].Value, 0.02);
        Assert.Equal(Math.Sqrt(0.5), found[0].Deviation, 0.01);
        Assert.Equal(new Estimate(7, 0), found[2]);
    }
}
