using System.Diagnostics;

namespace HvacCloud.Service.Tests.Fixtures;

/// <summary>Waits for what another process will do, for longer than even a busy machine needs.</summary>
internal static class Patiently
{
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    /// <returns>The first answer that is not null.</returns>
    public static async Task<T> GetAsync<T>(string what, Func<Task<T?>> look)
        where T : class
    {
        var waiting = Stopwatch.StartNew();
        while (true)
        {
            if (await look() is { } found)
                return found;
            Assert.True(waiting.Elapsed < Limit, $"Waited in vain for {what}.");
            await Task.Delay(250, TestContext.Current.CancellationToken);
        }
    }

    public static Task UntilAsync(string what, Func<Task<bool>> holds) => GetAsync(what, async () => await holds() ? what : null);
}
