using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Writing;

/// <summary>Everything that the gateway writes to: its setpoints, its heartbeats, and what an earlier run left held.</summary>
internal sealed class Outputs
{
    /// <summary>The count fits any controller's integer.</summary>
    private const int HighestBeat = 30_000;

    private readonly GatewaySettings settings;
    private readonly List<Command> setpoints;
    private readonly List<Command> heartbeats;
    private readonly List<SetpointWriter> writers;

    /// <param name="leftOver">Those of <see cref="HeldPoints.LeftOver"/> that can be reached.</param>
    public Outputs(GatewaySettings settings, Devices devices, HeldPoints held, IEnumerable<Hold> leftOver, Faults faults)
    {
        Command CommandAt(Hold hold, MapPoint? point) => new(hold, point, devices.Of(hold.Address), held, faults);

        var mapped = settings.Map.Where(point => point.Quantity is not Measurement)
            .ToDictionary(point => new Hold(point.Address, settings.Priority));
        var commands = mapped.Select(pair => CommandAt(pair.Key, pair.Value))
            .Concat(leftOver.Except(mapped.Keys).Select(hold => CommandAt(hold, null)))
            .ToLookup(command => command.Point?.Quantity is Heartbeat);

        (this.settings, heartbeats, setpoints) = (settings, [.. commands[true]], [.. commands[false]]);
        writers =
        [
            .. setpoints
                .GroupBy(command =>
                    command.Point is { Quantity: Setpoint { IsThermostat: true } } point ? point.Equipment : (object)command)
                .Select(group => new SetpointWriter(group, settings)),
        ];
    }

    /// <summary>The setpoints in which we may have a value.</summary>
    public IEnumerable<Command> Held => setpoints.Where(command => command.IsHeld);

    public IEnumerable<Func<CancellationToken, Task>> Loops(SetpointFeed feed) =>
        writers.Select(writer => (Func<CancellationToken, Task>)(cancel => writer.RunAsync(feed, cancel)))
            .Concat(heartbeats.Select(
                heartbeat => (Func<CancellationToken, Task>)(cancel => BeatAsync(heartbeat, feed, cancel))));

    /// <summary>Call it once the loops have ended.</summary>
    public Task RelinquishAllAsync(CancellationToken cancel) => Task.WhenAll(
        writers.Select(writer => writer.RelinquishAllAsync(cancel))
            .Concat(heartbeats.Where(heartbeat => heartbeat.IsHeld).Select(heartbeat => heartbeat.RelinquishAsync(cancel))));

    private async Task BeatAsync(Command heartbeat, SetpointFeed feed, CancellationToken cancel)
    {
        using var ticks = new PeriodicTimer(settings.Cycle, settings.Clock);
        var count = 0;
        do
        {
            // With a point that we should have relinquished and could not, it is for the building's watchdog to clear it.
            if (count > 0 && feed.Latest.Lease is not { IsRunning: true } && Held.Any())
                continue;

            count = count % HighestBeat + 1;
            var value = heartbeat.Point!.Address switch
            {
                BacnetAddress { Object.IsBinary: true } => count % 2,
                BacnetAddress { Object.IsMultiState: true } => count % 2 + 1,
                _ => count,
            };
            await heartbeat.TryAsync(Faults.WriteFailed, async () =>
            {
                // Only a point that has answered is noted as held, or a mistake in the map would be remembered for ever.
                if (!heartbeat.IsHeld)
                    await heartbeat.ReadAsync(cancel);
                await heartbeat.WriteAsync(value, settings.Clock.GetUtcNow() + settings.Cycle * 5, cancel);
            });
        }
        while (await ticks.WaitForNextTickAsync(cancel));
    }
}
