using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace HvacCloud.Cli.Tests.Dashboard;

/// <summary>A page that notes every error in its console, and every request that leaves its home.</summary>
internal sealed class Tab(IPage page) : IAsyncDisposable
{
    public const float PatienceMs = 120_000;

    /// <summary>Would end a script, make an element and run a handler, if it were ever taken for markup.</summary>
    public const string AwkwardName = "</script><b>a/b?&#%\"'<img src=x onerror=alert(1)>";

    public static BrowserNewContextOptions DarkPhone => new()
    {
        ViewportSize = new() { Width = 390, Height = 800 },
        IsMobile = true,
        HasTouch = true,
        ColorScheme = ColorScheme.Dark,
    };

    public IPage Page => page;

    public ConcurrentQueue<string> Troubles { get; } = new();

    public static async Task<Tab> OpenAsync(IBrowserContext context, string home)
    {
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        context.SetDefaultTimeout(PatienceMs);
        var tab = new Tab(await context.NewPageAsync());
        tab.Page.PageError += (_, error) => tab.Troubles.Enqueue(error);
        tab.Page.Console += (_, message) => tab.NoteIf(message.Type is "error" or "warning", message.Text);
        tab.Page.Request += (_, request) => tab.NoteIf(!request.Url.StartsWith(home, StringComparison.Ordinal), request.Url);
        await tab.Page.GotoAsync(home);
        return tab;
    }

    public ILocator Button(string name) => page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Link(string name) => page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    /// <summary>One of the figures at the top of a screen.</summary>
    public ILocator Fact(string label) => page.Locator($".facts > div:has(:text-is('{label}')) dd");

    /// <summary>The cells of the table's row with that name.</summary>
    public ILocator Row(string name) => page.Locator($"tbody tr:has(th:text-is('{name}')) td[data-column]");

    public Task GoToAsync(string place) => page.EvaluateAsync("place => location.hash = `#/?${place}`", place);

    public async Task PressAsync(params string[] keys)
    {
        foreach (var key in keys)
            await page.Keyboard.PressAsync(key);
    }

    /// <summary>The charts with a title, as far as they have been drawn.</summary>
    public ILocator Charts(string title) => page.Locator($"time-plot[aria-label^='{title} chart']:has(canvas)");

    public async Task SignInAsync(string key)
    {
        await page.GetByLabel("Key").FillAsync(key);
        await page.Keyboard.PressAsync("Enter");
    }

    /// <summary>What the legend gives for a line once a key has moved the chart's cursor.</summary>
    public static async Task AssertLegendAsync(ILocator chart, string key, string line, string value)
    {
        await chart.PressAsync(key);
        await Assertions.Expect(chart.Locator(".u-series").Filter(new() { HasText = line }).Locator(".u-value"))
            .ToHaveTextAsync(value);
    }

    /// <summary>It is shown, and none of it is cut off.</summary>
    public static async Task AssertReadableAsync(ILocator text)
    {
        await text.ScrollIntoViewIfNeededAsync();
        await Assertions.Expect(text).ToBeInViewportAsync(new() { Ratio = 0.99f });
        Assert.True(await text.EvaluateAsync<bool>("element => element.scrollWidth <= element.clientWidth"));
    }

    public async Task AssertFitsAndIsDarkAsync()
    {
        Assert.InRange(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 1, page.ViewportSize.Width);
        var background = await page.EvaluateAsync<int[]>(
            @"getComputedStyle(document.body).backgroundColor.match(/\d+/g).map(Number)");
        Assert.All(background, channel => Assert.InRange(channel, 0, 64));
    }

    /// <summary>No error, no request to elsewhere, and no element that came from a name.</summary>
    public async Task AssertCleanAsync()
    {
        Assert.Equal(0, await page.Locator("main b, main img").CountAsync());
        Assert.Empty(Troubles);
    }

    /// <summary>axe-core finds nothing serious or critical.</summary>
    public async Task AssertAccessibleAsync() => Assert.All(
        (await page.RunAxe()).Violations,
        violation => Assert.False(violation.Impact is "serious" or "critical", $"{violation.Id}: {violation.Nodes[0].Html}"));

    public ValueTask DisposeAsync() => page.Context.DisposeAsync();

    private void NoteIf(bool isTrouble, string text)
    {
        if (isTrouble)
            Troubles.Enqueue(text);
    }
}
