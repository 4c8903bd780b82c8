using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tests.Model;

public sealed class PenaltiesTests
{
    [Theory]
    [InlineData(new[] { 0.1, 0.3 }, new[] { 0.1, 0.3 })]
    [InlineData(new[] { 15.0, 45.0 }, new[] { 0.1, 0.3 })]
    [InlineData(new[] { -1.0, 3.0 }, new[] { 0.001, 0.3 })]
    [InlineData(new[] { 0.0, 0.0 }, new[] { 0.001, 0.001 })]
    public void ScalePrices_AnyCurrencyOrSign_GivesPositivePricesOfOneSize(double[] prices, double[] expected)
    {
        var scaled = Penalties.ScalePrices([.. prices.Select(price => new StepConditions(new(20, null, 400, price), []))]);

        Assert.Equal(expected, scaled, (a, b) => Math.Abs(a - b) < 1e-12);
    }
}
