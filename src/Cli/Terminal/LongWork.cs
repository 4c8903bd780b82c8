using System.Diagnostics;
using Spectre.Console;

namespace HvacCloud.Cli.Terminal;

/// <summary>
/// Shows long work on standard error: as a bar or a spinner at a terminal, and as a line now and then in a log.
/// </summary>
internal static class LongWork
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(5);

    /// <summary>Runs work of known size, which calls the action that it is given after each part.</summary>
    public static Task<T> CountAsync<T>(string title, int parts, Func<Action, Task<T>> work)
    {
        if (Console.IsErrorRedirected)
            return work(CountInLog(title, parts));

        return Output.Messages.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(context =>
            {
                var bar = context.AddTask(Markup.Escape(Output.Printable(title)), maxValue: parts);
                return work(() => bar.Increment(1));
            });
    }

    /// <summary>Runs work of unknown size.</summary>
    public static async Task<T> WaitAsync<T>(string title, Func<Task<T>> work)
    {
        if (!Console.IsErrorRedirected)
            return await Output.Messages.Status().StartAsync(Markup.Escape(Output.Printable(title)), _ => work());

        var watch = Stopwatch.StartNew();
        await using var timer = new Timer(
            _ => Output.Note($"{title}: {watch.Elapsed.TotalSeconds:0} s"), null, LogInterval, LogInterval);
        return await work();
    }

    private static Action CountInLog(string title, int parts)
    {
        var done = 0;
        var quiet = Stopwatch.StartNew();
        return () =>
        {
            Interlocked.Increment(ref done);
            if (quiet.Elapsed < LogInterval)
                return;
            Output.Note($"{title}: {done} of {parts}");
            quiet.Restart();
        };
    }
}
