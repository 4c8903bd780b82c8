using System.Globalization;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace HvacCloud.Cli.Tests.Dashboard;

public sealed class ReportTests(Chromium chromium)
{
    [Fact]
    public async Task Compare_WithReport_WritesOneOfflineFileThatAgreesWithTheFiguresAndTheTrace()
    {
        using var folder = new TempFolder();
        var (building, report, trace) = (folder["building"], folder["new/report.html"], folder["trace.csv"]);
        PageSamples.WithAwkwardZone("awkward", zones: 8).InUsUnits().Write(building);
        var runs = (await Hvac.RunAsync(
            "compare", building, "--controllers", "rules,tldm", "--epochs", "3", "--report", report, "--json")).AssertDone().Json;
        (await Hvac.RunAsync("simulate", building, "--controller", "tldm", "--epochs", "3", "--trace", trace)).AssertDone();

        var options = Tab.DarkPhone;
        options.Offline = true;
        await using var tab = await chromium.OpenAsync(new Uri(report).AbsoluteUri, options);
        await Expect(tab.Page.Locator("td[data-column=cost]"))
            .ToHaveTextAsync(runs.EnumerateArray().Select(run => $"{run.GetProperty("cost").GetDouble():0.00}"));
        await Expect(tab.Page.Locator("h1 + p")).ToContainTextAsync("8 zones");
        await Expect(tab.Page.Locator(".conclusion")).ToContainTextAsync("less than rules");
        await Expect(tab.Page.Locator(".meanings dt")).ToHaveCountAsync(await tab.Page.Locator("thead th").CountAsync() - 1);
        foreach (var title in (string[])["Air flow", "Temperature", "CO₂", "Outdoor-air damper"])
            await Expect(tab.Charts(title)).ToHaveCountAsync(2);

        await tab.Page.GetByLabel("Zones in the figures").SelectOptionAsync(new SelectOptionValue { Label = Tab.AwkwardName });
        var chart = tab.Charts("Temperature").Last;
        await chart.PressAsync("End");
        var shown = await chart.Locator(".u-series").Filter(new() { HasText = Tab.AwkwardName })
            .Locator(".u-value").InnerTextAsync();
        var traced = File.ReadLines(trace).Last().Split(',')[^2];
        Assert.Equal(Parse(traced) * 1.8 + 32, Parse(shown), tolerance: 0.06);

        await tab.AssertFitsAndIsDarkAsync();
        await tab.AssertCleanAsync();
        await tab.AssertAccessibleAsync();
    }

    [Theory]
    [InlineData("", "not a file's name")]
    [InlineData("site.csv", "not replaced")]
    public async Task Compare_ReportAimedAtAFolderOrAtData_IsRefusedAndChangesNothing(string name, string cause)
    {
        using var folder = new TempFolder();
        PageSamples.WithAwkwardZone("awkward").Write(folder.Path);
        var site = File.ReadAllBytes(folder["site.csv"]);

        (await Hvac.RunAsync("compare", folder.Path, "--report", folder[name])).AssertRefused("--report", cause);

        Assert.Equal(site, File.ReadAllBytes(folder["site.csv"]));
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
