using HvacCloud.Control.Comparison;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Tests.Comparison;

public class ReproductionTests
{
    [Fact]
    public async Task RunBenchmarksAsync_CentralMethodOutOfTime_IsLeftOutWithANoteAndTheOthersGoOn()
    {
        var reproduction = new Reproduction(new([10, 5], Seed: 1, Epochs: 2, TimeLimit: TimeSpan.Zero), () => { });

        var trials = await reproduction.RunBenchmarksAsync(TestContext.Current.CancellationToken);

        Assert.All(
            trials,
            trial => Assert.Equal(trial.Controller is ControllerCatalog.Sqp or ControllerCatalog.Centralized, trial.Run is null));
        Assert.Contains("- `sqp` is left out from 10 zones. A day of 5 zones took over 0 s.", ResultTables.OfBenchmarks(trials));
    }

    [Theory]
    [InlineData(5, ControllerCatalog.Dcv1, "+7.5 %")]
    [InlineData(100, ControllerCatalog.Token, "-5.3 %")]
    [InlineData(100, ControllerCatalog.Sqp, "-")]
    [InlineData(3, ControllerCatalog.Token, "-")]
    public void AgainstTldm_AnySizeAndMethod_IsThePapersRatioWhereItHasOne(int zones, string controller, string text) =>
        Assert.Equal(text, PaperCosts.AgainstTldm(zones, controller));

    [Theory]
    [InlineData(104, 100, "+4.0 %")]
    [InlineData(90, 100, "-10.0 %")]
    [InlineData(-90, -100, "+10.0 %")]
    [InlineData(99.999, 100, "0.0 %")]
    [InlineData(1, 0, "-")]
    public void Percent_AnyReference_ReadsDearerAsPlus(double value, double reference, string text) =>
        Assert.Equal(text, Difference.Percent(value, reference));
}
