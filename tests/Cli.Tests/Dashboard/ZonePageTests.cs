using HvacCloud.Formats.Buildings;
using NodaTime;
using static HvacCloud.Cli.Tests.Dashboard.DashboardService;
using static Microsoft.Playwright.Assertions;

namespace HvacCloud.Cli.Tests.Dashboard;

[Collection<SharedDashboardService>]
public sealed class ZonePageTests(DashboardService service)
{
    [Fact]
    public async Task Zone_TooWarmWithAnAwkwardNameOnAPhone_SaysByHowMuchWhyAndWhatToDo()
    {
        var office = Office("awkward").WithAwkwardZone();
        var planned = (await service.AddAsync(office)).Steps[0].Zones[^1];
        await using var tab = await service.OpenAsync("", await service.NewKeyAsync("awkward", "viewer"), Tab.DarkPhone);
        await Expect(tab.Fact("Zones in their band")).ToContainTextAsync("2 of 3");
        await tab.AssertFitsAndIsDarkAsync();
        await tab.AssertAccessibleAsync();

        await tab.Page.Locator(".heat-map .hot").ClickAsync();
        await Expect(tab.Page.Locator(".halves h2")).ToContainTextAsync(Tab.AwkwardName);
        await Expect(tab.Page.Locator(".verdict")).ToContainTextAsync($"{PageSamples.HotTempC - 24:0.0} K too warm");
        await Expect(tab.Row("Temperature")).ToContainTextAsync([$"{PageSamples.HotTempC} °C", $"{planned.EndTempC:0.0} °C"]);
        await Expect(tab.Page.Locator(".notices li").Filter(new() { HasText = "It will be up to" }).First.Locator("small"))
            .Not.ToBeEmptyAsync();
        await Tab.AssertReadableAsync(tab.Page.Locator(".band"));
        await Expect(tab.Charts("Temperature")).ToBeVisibleAsync();
        await Expect(tab.Page.Locator(".halves button")).ToHaveCountAsync(0);
        await tab.AssertFitsAndIsDarkAsync();
        await tab.AssertAccessibleAsync();
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Band_NearOpeningAndClosing_IsThatOfThisMinute()
    {
        const string Open = "21.0 to 24.0 °C", Closed = "16.0 to 28.0 °C";
        (double From, double To, string Band)[] cases = [(11, 19, Open), (11.5, 19, Closed), (7, 11, Closed), (7, 11.5, Open)];
        await using var tab = await service.OpenAsync("find=hours");
        foreach (var (index, (from, to, band)) in cases.Index())
        {
            var office = Office($"hours-{index}", zones: 1);
            var schedule = new Schedule([Wednesday(from, to)], Holidays: [], 16, 28);
            await service.AddAsync(office with { Config = office.Config with { Schedule = schedule } });

            await tab.GoToAsync($"building=hours-{index}&zone={office.Config.Model.Zones[0].Id}");
            await Expect(tab.Page.Locator("h1")).ToHaveTextAsync($"hours-{index}");
            await Expect(tab.Page.Locator(".band")).ToContainTextAsync(band);
        }
    }

    [Theory]
    [InlineData(1, "Cooling just enough to hold the top of its band.")]
    [InlineData(10, "Cooling ahead of the 11:30 price peak.")]
    public async Task Why_ForOneRoomUnderTwoTariffs_FollowsFromItsPlan(double peakFactor, string why)
    {
        var office = Office($"why-{peakFactor}", tempC: 23.9, zones: 1);
        var tariff = new Tariff("EUR", 0.1, [new(new(Months: null, Wednesday(11.5, 18)), 0.1 * peakFactor)]);
        var planned = (await service.AddAsync(office with { Config = office.Config with { Tariff = tariff } })).Steps[0].Zones[0];
        await using var tab = await service.OpenAsync($"building={office.Config.Id}&zone={planned.Id}");

        Assert.InRange(planned.EndTempC, peakFactor > 1 ? 21 : 23.8, peakFactor > 1 ? 23.7 : 24);
        await Expect(tab.Page.Locator(".why")).ToHaveTextAsync($"Why: {why}");
        var told = (await service.Host.Client.GetAsync(office, "setpoints")).GetProperty("zones")[0];
        await Expect(tab.Row("Air flow").Last).ToHaveTextAsync($"{told.GetProperty("flowKgS").GetDouble():0.00} kg/s");
        await Expect(tab.Row("Temperature").Last)
            .ToContainTextAsync($"above {told.GetProperty("coolingSetpointC").GetDouble():0.0} °C");
    }

    [Fact]
    public async Task Override_InShadowMode_TakesADecimalComma_RefusesNonsense_AndSaysThatNothingIsSent()
    {
        var office = Office("shadow", ControlMode.Shadow);
        await using var tab = await service.OpenZoneAsync(office);

        await tab.Button("Override…").PressAsync("Enter");
        await tab.PressAsync("Tab", "2", "Enter");
        await Expect(tab.Page.Locator("dialog [role=alert]"))
            .ToHaveTextAsync("Highest temperature: give a value from 15.0 to 40.0 °C.");
        await tab.AssertAccessibleAsync();
        await tab.PressAsync("Backspace", "Tab", "0", ",", "1", "Enter");
        await Expect(tab.Page.Locator("#notice"))
            .ToContainTextAsync("Nothing reaches the building for now. The building is in shadow mode.");
        var saved = Assert.Single(await service.Host.Client.ListAsync(office, "overrides"));
        Assert.Equal(0.1, saved.GetProperty("flowKgS").GetDouble());

        await tab.Button($"End the override of {office.Config.Model.Zones[0].Id}").PressAsync("Enter");
        await tab.PressAsync("Tab", "Enter");
        await Expect(tab.Page.Locator("#notice")).ToHaveTextAsync("The override has ended.");
        Assert.Empty(await service.Host.Client.ListAsync(office, "overrides"));
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Zone_InUsUnits_ShowsAndTakesThem_AndStoresSi()
    {
        var office = Office("texas").InUsUnits();
        await using var tab = await service.OpenZoneAsync(office);
        await Expect(tab.Page.Locator(".verdict strong")).ToHaveTextAsync("73.4 °F");
        await Expect(tab.Page.Locator(".halves h2"))
            .ToContainTextAsync($"{office.Config.Model.Zones[0].FloorAreaM2 * 10.7639:0} ft²");

        await tab.Button("Make it cooler").ClickAsync();
        await Expect(tab.Page.GetByLabel("Highest temperature, °F")).ToHaveValueAsync("71.6");
        await tab.Page.GetByLabel("Fixed flow, cfm").FillAsync("200");
        await tab.PressAsync("Enter");

        await Expect(tab.Page.Locator(".band")).ToContainTextAsync("69.8 to 71.6 °F");
        var saved = Assert.Single(await service.Host.Client.ListAsync(office, "overrides"));
        Assert.Equal(22, saved.GetProperty("maxTempC").GetDouble());
        Assert.Equal(200 * 0.000471947 * 1.2, saved.GetProperty("flowKgS").GetDouble(), tolerance: 1e-3);
        await Expect(tab.Charts("Air flow")).ToBeVisibleAsync();
        Assert.DoesNotMatch(@"°C|kg/s|m²|\d\sK\b", await tab.Page.Locator("main").InnerTextAsync());
    }

    [Fact]
    public async Task Dialog_CancelledLeftOrSavedTwice_DoesWhatItSays()
    {
        var office = Office("dialog");
        await using var tab = await service.OpenZoneAsync(office);
        var (dialog, answer) = (tab.Page.Locator("dialog"), new TaskCompletionSource());
        await tab.Page.RouteAsync("**/overrides?name=*", async route =>
        {
            await answer.Task;
            await route.ContinueAsync();
        });

        await tab.Button("Make it cooler").ClickAsync();
        await tab.Button("Cancel").ClickAsync();
        await tab.Button("Make it cooler").ClickAsync();
        await tab.GoToAsync("building=dialog");
        await Expect(dialog).ToHaveCountAsync(0);
        await tab.Page.GoBackAsync();

        await tab.Button("Make it warmer").ClickAsync();
        await tab.Button("Save").DblClickAsync();
        await Expect(tab.Button("Cancel")).ToBeDisabledAsync();
        await tab.PressAsync("Escape", "Escape");
        await Expect(tab.Button("Saving…")).ToBeVisibleAsync();
        answer.SetResult();

        await Expect(tab.Page.Locator("#notice")).ToContainTextAsync("The override is saved.");
        await Expect(dialog).ToHaveCountAsync(0);
        var change = Assert.Single(await service.Host.Client.ListAsync(office, "changes"));
        Assert.Equal(24, change.GetProperty("after").GetProperty("minTempC").GetDouble());
        await tab.AssertCleanAsync();
    }

    private static WeeklyPeriod Wednesday(double fromHour, double toHour) => new(
        [IsoDayOfWeek.Wednesday],
        LocalTime.FromMinutesSinceMidnight((int)(60 * fromHour)),
        LocalTime.FromMinutesSinceMidnight((int)(60 * toHour)));
}
