using System.Runtime.InteropServices;
using HvacCloud.Cli.Terminal;
using HvacCloud.Gateway;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.WindowsServices;
using Microsoft.Extensions.Logging;

namespace HvacCloud.Cli.Commands.Gateway;

/// <summary>Runs the gateway until it is told to stop: by a signal, or by Windows' service manager.</summary>
internal static partial class Daemon
{
    public static async Task<int> RunAsync(Func<GatewayLog, CancellationToken, Task> work, CancellationToken cancellation)
    {
        if (WindowsServiceHelpers.IsWindowsService())
            return await RunAsWindowsServiceAsync(work);

        // A terminal that is closed must not leave the building held.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            _ = stop.CancelAsync();
        });
        await work(new(text => Say(text), text => Say($"warning: {text}")), stop.Token);
        return HvacProgram.Done;
    }

    private static void Say(string text)
    {
        try
        {
            Output.Note($"{DateTimeOffset.Now:yyyy-MM-ddTHH:mm:sszzz} {text}");
        }
        catch (IOException)
        {
            // A log that cannot be written is no reason to stop, least of all while relinquishing.
        }
    }

    private static async Task<int> RunAsWindowsServiceAsync(Func<GatewayLog, CancellationToken, Task> work)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddWindowsService()
            .AddHostedService(services => new Worker(work, services.GetRequiredService<ILogger<Worker>>()));
        await builder.Build().RunAsync();
        return HvacProgram.Done;
    }

    private sealed partial class Worker(Func<GatewayLog, CancellationToken, Task> work, ILogger log) : BackgroundService
    {
        protected override async Task ExecuteAsync(CancellationToken stoppingToken)
        {
            try
            {
                await work(
                    new(text => Log(log, LogLevel.Information, text), text => Log(log, LogLevel.Warning, text)), stoppingToken);
            }
            catch (Exception exception) when (!stoppingToken.IsCancellationRequested)
            {
                // Windows restarts only a service that ends without stopping cleanly.
                Log(log, LogLevel.Error, exception.Message);
                Environment.Exit(HvacProgram.Failed);
            }
        }

        [LoggerMessage(Message = "{Text}")]
        private static partial void Log(ILogger log, LogLevel level, string text);
    }
}
