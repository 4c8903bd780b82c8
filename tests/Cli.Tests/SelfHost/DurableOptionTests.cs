using HvacCloud.Control.Samples;
using HvacCloud.SelfHost;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;

namespace HvacCloud.Cli.Tests.SelfHost;

/// <summary><c>--executor durable</c> and <c>--storage</c>, as a user gives them.</summary>
public sealed class DurableOptionTests : IDisposable
{
    private readonly TempFolder folder = new();

    public DurableOptionTests() => SampleBuildings.Benchmark(zones: 2, seed: 1).Write(folder.Path);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Plan_OnItsOwnAzurite_PrintsTheLocalPlan()
    {
        await TestStorage.RequireAzuriteAsync();
        string[] plan = ["plan", folder.Path, "--json"];

        var local = (await Hvac.RunAsync(plan)).AssertDone().Json;
        var durable = (await Hvac.RunAsync([.. plan, "--executor", "durable"])).AssertDone().Json;

        Assert.All(["steps", "rounds"], name => Assert.Equal($"{local.GetProperty(name)}", $"{durable.GetProperty(name)}"));
    }

    [Fact]
    public async Task Simulate_OnNamedStorage_CostsWhatItDoesLocallyAndStoresNoPlan()
    {
        var connection = await TestStorage.NewAccountAsync();
        string[] simulate = ["simulate", folder.Path, "--epochs", "2", "--json"];

        var local = (await Hvac.RunAsync(simulate)).AssertDone().Json;
        var durable = (await Hvac.RunAsync([.. simulate, "--executor", "durable", "--storage", connection])).AssertDone().Json;

        Assert.All(["cost", "rounds"], name => Assert.Equal($"{local.GetProperty(name)}", $"{durable.GetProperty(name)}"));
        var containers = await StorageAccount.FromConnectionString(connection).Blobs
            .GetBlobContainersAsync(prefix: "hvac-", cancellationToken: TestContext.Current.CancellationToken)
            .ToListAsync(TestContext.Current.CancellationToken);
        Assert.Equal(DurableSolveRunner.RunsContainer, Assert.Single(containers).Name);
    }

    [Fact]
    public async Task Plan_StorageForTheLocalExecutor_IsRefused() =>
        (await Hvac.RunAsync("plan", folder.Path, "--storage", "any")).AssertRefused("--executor durable");
}
