using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace HvacCloud.SelfHost.Azurite;

/// <summary>Azurite as a child process: on free loopback ports, with a key of its own, and with telemetry off.</summary>
internal sealed partial class AzuriteServer : IAsyncDisposable
{
    private static readonly string[] Services = ["Blob", "Queue", "Table"];
    private static readonly TimeSpan WaitLimit = TimeSpan.FromMinutes(2);

    private readonly string key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
    private readonly ConcurrentDictionary<string, string> addresses = new();
    private readonly ConcurrentQueue<string> lastErrors = new();
    private readonly TaskCompletionSource listening = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly AzuriteFolder? folder;
    private readonly Process process;

    private AzuriteServer(ProcessStartInfo program, AzuriteFolder? folder, int accounts)
    {
        this.folder = folder;
        process = Launch(program, accounts);
        folder?.Record(process);
        process.OutputDataReceived += (_, line) => ReadAddress(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => KeepError(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Exited = process.WaitForExitAsync();
    }

    public string ConnectionString => ConnectionStringOf(0);

    /// <summary>Completes when the process has ended, asked or not.</summary>
    public Task Exited { get; }

    public int ProcessId => process.Id;

    /// <param name="dataFolder">Where the data lasts. Without one, it is in memory only.</param>
    /// <param name="progress">Hears of a first installation, which takes a while.</param>
    /// <param name="accounts">How many separate storage accounts to serve.</param>
    /// <exception cref="AzuriteUnavailableException">It cannot be installed or started.</exception>
    public static async Task<AzuriteServer> StartAsync(
        string? dataFolder, Action<string> progress, CancellationToken cancellation, int accounts = 1)
    {
        var program = await AzuriteProgram.FindAsync(progress, cancellation);
        var folder = dataFolder is null ? null : await AzuriteFolder.OpenAsync(dataFolder, cancellation);
        var server = new AzuriteServer(program, folder, accounts);
        await Task.WhenAny(server.listening.Task, server.Exited, Task.Delay(WaitLimit, cancellation));
        if (server.listening.Task.IsCompleted)
            return server;

        await server.DisposeAsync();
        cancellation.ThrowIfCancellationRequested();
        throw new AzuriteUnavailableException($"Azurite did not start. {string.Join(' ', server.lastErrors)}".Trim());
    }

    public string ConnectionStringOf(int account) =>
        $"DefaultEndpointsProtocol=http;AccountName={AccountName(account)};AccountKey={key};"
        + string.Join(';', Services.Select(service => $"{service}Endpoint={addresses[service]}/{AccountName(account)}"));

    /// <summary>Lets Azurite save its data, and waits until it has ended.</summary>
    public async ValueTask DisposeAsync()
    {
        process.StandardInput.Close();
        if (await Task.WhenAny(Exited, Task.Delay(listening.Task.IsCompleted ? WaitLimit : TimeSpan.Zero)) != Exited)
            process.Kill(entireProcessTree: true);
        await Exited;
        process.Dispose();
        folder?.Dispose();
    }

    private static string AccountName(int account) => $"hvac{account}";

    private Process Launch(ProcessStartInfo program, int accounts)
    {
        string[] arguments =
        [
            "--disableTelemetry", "--skipApiVersionCheck", "--silent",
            .. folder is null ? ["--inMemoryPersistence"] : new[] { "--location", folder.Path },
            .. Services.Select(service => service.ToLowerInvariant())
                .SelectMany(service => new[] { $"--{service}Host", "127.0.0.1", $"--{service}Port", "0" }),
        ];
        Array.ForEach(arguments, program.ArgumentList.Add);
        program.WorkingDirectory = folder?.Path ?? Path.GetTempPath();
        program.RedirectStandardInput = program.RedirectStandardOutput = program.RedirectStandardError = true;
        program.Environment["NODE_OPTIONS"] = AzuritePreload.NodeOptions;
        program.Environment["AZURITE_ACCOUNTS"] =
            string.Join(';', Enumerable.Range(0, accounts).Select(account => $"{AccountName(account)}:{key}"));
        try
        {
            return Process.Start(program)!;
        }
        catch (Win32Exception exception)
        {
            folder?.Dispose();
            throw new AzuriteUnavailableException($"Azurite did not start. {exception.Message}");
        }
    }

    private void ReadAddress(string line)
    {
        if (ListeningLine().Match(line) is not { Success: true } match)
            return;

        addresses[match.Groups["service"].Value] = match.Groups["address"].Value;
        if (addresses.Count == Services.Length)
            listening.TrySetResult();
    }

    private void KeepError(string line)
    {
        lastErrors.Enqueue(line);
        if (lastErrors.Count > 8)
            lastErrors.TryDequeue(out _);
    }

    [GeneratedRegex(@"Azurite (?<service>Blob|Queue|Table) service is successfully listening at (?<address>http://\S+)")]
    private static partial Regex ListeningLine();
}
