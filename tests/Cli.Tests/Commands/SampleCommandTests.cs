namespace HvacCloud.Cli.Tests.Commands;

public class SampleCommandTests
{
    [Fact]
    public async Task Sample_NewFolder_PlansAndIsNotWrittenOver()
    {
        using var folder = new TempFolder();

        (await Hvac.RunAsync("sample", "office-cool", folder["office"], "--zones", "3", "--seed", "9")).AssertDone();
        (await Hvac.RunAsync("sample", "benchmark", folder["office"])).AssertRefused("building.json", "would be lost");

        var plan = (await Hvac.RunAsync("plan", folder["office"], "--controller", "rules", "--json")).AssertDone().Json;
        Assert.Equal(3, plan.GetProperty("steps")[0].GetProperty("zones").GetArrayLength());
    }
}
