using HvacCloud.Cli.Tests.Dashboard;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Chromium))]

namespace HvacCloud.Cli.Tests.Dashboard;

/// <summary>One headless Chromium for all tests, started by the first: the one on PATH, so that nothing is downloaded.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string? Program = (
        from name in (string[])["chromium", "chromium-browser", "google-chrome"]
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        select Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> started = new(async () =>
    {
        var driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = Program, Timeout = Tab.PatienceMs }));
    });

    /// <summary>Skips the test where there is no Chromium.</summary>
    /// <param name="home">What every address that the page asks for must begin with.</param>
    internal async Task<Tab> OpenAsync(string home, BrowserNewContextOptions? options = null)
    {
        Assert.SkipWhen(Program is null, "Chromium is not on PATH.");
        return await Tab.OpenAsync(await (await started.Value).Browser.NewContextAsync(options), home);
    }

    public async ValueTask DisposeAsync()
    {
        if (!started.IsValueCreated)
            return;
        var (driver, browser) = await started.Value;
        await browser.DisposeAsync();
        driver.Dispose();
    }
}
