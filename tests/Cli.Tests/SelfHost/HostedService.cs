using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using HvacCloud.SelfHost;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Cli.Tests.SelfHost;

/// <summary>The self-host inside the test's process, on an account of its own, with its counters in view.</summary>
internal sealed class HostedService : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> counted = new();
    private readonly MeterListener listener = new();
    private readonly WebApplication app;

    private HostedService(ServiceHost host)
    {
        (Connection, app) = (host.Storage.Text, host.Build());
        var ours = Get<IMeterFactory>();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Scope == ours)
                listener.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<long>((instrument, _, tags, _) =>
            counted.Enqueue(instrument.Name == "hvac.activities" ? $"{tags[0].Value}" : instrument.Name));
        listener.Start();
    }

    public string Connection { get; }

    public ServiceClient Client { get; private set; }

    /// <param name="settings">Without one for the timer, it is off.</param>
    public static async Task<HostedService> StartAsync(
        Dictionary<string, string?>? settings = null, Action<IServiceCollection>? customise = null)
    {
        var cancellation = TestContext.Current.CancellationToken;
        settings ??= [];
        settings.TryAdd(PlanningSettings.TimerSetting, "off");
        settings.TryAdd("Logging:LogLevel:HvacCloud", "Warning");
        var storage = await StorageConnection.OpenAsync(await TestStorage.NewAccountAsync(), null, _ => { }, cancellation);
        var host = new ServiceHost(storage, "http://127.0.0.1:0", ServiceClient.AdminKey);
        var service = new HostedService(host with { Settings = settings, Customise = customise });
        await service.app.StartAsync(cancellation);
        service.Client = new ServiceClient(service.app.Urls.Single());
        return service;
    }

    public T Get<T>() => app.Services.GetRequiredService<T>();

    /// <summary>How often an activity has run, or a counter has counted.</summary>
    public int Count(string name) => counted.Count(each => each == name);

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        listener.Dispose();
        Client.Dispose();
    }
}
