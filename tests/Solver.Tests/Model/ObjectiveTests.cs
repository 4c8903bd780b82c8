using HvacCloud.Solver.Model;
using HvacCloud.Solver.Tests.Baselines;

namespace HvacCloud.Solver.Tests.Model;

public sealed class ObjectiveTests
{
    [Theory]
    [InlineData(new[] { 0.1, 0.3 }, new[] { 0.1, 0.3 })]
    [InlineData(new[] { 15.0, 45.0 }, new[] { 0.1, 0.3 })]
    [InlineData(new[] { -1.0, 3.0 }, new[] { 0.001, 0.3 })]
    [InlineData(new[] { 0.0, 0.0 }, new[] { 0.001, 0.001 })]
    public void CostPerKw_AnyCurrencyOrSign_GivesPositivePricesOfOneSize(double[] prices, double[] expected)
    {
        var room = new OneRoom().Problem();
        var problem = new Problem(
            room.Building, room.Start, [.. prices.Select(price => room.Steps[0] with { Site = new(20, null, 400, price) })]);

        Assert.Equal(expected, prices.Select((_, step) => problem.CostPerKw(step) / problem.Hours(step)), (a, b) =>
            Math.Abs(a - b) < 1e-12);
    }
}
