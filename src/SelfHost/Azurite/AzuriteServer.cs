using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace HvacCloud.SelfHost.Azurite;

/// <summary>Azurite as a child process: on free loopback ports, with a key of its own, and with telemetry off.</summary>
internal sealed partial class AzuriteServer : IAsyncDisposable
{
    // .NET cannot start a process outside its own group, so Node does it. There a terminal's Ctrl+C does not reach Azurite,
    // which must outlast the service that it stores for.
    private const string Launcher = """
        const [program, ...options] = process.argv.slice(1);
        process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${process.env.AZURITE_NODE_OPTIONS}`;
        const azurite = require('node:child_process')
          .spawn(program, options, { detached: true, stdio: 'inherit', windowsHide: true, shell: program.endsWith('.cmd') })
          .on('exit', code => process.exit(code ?? 1));
        process.on('SIGINT', () => {}).on('SIGTERM', () => {});
        console.log(`Azurite is process ${azurite.pid}`);
        """;

    // Azurite saves and stops on the message "shutdown". It gets that when its input closes, which works on every system and
    // also happens when this process is killed.
    private const string StopWhenInputCloses = """
        process.stdout.on('error', () => {});
        process.stdin.on('end', () => process.emit('message', 'shutdown') || process.exit()).resume().unref?.();
        """;

    private static readonly string[] Services = ["Blob", "Queue", "Table"];
    private static readonly TimeSpan WaitLimit = TimeSpan.FromMinutes(2);

    private readonly string key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
    private readonly ConcurrentDictionary<string, string> addresses = new();
    private readonly ConcurrentQueue<string> lastErrors = new();
    private readonly TaskCompletionSource listening = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly AzuriteFolder? folder;
    private readonly Process process;

    private AzuriteServer(string[] command, AzuriteFolder? folder, int accounts)
    {
        this.folder = folder;
        process = Launch(command, accounts);
        process.OutputDataReceived += (_, line) => Read(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => KeepError(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Exited = process.WaitForExitAsync();
    }

    public string ConnectionString => ConnectionStringOf(0);

    /// <summary>Completes when the process has ended, asked or not.</summary>
    public Task Exited { get; }

    /// <summary>As last saved; 0 where it saves nothing.</summary>
    public long TableBytes => folder is null ? 0 : AzuriteFolder.TableBytesIn(folder.Path);

    /// <summary>Azurite's own, not its launcher's.</summary>
    public int ProcessId { get; private set; }

    /// <param name="dataFolder">Where the data lasts. Without one, it is in memory only.</param>
    /// <param name="progress">Hears of a first installation, which takes a while.</param>
    /// <param name="accounts">How many separate storage accounts to serve.</param>
    /// <exception cref="AzuriteUnavailableException">It cannot be installed or started.</exception>
    public static async Task<AzuriteServer> StartAsync(
        string? dataFolder, Action<string> progress, CancellationToken cancellation, int accounts = 1)
    {
        var command = await AzuriteProgram.FindAsync(progress, cancellation);
        var folder = dataFolder is null ? null : await AzuriteFolder.OpenAsync(dataFolder, cancellation);
        var server = new AzuriteServer(command, folder, accounts);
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

    private Process Launch(string[] command, int accounts)
    {
        string[] arguments =
        [
            "--eval", Launcher, "--", .. command, "--disableTelemetry", "--skipApiVersionCheck", "--silent",
            .. folder is null ? ["--inMemoryPersistence"] : new[] { "--location", folder.Path },
            .. Services.Select(service => service.ToLowerInvariant())
                .SelectMany(service => new[] { $"--{service}Host", "127.0.0.1", $"--{service}Port", "0" }),
        ];
        var program = new ProcessStartInfo(AzuriteProgram.Node, arguments);
        program.WorkingDirectory = folder?.Path ?? Path.GetTempPath();
        program.RedirectStandardInput = program.RedirectStandardOutput = program.RedirectStandardError = true;
        program.Environment["AZURITE_NODE_OPTIONS"] =
            $"--import=data:text/javascript,{Uri.EscapeDataString(StopWhenInputCloses)}";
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

    private void Read(string line)
    {
        if (line.Split("Azurite is process ") is ["", var text] && int.TryParse(text, out var id))
        {
            ProcessId = id;
            folder?.Record(id);
        }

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
