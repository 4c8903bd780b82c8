namespace HvacCloud.Cli.Tests.Commands;

public class TestbedCommandTests
{
    [Fact]
    public async Task Testbed_ADayOfWinter_BillsGasAndTheFlatDemandChargeAtTheTariffsPrices()
    {
        var run = await Hvac.RunAsync(
            "testbed", "--month", "1", "--days", "1", "--zones", "2", "--controller", "rules", "--json");

        var scores = run.AssertDone().Json.EnumerateArray().ToList();
        Assert.Equal(["own", "rules"], scores.Select(score => score.GetProperty("controller").GetString()));
        Assert.All(scores, score =>
        {
            var bill = score.GetProperty("bill");
            Assert.Equal(8 * score.GetProperty("peakElectricKw").GetDouble(), bill.GetProperty("demand").GetDouble(), 0.01);
            Assert.Equal(0.04 * score.GetProperty("gasKwh").GetDouble(), bill.GetProperty("gas").GetDouble(), 0.01);
            Assert.True(score.GetProperty("gasKwh").GetDouble() > 0);
        });
    }
}
