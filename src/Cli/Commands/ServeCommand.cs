using System.CommandLine;
using System.Net;
using HvacCloud.Cli.Demo;
using HvacCloud.Cli.Terminal;
using HvacCloud.Formats;
using HvacCloud.SelfHost;
using HvacCloud.SelfHost.Azurite;
using HvacCloud.Service;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac serve</c>: the whole service, without the Functions host.</summary>
internal static class ServeCommand
{
    private const string DefaultUrl = "http://127.0.0.1:5080";

    public static Command Create()
    {
        var urls = new Option<string?>("--urls")
        {
            Description = $"Where to listen; several are parted by ';'. Default: {DefaultUrl}.",
            HelpName = "URL",
        };
        var data = new Option<string?>("--data")
        {
            Description = $"Where its own Azurite keeps the data. Default: {UserFolders.Data}.",
            HelpName = "FOLDER",
        };
        var storage = CommonOptions.Storage();
        var demo = new Option<bool>("--demo") { Description = "Serve simulated buildings, from storage that is thrown away." };

        var command = new Command("serve", "Run the service: the dashboard, the HTTP API and the half-hourly planning.")
        {
            urls, data, storage, demo,
        };
        command.SetAction((parsed, cancellation) => RunAsync(
            CheckUrls(parsed.GetValue(urls) ?? DefaultUrl),
            parsed.GetValue(data),
            parsed.GetValue(storage),
            parsed.GetValue(demo),
            cancellation));
        return command.WithExamples(
            "hvac serve", "hvac serve --demo", "hvac serve --urls http://127.0.0.1:8080 --data ./hvac-data");
    }

    private static async Task<int> RunAsync(
        string urls, string? data, string? connection, bool demo, CancellationToken cancellation)
    {
        if (data is not null && connection is not null)
            throw new InputException("--data", "it cannot be combined with --storage, which names where the data is");
        if (data is not null && (data.Length == 0 || File.Exists(data)))
            throw new InputException("--data", $"'{data}' is not a folder");
        if (demo && (data ?? connection) is not null)
            Output.Warn("--demo has storage of its own, so it neither reads nor changes what --data or --storage names.");

        var givenKey = Environment.GetEnvironmentVariable(HvacService.AdminKeySetting)?.Trim();
        var adminKey = string.IsNullOrEmpty(givenKey) ? ServiceHost.NewAdminKey() : givenKey;
        var folder = demo ? null : Path.GetFullPath(data ?? UserFolders.Data);
        connection = demo ? null : connection;
        try
        {
            await using var storage = await StorageConnection.OpenAsync(connection, folder, Output.Note, cancellation);
            await using var app = new ServiceHost(storage, urls, adminKey) { Customise = demo ? DemoFleet.AddTo : null }.Build();
            if (demo)
            {
                Output.Note("Simulating the demo buildings' past. Open the address below in a browser once it appears.");
                await app.Services.GetRequiredService<DemoFleet>().SeedAsync(DemoFleet.History, DemoFleet.Trial, cancellation);
            }

            try
            {
                await app.StartAsync(cancellation);
                Announce(app, connection is null ? folder : null, string.IsNullOrEmpty(givenKey) ? adminKey : null);
                await ServeAsync(app, storage, cancellation);
            }
            finally
            {
                // Also after a failed start, when the engine and the timers are already running.
                await app.StopAsync(CancellationToken.None);
            }
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // Being told to stop is how a server ends well, even while it starts.
        }

        return HvacProgram.Done;
    }

    private static async Task ServeAsync(WebApplication app, StorageConnection storage, CancellationToken cancellation)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellation, app.Lifetime.ApplicationStopping);
        await Task.WhenAny(Task.Delay(Timeout.Infinite, stopping.Token), storage.Lost);
        if (!cancellation.IsCancellationRequested)
            throw new InvalidOperationException("Azurite or a part of the service ended unexpectedly. Start the service again.");
    }

    private static void Announce(WebApplication app, string? folder, string? madeKey)
    {
        if (folder is not null)
            Output.Note($"The data is in {folder}");
        if (madeKey is not null)
            Output.Line($"{HvacService.AdminKeySetting} is not set, so this run's admin key is: {madeKey}");

        foreach (var url in app.Urls)
        {
            var address = BindingAddress.Parse(url);
            var isLocal = address.Host == "localhost"
                || (IPAddress.TryParse(address.Host, out var ip) && IPAddress.IsLoopback(ip));
            if (!isLocal && address.Scheme == "http")
                Output.Warn($"{url} is open to the network, and keys cross it unencrypted. Put a TLS proxy in front.");
            Output.Line($"Listening on {url}");
        }
    }

    /// <summary>
    /// Kestrel takes any host that it does not know for "every interface", so a slip of the finger must not pass.
    /// </summary>
    private static string CheckUrls(string urls)
    {
        foreach (var url in urls.Split(';'))
        {
            if (!Uri.TryCreate(url.Replace("//*", "//0.0.0.0").Replace("//+", "//0.0.0.0"), UriKind.Absolute, out var uri)
                || uri is not { Scheme: "http" or "https", PathAndQuery: "/" }
                || (uri.HostNameType == UriHostNameType.Dns && (uri.Host != "localhost" || uri.Port == 0)))
                throw new InputException("--urls", $"'{url}' is not an IP address or localhost with a port, like {DefaultUrl}");
        }

        return urls;
    }
}
