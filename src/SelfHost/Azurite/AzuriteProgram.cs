using System.Diagnostics;

namespace HvacCloud.SelfHost.Azurite;

/// <summary>Finds Azurite, and installs it into the user's cache on first use.</summary>
internal static class AzuriteProgram
{
    public const string Version = "3.37.0";
    public const string Setting = "HVAC_AZURITE";

    private static readonly TimeSpan InstallTimeout = TimeSpan.FromMinutes(15);

    /// <exception cref="NodeMissingException">There is none.</exception>
    public static string Node => RequireNode("node");

    /// <summary>The command that runs Azurite, still without its arguments.</summary>
    /// <exception cref="AzuriteUnavailableException">It is not there, and cannot be installed.</exception>
    public static async Task<string[]> FindAsync(Action<string> progress, CancellationToken cancellation)
    {
        var node = Node;
        if (Environment.GetEnvironmentVariable(Setting) is { Length: > 0 } named)
            return Named(named);

        var folder = Path.Combine(UserFolders.Cache, $"azurite-{Version}");
        if (!File.Exists(Script(folder)))
            await InstallOnceAsync(folder, progress, cancellation);
        return [node, Script(folder)];
    }

    private static string[] Named(string program)
    {
        var path = File.Exists(program) ? Path.GetFullPath(program) : OnPath(program);
        if (path is null)
            throw new AzuriteUnavailableException($"{Setting} names '{program}', but there is no such program.");
        return path.EndsWith(".js", StringComparison.OrdinalIgnoreCase) ? [Node, path] : [path];
    }

    private static string Script(string folder) => Path.Combine(folder, "node_modules", "azurite", "dist", "src", "azurite.js");

    /// <summary>Installs beside the folder and then renames, so that nobody ever runs half an installation.</summary>
    private static async Task InstallOnceAsync(string folder, Action<string> progress, CancellationToken cancellation)
    {
        var npm = RequireNode("npm");
        progress($"Installing Azurite {Version}, the local storage emulator, into {folder}. This happens once.");
        Directory.CreateDirectory(UserFolders.Cache);
        await using var held = await FileLock.TakeAsync(folder + ".lock", InstallTimeout, cancellation)
            ?? throw new AzuriteUnavailableException($"Another process is still installing Azurite into {folder}.");
        if (File.Exists(Script(folder)))
            return;

        var staging = folder + ".partial";
        DeleteIfPresent(staging);
        Directory.CreateDirectory(staging);
        await RunNpmAsync(npm, staging, cancellation);
        DeleteIfPresent(folder);
        Directory.Move(staging, folder);
    }

    private static async Task RunNpmAsync(string npm, string folder, CancellationToken cancellation)
    {
        string[] arguments =
        [
            "install", $"azurite@{Version}", "--prefix", folder,
            "--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier", "--loglevel=error",
        ];
        using var process = Process.Start(new ProcessStartInfo(npm, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(InstallTimeout);
        using var stop = timeout.Token.Register(() => process.Kill(entireProcessTree: true));

        process.BeginOutputReadLine();
        var errors = await process.StandardError.ReadToEndAsync(cancellation);
        await process.WaitForExitAsync(cancellation);
        if (process.ExitCode != 0 || !File.Exists(Script(folder)))
        {
            throw new AzuriteUnavailableException(
                $"npm could not install Azurite {Version}. Install it yourself and set {Setting} to the program. "
                + $"npm said:{Environment.NewLine}{errors.Trim()}");
        }
    }

    private static string RequireNode(string program) => OnPath(program) ?? throw new NodeMissingException(program);

    private static string? OnPath(string program)
    {
        string[] extensions = OperatingSystem.IsWindows() ? [".exe", ".cmd"] : [""];
        return (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(folder => extensions.Select(extension => Path.Combine(folder, program + extension)))
            .FirstOrDefault(File.Exists);
    }

    private static void DeleteIfPresent(string folder)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
    }
}

/// <summary>Azurite cannot be installed or started here. The message says why, and what to do.</summary>
internal class AzuriteUnavailableException(string message) : Exception(message);

/// <summary>The machine has no Node.js, or no npm.</summary>
internal sealed class NodeMissingException(string program) : AzuriteUnavailableException(
    $"The local storage emulator, Azurite, needs Node.js 20 or later, and '{program}' is not on the PATH. "
    + "Install Node.js with npm, or name a storage account with --storage.");

/// <summary>Where the program keeps things for the current user, by the conventions of their system.</summary>
internal static class UserFolders
{
    private const string Product = "hvaccloud";

    /// <summary>What can be fetched again.</summary>
    public static string Cache => OperatingSystem.IsWindows()
        ? Path.Combine(Special(Environment.SpecialFolder.LocalApplicationData), Product, "cache")
        : Path.Combine(
            Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } cache
                ? cache
                : Path.Combine(Special(Environment.SpecialFolder.UserProfile), ".cache"),
            Product);

    /// <summary>What must last.</summary>
    public static string Data => Path.Combine(Special(Environment.SpecialFolder.LocalApplicationData), Product, "data");

    private static string Special(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);
}
