using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace HvacCloud.Cli.Tests;

/// <summary>How a run of the program ended.</summary>
internal sealed record HvacRun(int ExitCode, string Output, string Errors)
{
    /// <summary>Standard output as the one JSON document that it has to be.</summary>
    public JsonElement Json => JsonElement.Parse(Output);

    public HvacRun AssertDone()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Errors}");
        return this;
    }

    /// <summary>Exit code 2, no result and no stack trace, and a message with all of these words.</summary>
    public void AssertRefused(params string[] words)
    {
        Assert.True(ExitCode == 2, $"Exit code {ExitCode}: {Errors}");
        Assert.Empty(Output);
        Assert.DoesNotContain("   at ", Errors, StringComparison.Ordinal);
        Assert.All(words, word => Assert.Contains(word, Errors, StringComparison.Ordinal));
    }
}

/// <summary>Runs the built program as a process, as a user would.</summary>
internal static class Hvac
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    public static Task<HvacRun> RunAsync(params string[] args) => RunAsync(new Dictionary<string, string>(), args);

    public static async Task<HvacRun> RunAsync(IReadOnlyDictionary<string, string> environment, params string[] args)
    {
        using var process = Start(environment, args);
        return await FinishAsync(process);
    }

    /// <summary>Starts the program with both of its outputs piped. The caller reads them, and ends it.</summary>
    public static Process Start(IReadOnlyDictionary<string, string> environment, params string[] args)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "HvacCloud.Cli.dll"), .. args])
        {
            RedirectStandardInput = args is ["cosimulate", ..],
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        return Process.Start(start);
    }

    /// <summary>Asks the program to stop, with SIGTERM.</summary>
    public static async Task TerminateAsync(Process process)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        using var kill = Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]);
        await kill.WaitForExitAsync(TestContext.Current.CancellationToken);
    }

    /// <summary>Waits for the program's end. One that hangs is killed, with its children.</summary>
    public static async Task<HvacRun> FinishAsync(Process process)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(TestContext.Current.CancellationToken);
        patience.CancelAfter(Patience);
        try
        {
            var output = process.StandardOutput.ReadToEndAsync(patience.Token);
            var errors = process.StandardError.ReadToEndAsync(patience.Token);
            await process.WaitForExitAsync(patience.Token);
            return new HvacRun(process.ExitCode, await output, await errors);
        }
        finally
        {
            if (!process.HasExited)
                process.Kill(entireProcessTree: true);
        }
    }
}
