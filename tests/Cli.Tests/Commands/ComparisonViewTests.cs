using HvacCloud.Cli.Commands.Compare;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Samples;
using HvacCloud.Formats.Buildings;

namespace HvacCloud.Cli.Tests.Commands;

public class ComparisonViewTests
{
    private static readonly BuildingConfig Config = SampleBuildings.Office(2).Config with { Tariff = new("EUR", 0.2, []) };

    [Theory]
    [InlineData(2, 0, 0, "more discomfort (3.60 °F·h against 0.00 °F·h)")]
    [InlineData(0, 300, 0, "more CO2 over the limit (300 against 0 ppm·h)")]
    [InlineData(0, 0, 10, "less outdoor air (21 cfm short against 0 cfm)")]
    public void Describe_TheCheapestMissesMore_FlagsItAndConcludesForTheNext(double kh, double ppmh, double shortLs, string miss)
    {
        var cheap = Day("cheap", 50) with { DiscomfortKh = kh, Co2ExcessPpmh = ppmh, WorstVentilationLs = shortLs };
        var fair = Day("fair", 90) with { DiscomfortKh = 0.05 };

        var text = ComparisonView.Describe([Day("rules", 100), cheap, fair], Config with { Units = UnitSystem.Us });

        Assert.Equal("fair costs the least at equal comfort and air: 10.00 EUR (10.0 %) less than rules.", text.Conclusion);
        Assert.Equal($"cheap saves 50.00 EUR (50.0 %), but with {miss}.", Assert.Single(text.Flags.Values));
        Assert.Equal(["", "*-50.0 %", "-10.0 %"], text.Table.Rows.Select(row => row[2]));
    }

    [Theory]
    [InlineData(100, 110, 0, "No controller costs less than rules.")]
    [InlineData(100, 90, 5, "No controller costs less than rules at equal comfort and air.")]
    [InlineData(-10, -12, 0, "other costs the least at equal comfort and air: 2.00 EUR (20.0 %) less than rules.")]
    public void Describe_TwoRuns_ClaimsOnlyWhatTheyShow(double firstCost, double cost, double kh, string conclusion) => Assert.Equal(
        conclusion,
        ComparisonView.Describe([Day("rules", firstCost), Day("other", cost) with { DiscomfortKh = kh }], Config).Conclusion);

    [Fact]
    public void Describe_TwoMonthsWithDemandAndGas_GivesTheBillWholeAndByMonth()
    {
        var run = Day("rules", 66) with
        {
            Months = [new(new(2026, 1, 1), new(1, 2, 3), 10, 30, 7), new(new(2026, 2, 1), new(10, 20, 30), 100, 300, 5)],
        };

        Assert.Equal(
            [
                "rules 11.00 22.00 33.00 66.00 110 330 7.0",
                "from 2026-01-01 1.00 2.00 3.00 6.00 10 30 7.0",
                "from 2026-02-01 10.00 20.00 30.00 60.00 100 300 5.0",
            ],
            ComparisonView.Describe([run], Config).Bill.Rows.Select(row => string.Join(' ', row)));
        Assert.Null(ComparisonView.Describe([Day("rules", 1)], Config).Bill);
    }

    private static RunSummary Day(string controller, double cost) => new(controller, cost, 0, 0, 0, 0, 0, 0, 0, 48, 0, 0, 0, 0);
}
