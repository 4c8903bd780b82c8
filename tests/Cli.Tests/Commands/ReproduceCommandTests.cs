namespace HvacCloud.Cli.Tests.Commands;

public class ReproduceCommandTests
{
    [Fact]
    public async Task Reproduce_FirstEpochOfEverySize_WritesThreeTablesWithThePapersRatios()
    {
        var run = (await Hvac.RunAsync("reproduce", "--epochs", "1", "--time-limit", "1")).AssertDone();

        var lines = run.Output.Split('\n');
        Assert.Equal(3, lines.Count(line => line.StartsWith("## ", StringComparison.Ordinal)));
        Assert.Contains(
            "| +7.5 % |", lines.Single(line => line.StartsWith("| 5 | dcv1 |", StringComparison.Ordinal)),
            StringComparison.Ordinal);
        Assert.Contains(lines, line => line.StartsWith("| 100 | tldm |", StringComparison.Ordinal));
        Assert.Contains(lines, line => line.StartsWith("| office-cool | joint |", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Reproduce_SizeThatIsNoNumber_IsRefused() =>
        (await Hvac.RunAsync("reproduce", "--zones", "5,ten")).AssertRefused("--zones", "5,ten");
}
