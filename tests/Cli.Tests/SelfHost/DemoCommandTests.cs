using System.Runtime.InteropServices;
using HvacCloud.Service.Tests.Fixtures;

namespace HvacCloud.Cli.Tests.SelfHost;

public class DemoCommandTests
{
    [Fact]
    public async Task Demo_WithNode_PrintsTheDaysAndTheServicesPlan()
    {
        await TestStorage.RequireAzuriteAsync();

        var run = (await Hvac.RunAsync("demo")).AssertDone();

        Assert.Matches(@"slots without a plan(\W+0){3}\W", run.Output);
        Assert.Contains("discomfort", run.Output);
        Assert.Contains("Setpoints for the first step", run.Output);
    }

    [Fact]
    public async Task Demo_WithoutNode_PrintsTheDaysAndWhatTheRestNeeds()
    {
        var dotnetAlone = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));
        var environment = new Dictionary<string, string> { ["PATH"] = dotnetAlone, ["HVAC_AZURITE"] = "" };

        var run = (await Hvac.RunAsync(environment, "demo")).AssertDone();

        Assert.Contains("discomfort", run.Output);
        Assert.Contains("needs Node.js", run.Output);
    }
}
