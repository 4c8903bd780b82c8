using System.Security.Cryptography;
using HvacCloud.Service;
using HvacCloud.Service.Api;
using HvacCloud.Service.Planning;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace HvacCloud.SelfHost;

/// <summary>The whole service in this process: routes, timers, the queues' listeners and the durable engine.</summary>
internal sealed record ServiceHost(StorageConnection Storage, string Urls, string AdminKey)
{
    /// <summary>Room for an address that holds the longest zone id, with nine bytes to each of its characters.</summary>
    private const int RequestLineBytes = 128 << 10;

    /// <summary>Libraries speak only of trouble. The usual Logging__ settings change any of this.</summary>
    private static readonly Dictionary<string, string?> DefaultSettings = new()
    {
        ["Logging:LogLevel:Default"] = "Warning",
        ["Logging:LogLevel:HvacCloud"] = "Information",
        ["Logging:LogLevel:DurableTask"] = "Error",
        ["Logging:LogLevel:Microsoft.DurableTask"] = "Error",

        // A call that fails for good is reported once, by its caller.
        ["Logging:LogLevel:Polly"] = "None",

        // What keeps the host from starting is reported once, by the command.
        ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "Critical",
        ["Logging:Console:LogToStandardErrorThreshold"] = "Trace",
        ["Logging:Console:FormatterName"] = "simple",
        ["Logging:Console:FormatterOptions:SingleLine"] = "true",
        ["Logging:Console:FormatterOptions:UseUtcTimestamp"] = "true",
        ["Logging:Console:FormatterOptions:TimestampFormat"] = "yyyy-MM-ddTHH:mm:ss.fffZ ",
    };

    public string TaskHub { get; init; } = Protocol.TaskHub;

    /// <summary>Settings that go before the environment's.</summary>
    public Dictionary<string, string?> Settings { get; init; } = [];

    /// <summary>Adds services, or replaces some.</summary>
    public Action<IServiceCollection>? Customise { get; init; }

    public static string NewAdminKey() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    /// <summary>Builds the host, not yet started. It reads no file of settings, and leaves signals to its caller.</summary>
    /// <exception cref="Formats.InputException">A setting is wrong.</exception>
    public WebApplication Build()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Configuration.AddInMemoryCollection(DefaultSettings).AddEnvironmentVariables().AddInMemoryCollection(Settings);
        builder.Logging.AddConfiguration(builder.Configuration.GetSection("Logging")).AddConsole();
        builder.WebHost
            .UseKestrel((context, kestrel) => kestrel.Configure(context.Configuration.GetSection("Kestrel")))
            .ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestLineSize = RequestLineBytes)
            .UseUrls(Urls);

        builder.Services
            .AddHvacService(Storage.Account, AdminKey, builder.Configuration)
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(10))
            .AddSingleton<IHostLifetime, CallersLifetime>()
            .AddSingleton(Storage)
            .AddSingleton(services =>
                new DurableEngine(Storage.Text, TaskHub, services.GetRequiredService<ILoggerFactory>()).WithPlanning(services))
            .AddHostedService(services => services.GetRequiredService<DurableEngine>())
            .AddHostedService<PlanListener>()
            .AddHostedService<RefitListener>()
            .AddHostedService<Timers>();
        if (Storage.IsOurOwn)
            builder.Services.AddSingleton<LastSetpoints>();
        Customise?.Invoke(builder.Services);

        var app = builder.Build();
        app.UseHvacService();
        return app;
    }

    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
