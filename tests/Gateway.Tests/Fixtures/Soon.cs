using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace HvacCloud.Gateway.Tests.Fixtures;

internal static class Soon
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    /// <summary>Waits for what other processes will bring about, for longer than even a busy machine needs.</summary>
    public static async Task TrueAsync(Func<bool> holds, [CallerArgumentExpression(nameof(holds))] string what = "")
    {
        for (var waiting = Stopwatch.StartNew(); !holds(); await Task.Delay(20, TestContext.Current.CancellationToken))
            Assert.True(waiting.Elapsed < Limit, $"Waited in vain for {what}");
    }
}

internal static class Programs
{
    /// <summary>Starts an installed program, with its output piped. The test is skipped where there is none.</summary>
    public static Process Start(string program, params string[] args)
    {
        var path = $"{Environment.GetEnvironmentVariable("PATH")}".Split(Path.PathSeparator).Append("/usr/sbin")
            .Select(place => Path.Combine(place, program))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"{program} is not installed.");
        return Process.Start(new ProcessStartInfo(path, args) { RedirectStandardOutput = true, RedirectStandardError = true })!;
    }
}
