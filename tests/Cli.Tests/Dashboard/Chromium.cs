using Microsoft.Playwright;

namespace HvacCloud.Cli.Tests.Dashboard;

/// <summary>One headless Chromium for a class of tests: the one on PATH, so that nothing is downloaded.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private IPlaywright playwright;
    private IBrowser browser;

    /// <summary>Skips the test where there is no Chromium.</summary>
    /// <param name="home">What every address that the page asks for must begin with.</param>
    internal async Task<Tab> OpenAsync(string home, BrowserNewContextOptions? options = null)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var program = Names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        Assert.SkipWhen(program is null, "Chromium is not on PATH.");

        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new() { ExecutablePath = program, Timeout = Tab.PatienceMs });
        var context = await browser.NewContextAsync(options);
        return await Tab.OpenAsync(context, home);
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        playwright?.Dispose();
    }
}
