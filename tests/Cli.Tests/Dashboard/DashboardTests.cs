using System.Net.Http.Json;
using System.Text.Json;
using HvacCloud.Cli.Tests.SelfHost;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace HvacCloud.Cli.Tests.Dashboard;

/// <summary>The dashboard in a real browser, on the real service.</summary>
public sealed class DashboardTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime
{
    private HostedService service;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync() => service = await HostedService.StartAsync();

    public ValueTask DisposeAsync() => service?.DisposeAsync() ?? ValueTask.CompletedTask;

    [Fact]
    public async Task Building_ViewersKeyOnADarkPhone_ShowsItsPlanInWordsAndChartsButNoControls()
    {
        var building = await AddPlannedAsync("mine");
        await using var tab = await OpenAsync(await NewKeyAsync("mine", "viewer"), Tab.DarkPhone);

        await Expect(tab.Page.Locator("h1")).ToHaveTextAsync("mine");
        var notice = tab.Page.Locator(".notices li").Filter(new() { HasText = "too warm" });
        await Expect(notice).ToContainTextAsync($"{Tab.AwkwardName} would be up to");
        await Expect(tab.Page.Locator("h3")).ToHaveTextAsync(Tab.AwkwardName);
        foreach (var title in (string[])["Temperature", "CO₂", "Air flow", "Outdoor-air damper", "Power", "Price"])
            await Expect(tab.Charts(title)).ToBeVisibleAsync();

        var plan = await service.Client.PlanAsync(building);
        await Tab.AssertLegendAsync(tab.Charts("Power"), "Home", "Planned", $"{plan.Steps[0].PowerKw:0.0}");
        await Expect(tab.Page.Locator("main button:not([role=option]), main form, .back")).ToHaveCountAsync(0);
        await tab.AssertFitsAndIsDarkAsync();
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Building_OperatorsKey_SetsTheModeAndSetsAndEndsAnOverride()
    {
        var building = await AddPlannedAsync("mine");
        await using var tab = await OpenAsync(await NewKeyAsync("mine", "operator"));

        await tab.Button("Off").ClickAsync();
        await tab.Button("Cancel").ClickAsync();
        Assert.Equal("shadow", (await service.Client.GetAsync(building, "setpoints?peek=true")).GetProperty("mode").GetString());
        await tab.Button("Live").ClickAsync();
        await tab.Button("Switch to live").ClickAsync();
        await Expect(tab.Button("Live")).ToHaveAttributeAsync("aria-pressed", "true");

        await tab.Page.Locator("summary").ClickAsync();
        await tab.Page.GetByLabel("Fixed flow").FillAsync("0");
        await tab.Button("Set override").ClickAsync();
        var end = tab.Button($"End the override of {Tab.AwkwardName}");
        await Expect(end).ToBeVisibleAsync();
        var setpoints = await service.Client.GetAsync(building, "setpoints?peek=true");
        Assert.False(setpoints.GetProperty("release").GetBoolean());
        Assert.Equal(0, setpoints.GetProperty("zones")[2].GetProperty("flowKgS").GetDouble());

        await end.ClickAsync();
        await Expect(end).ToHaveCountAsync(0);
        Assert.Empty(await service.Client.ListAsync(building, "overrides"));
        Assert.Null((await service.Client.GetAsync(building, "status")).GetProperty("lastPoll").GetString());
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Building_AThousandZones_LeadsFromTheHeatMapToAnyZoneByKeyboard()
    {
        var building = await AddPlannedAsync("tower", zones: 1000);
        await using var tab = await OpenAsync(ServiceClient.AdminKey);
        await tab.Page.GetByRole(AriaRole.Link, new() { Name = "tower" }).PressAsync("Enter");

        var tiles = tab.Page.Locator(".heat-map button");
        await Expect(tiles).ToHaveCountAsync(1000);
        await Expect(tiles.Last).ToHaveAttributeAsync(
            "title", $"{Tab.AwkwardName}: {PageSamples.HotTempC}\u00a0°C, over 1 K too warm");
        await tab.Page.GetByLabel("Find a zone").FocusAsync();
        foreach (var key in (string[])["Tab", "Home", "ArrowRight", "Enter"])
            await tab.Page.Keyboard.PressAsync(key);

        var second = building.Config.Model.Zones[1];
        await Expect(tab.Page.Locator("h3")).ToHaveTextAsync(second.Id);
        await Expect(tiles.Nth(1)).ToBeFocusedAsync();
        await Expect(tab.Page.Locator(".charts[aria-busy=false]")).ToBeVisibleAsync();
        await Tab.AssertLegendAsync(tab.Charts("Air flow"), "Home", "Fully open", $"{second.MaxFlowKgS:0.00}");
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Fleet_FiveHundredBuildings_ListsTheWorstFirstAndFindsOne()
    {
        var config = (await AddPlannedAsync("a-planned")).Config;
        await Parallel.ForAsync(1, 500, Cancel, async (number, cancel) => await service.Get<BuildingStore>().PutAsync(
            config with { Id = $"b-{number}", Control = new() { Mode = number == 250 ? ControlMode.Live : ControlMode.Off } },
            cancel));
        await using var tab = await OpenAsync(ServiceClient.AdminKey, Tab.DarkPhone);

        var rows = tab.Page.Locator("tbody tr");
        await Expect(rows).ToHaveCountAsync(500);
        await Expect(rows.First.Locator("th a, .badge, td:last-child"))
            .ToContainTextAsync(["b-250", "Down", "No readings are arriving"]);
        await tab.AssertFitsAndIsDarkAsync();

        await tab.Page.GetByLabel("Find a building").FillAsync("B-499");
        await Expect(rows).ToHaveCountAsync(1);
        await rows.GetByRole(AriaRole.Link).ClickAsync();
        await Expect(tab.Page.GetByText("No values in this period.").First).ToBeVisibleAsync();
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Page_AWrongKeyThenAnOutageThenARevokedKey_SaysSoEachTime()
    {
        await AddPlannedAsync("mine");
        await using var tab = await OpenAsync("not-the-key");
        await Expect(tab.Page.Locator("form [role=alert]")).ToContainTextAsync("The key is wrong");
        await tab.SignInAsync(await NewKeyAsync("mine", "viewer"));
        await Expect(tab.Charts("Temperature")).ToBeVisibleAsync();

        await tab.Page.Context.SetOfflineAsync(true);
        await Expect(tab.Page.Locator("#outage")).ToBeHiddenAsync();
        await tab.Page.EvaluateAsync("setInterval(() => document.dispatchEvent(new Event('visibilitychange')), 200)");
        await Expect(tab.Page.Locator("#outage")).ToContainTextAsync("The service does not answer. What you see is");
        await Expect(tab.Charts("Temperature")).ToBeVisibleAsync();

        (await service.Client.Http.DeleteAsync("/api/buildings/mine", Cancel)).EnsureSuccessStatusCode();
        await tab.Page.Context.SetOfflineAsync(false);
        await Expect(tab.Page.Locator("form [role=alert]")).ToContainTextAsync("revoked");
        Assert.Equal(0, await tab.Page.EvaluateAsync<int>("sessionStorage.length + localStorage.length"));
    }

    private async Task<BuildingFolder> AddPlannedAsync(string id, int zones = 3)
    {
        var building = PageSamples.WithAwkwardZone(id, zones);
        await building.StoreInAsync(service.Connection);
        await service.Client.PlanAsync(building);
        return building;
    }

    private async Task<string> NewKeyAsync(string id, string role)
    {
        using var response = await service.Client.Http.PostAsJsonAsync($"/api/buildings/{id}/keys", new { role }, Cancel);
        return (await response.Content.ReadFromJsonAsync<JsonElement>(Cancel)).GetProperty("key").GetString();
    }

    private async Task<Tab> OpenAsync(string key, BrowserNewContextOptions? options = null)
    {
        var tab = await chromium.OpenAsync(service.Client.Http.BaseAddress.AbsoluteUri, options);
        await tab.SignInAsync(key);
        return tab;
    }
}
