using static HvacCloud.Cli.Tests.Dashboard.DashboardService;
using static Microsoft.Playwright.Assertions;

namespace HvacCloud.Cli.Tests.Dashboard;

/// <summary>The page's timers are moved by hand, so nothing here waits for them.</summary>
[Collection<SharedDashboardService>]
public sealed class OutageTests(DashboardService service)
{
    private const string Api = "**/api/**";

    [Fact]
    public async Task Reload_WhileTheServiceAnswers503_StaysSignedInAndRetries()
    {
        await using var tab = await service.OpenZoneAsync(Office("unavailable"));
        await Expect(tab.Page.Locator(".verdict")).ToBeVisibleAsync();
        await tab.Page.RouteAsync(Api, route => route.FulfillAsync(new() { Status = 503 }));
        await ReloadWithStoppedTimersAsync(tab);
        await Expect(tab.Page.Locator("#outage")).ToContainTextAsync("The service is unavailable. This page keeps trying.");

        await tab.Page.UnrouteAsync(Api);
        await tab.Page.Clock.RunForAsync(10_000);

        await Expect(tab.Page.Locator(".verdict")).ToBeVisibleAsync();
        await Expect(tab.Page.Locator("#outage")).ToBeHiddenAsync();
    }

    [Fact]
    public async Task Values_WhenTheServiceHangs_AreMarkedStaleWithin20Seconds_AndFreshOnceItAnswers()
    {
        await using var tab = await service.OpenZoneAsync(Office("hanging"));
        await Expect(tab.Page.Locator(".verdict")).ToBeVisibleAsync();
        await ReloadWithStoppedTimersAsync(tab);
        await Expect(tab.Charts("Temperature")).ToBeVisibleAsync();
        var answer = new TaskCompletionSource();
        await tab.Page.RouteAsync(Api, async route =>
        {
            await answer.Task;
            await route.ContinueAsync();
        });

        await tab.Page.Clock.RunForAsync(20_000);

        await Expect(tab.Page.Locator("#outage")).ToContainTextAsync("What you see is stale");
        await Expect(tab.Page.Locator(".stale .verdict")).ToBeVisibleAsync();
        answer.SetResult();
        await tab.Button("Try now").ClickAsync();
        await Expect(tab.Page.Locator("#outage")).ToBeHiddenAsync();
    }

    [Fact]
    public async Task Key_WrongOrRevoked_IsRefusedAndForgotten()
    {
        await service.AddAsync(Office("revoked"));
        await using var tab = await service.OpenAsync("", "not-the-key");
        await Expect(tab.Page.Locator("form [role=alert]")).ToContainTextAsync("The key is wrong");
        await tab.AssertAccessibleAsync();
        await tab.SignInAsync(await service.NewKeyAsync("revoked", "viewer"));
        await Expect(tab.Page.Locator(".heat-map")).ToBeVisibleAsync();

        using var deleted = await service.Host.Client.Http.DeleteAsync(
            "/api/buildings/revoked", TestContext.Current.CancellationToken);
        await tab.GoToAsync("page=changes");

        await Expect(tab.Page.Locator("form [role=alert]")).ToContainTextAsync("revoked");
        Assert.Equal(0, await tab.Page.EvaluateAsync<int>("sessionStorage.length + localStorage.length"));
    }

    private static async Task ReloadWithStoppedTimersAsync(Tab tab)
    {
        await tab.Page.Clock.InstallAsync(new() { TimeString = "2030-01-01T00:00:00Z" });
        await tab.Page.Clock.PauseAtAsync("2030-01-02T00:00:00Z");
        await tab.Page.ReloadAsync();
    }
}
