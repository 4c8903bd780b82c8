using HvacCloud.Gateway.Api;
using HvacCloud.Gateway.Points;
using HvacCloud.Gateway.Readings;
using HvacCloud.Gateway.Writing;

namespace HvacCloud.Gateway;

/// <summary>The map names a zone or an AHU that the building does not have.</summary>
internal sealed class UnknownEquipmentException(MapPoint point, IEnumerable<string> known)
    : Exception($"The building has no '{point.Equipment}'.")
{
    public MapPoint Point => point;

    public IEnumerable<string> Known => known;
}

/// <summary>A gateway from its start to its end. However it ends, it relinquishes what it holds.</summary>
internal sealed class GatewayRun(GatewaySettings settings, ServiceApi service, DataFolder data, GatewayLog log)
{
    /// <summary>Enough for every try at a silent device, and less than the 30 seconds that a stopping command gets.</summary>
    private static readonly TimeSpan TimeToRelinquish = TimeSpan.FromSeconds(22);
    private static readonly TimeSpan TimeToReport = TimeSpan.FromSeconds(3);

    public Faults Faults { get; } = new(log, settings.Clock);

    /// <exception cref="UnknownEquipmentException">The map does not fit the building.</exception>
    public static async Task CheckFitAsync(IReadOnlyList<MapPoint> map, ServiceApi service, CancellationToken cancel)
    {
        var names = (await service.GetEquipmentAsync(cancel)).NamesFor(map);
        var owned = map.Where(point => point.Quantity.Of != EquipmentKind.Site);
        if (owned.FirstOrDefault(point => names.Find(point.Quantity.Of, point.Equipment) is null) is { } stray)
            throw new UnknownEquipmentException(stray, names.Ids);
    }

    /// <returns>The points that could not be relinquished at the end.</returns>
    /// <exception cref="ServiceException">At the start, the service refuses the key or does not have the building.</exception>
    /// <exception cref="UnknownEquipmentException">At the start, the map does not fit the building.</exception>
    public async Task<IReadOnlyList<string>> RunAsync(CancellationToken stop)
    {
        // A lease ends an MQTT setpoint by itself, so one may be forgotten when there is no broker any more.
        var leftOver = data.Held.LeftOver.Where(hold => hold.Address is BacnetAddress || settings.Broker is not null).ToList();
        if (leftOver.Count > 0)
        {
            log.Warn($"The last run left {leftOver.Count} points held. "
                + (settings.IsReadOnly ? "They stay so, since this one is read-only." : "They are relinquished first."));
        }

        await using var devices = new Devices(settings, settings.IsReadOnly ? [] : leftOver.Select(hold => hold.Address));
        var outputs = settings.IsReadOnly ? null : new Outputs(settings, devices, data.Held, leftOver, Faults);
        var feed = new SetpointFeed(settings, service, Faults, log);
        var uploader = new Uploader(settings, service, data.Waiting, data.Refused, Faults);
        var reporter = new FaultReporter(settings, service, data.Name, Faults);
        try
        {
            await RunTogetherAsync(
                [
                    .. outputs?.Loops(feed) ?? [],
                    new Poller(settings, devices, data.Waiting, Faults, uploader.Wake).RunAsync,
                    reporter.RunAsync,
                    async cancel =>
                    {
                        await CheckStartAsync(cancel);
                        await RunTogetherAsync([feed.RunAsync, uploader.RunAsync], cancel);
                    },
                ],
                stop);
        }
        finally
        {
            if (outputs is not null)
                await RelinquishAsync(outputs, devices, reporter);
        }

        return [.. outputs?.Held.Select(command => $"{command}") ?? []];
    }

    /// <summary>Runs loops until it is told to stop, or until one fails, which stops the others and is then thrown.</summary>
    private static async Task RunTogetherAsync(IEnumerable<Func<CancellationToken, Task>> loops, CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        await Task.WhenAll(loops.Select(loop => Task.Run(async () =>
        {
            try
            {
                await loop(ending.Token);
            }
            catch (OperationCanceledException) when (ending.IsCancellationRequested)
            {
                // This is how a loop ends.
            }
            finally
            {
                await ending.CancelAsync();
            }
        })));
    }

    private static async Task RelinquishAsync(Outputs outputs, Devices devices, FaultReporter reporter)
    {
        foreach (var device in devices.All)
            device.ForgetSilence();
        using var patience = new CancellationTokenSource(TimeToRelinquish);
        await outputs.RelinquishAllAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!outputs.Held.Any())
            return;

        using var lastChance = new CancellationTokenSource(TimeToReport);
        await reporter.ReportAsync(lastChance.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task CheckStartAsync(CancellationToken cancel)
    {
        try
        {
            await CheckFitAsync(settings.Map, service, cancel);
        }
        catch (ServiceException exception) when (!exception.IsAboutKeyOrBuilding)
        {
            // The loops that follow say so, and go on trying.
        }
    }
}
