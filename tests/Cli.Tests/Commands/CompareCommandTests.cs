namespace HvacCloud.Cli.Tests.Commands;

public class CompareCommandTests
{
    private static readonly string Benchmark = Path.Combine(Repository.Root, "samples", "benchmark");

    [Fact]
    public async Task Compare_Json_IsOneDocumentWithSimulatesFiguresAndNothingOfIpopts()
    {
        Oracles.Centralized();

        var compared = await Hvac.RunAsync(
            "compare", Benchmark, "--controllers", "Centralized, rules", "--epochs", "3", "--json");
        var simulated = await Hvac.RunAsync("simulate", Benchmark, "--controller", "rules", "--epochs", "3", "--json");

        var runs = compared.AssertDone().Json.EnumerateArray().ToArray();
        Assert.Equal(["centralized", "rules"], runs.Select(run => run.GetProperty("controller").GetString()));
        Assert.Equal(simulated.AssertDone().Json.GetProperty("cost").GetDouble(), runs[1].GetProperty("cost").GetDouble());
    }

    [Fact]
    public async Task Compare_WithoutIpopt_SaysWhatToInstallAndGoesOn()
    {
        using var folder = new TempFolder();
        var environment = new Dictionary<string, string> { ["HVAC_IPOPT"] = folder["missing.so"] };

        var run = (await Hvac.RunAsync(environment, "compare", Benchmark, "--epochs", "2")).AssertDone();

        Assert.Contains("coinor-libipopt1v5", run.Errors, StringComparison.Ordinal);
        var rows = run.Output.Split('\n').Where(line => line.TrimEnd().Split(' ')[^1] is "ms" or "s");
        Assert.Equal(["rules", "joint", "tldm", "token", "dcv1", "dcv2", "sqp"], rows.Select(line => line.Split(' ')[0]));
    }

    [Fact]
    public async Task Compare_UnknownController_IsRefusedWithTheChoices() =>
        (await Hvac.RunAsync("compare", Benchmark, "--controllers", "rules,magic")).AssertRefused("'magic'", "tldm");
}
