using HvacCloud.Formats;
using static Microsoft.Playwright.Assertions;

namespace HvacCloud.Cli.Tests.Dashboard;

public sealed class SavingsReportTests(Chromium chromium)
{
    [Fact]
    public async Task Savings_WithReport_WritesOneOfflinePageThatBeginsWithTheConclusion()
    {
        using var folder = SchoolFolder();

        var result = (await Hvac.RunAsync(
            "savings", folder.Path, "--since", "2025-05-05", "--report", folder["savings.html"], "--json")).AssertDone().Json;

        Assert.Equal(("saving", 14), (result.GetProperty("verdict").GetString(), result.GetProperty("judgedDays").GetInt32()));
        var options = Tab.DarkPhone;
        options.Offline = true;
        await using var tab = await chromium.OpenAsync(new Uri(folder["savings.html"]).AbsoluteUri, options);
        await Expect(tab.Page.Locator("h2")).ToHaveTextAsync(["The meter shows a saving", "Electricity", "Method", "Fit"]);
        await Expect(tab.Page.Locator(".conclusion")).ToHaveTextAsync(result.GetProperty("conclusion").GetString());
        await Expect(tab.Page.Locator(".figures tbody td").Nth(2))
            .ToHaveTextAsync($"{result.GetProperty("cost").GetProperty("saved").GetDouble():N0}");
        await Expect(tab.Charts("Each day")).ToHaveCountAsync(1);
        await tab.AssertFitsAndIsDarkAsync();
        await tab.AssertCleanAsync();
        await tab.AssertAccessibleAsync();
    }

    [Fact]
    public async Task Savings_WithNoLiveDayABadTimeOrNoMeters_SaysWhich()
    {
        using var folder = SchoolFolder();

        Assert.Contains("no day is live", (await Hvac.RunAsync("savings", folder.Path)).AssertDone().Output);
        (await Hvac.RunAsync("savings", folder.Path, "--since", "May")).AssertRefused("--since", "May");
        File.Delete(folder["meters.csv"]);
        (await Hvac.RunAsync("savings", folder.Path)).AssertRefused("meters.csv");
    }

    /// <summary>It saves in its last two weeks, which no row says. It has no zone readings.</summary>
    private static TempFolder SchoolFolder()
    {
        var (folder, school) = (new TempFolder(), new MeteredSchool(seed: 0, days: 42, troubled: false, first: new(2025, 4, 7)));
        var meters = school.Meters(day => day >= school.First.PlusDays(28), hvacSaved: 1)
            .ConvertAll(row => row with { Values = [row.Values[0], null, null, null] });
        new BuildingFolder(MeteredSchool.Config, new(school.Site, [], [], []) { Meters = meters }).Write(folder.Path);
        File.Delete(folder["measurements.csv"]);
        return folder;
    }
}
