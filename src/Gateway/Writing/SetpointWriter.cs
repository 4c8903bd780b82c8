using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Writing;

/// <summary>
/// Keeps some points as the lease has them: a zone's heating and cooling setpoints, which must go out in order, or any other
/// point alone. Each writer runs by itself, so a dead device holds up only its own.
/// </summary>
internal sealed class SetpointWriter(IEnumerable<Command> commands, GatewaySettings settings)
{
    /// <summary>Less than any thermostat resolves, and more than a unit's conversion loses.</summary>
    private const double SameK = 0.01;

    private readonly List<Target> targets = [.. commands.Select(command => new Target(command))];

    public async Task RunAsync(SetpointFeed feed, CancellationToken cancel)
    {
        while (true)
        {
            var news = feed.Latest;
            await RelinquishAsync(target => !target.Command.IsCleared, cancel);
            var wasRunning = news.Lease is { IsRunning: true };
            await FollowAsync(news.Lease, cancel);

            // Each answer wakes us. Without one, lost writes are still mended, and the lease's end is met on time.
            var wait = settings.Cycle * 1.5;
            if (wasRunning && news.Lease!.Remaining is var remaining && remaining < wait)
                wait = TimeSpan.FromMilliseconds(Math.Max(0, remaining.TotalMilliseconds + 1));
            await news.Outdated.WaitAsync(wait, settings.Clock, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancel.ThrowIfCancellationRequested();
        }
    }

    /// <summary>The last thing that a gateway does.</summary>
    public Task RelinquishAllAsync(CancellationToken cancel) =>
        RelinquishAsync(target => target.Command.IsWorthWaitingFor, cancel);

    /// <summary>
    /// A cooling setpoint that rises makes room for heating, so it goes first. One that falls needs room, so it goes last.
    /// </summary>
    private static List<Target> InOrder(IEnumerable<Target> some, Func<Target, bool> coolingFalls) =>
        [.. some.OrderBy(target => !target.Is(Setpoint.Cooling) ? 1 : coolingFalls(target) ? 2 : 0)];

    private async Task FollowAsync(Lease? lease, CancellationToken cancel)
    {
        var wanted = targets
            .Where(target => target.Command is { IsCleared: true, Point: { } point } && lease?.ValueOf(point) is not null)
            .ToList();
        foreach (var target in targets.Except(wanted))
            target.Forget();
        await RelinquishAsync(target => target.Command.IsCleared && !wanted.Contains(target), cancel);

        List<Target> ready = [];
        foreach (var target in wanted)
        {
            if (await target.Command.TryAsync(Faults.PointUnreadable, () => target.ReadAsync(cancel)))
                ready.Add(target);
        }

        foreach (var target in InOrder(ready, cooling => cooling.WantedC(lease!) <= cooling.InForceC))
            await target.Command.TryAsync(Faults.WriteFailed, () => HoldAsync(target, lease!, cancel));

        // A value that could not be brought up to date does not outlive the lease that it was written under.
        await RelinquishAsync(target => wanted.Contains(target) && target.WrittenUnder is not { IsRunning: true }, cancel);
    }

    private async Task HoldAsync(Target target, Lease lease, CancellationToken cancel)
    {
        if (target.ValueFor(lease) is not { } value)
            return;

        // Someone with a more urgent priority has the other setpoint, or its write has just failed.
        if (Crosses(target, target.WantedC(lease)))
        {
            if (Crosses(target, target.InForceC))
                target.WrittenUnder = null;
            throw new PointException("it would leave heating above cooling");
        }

        await target.HoldAsync(value, lease, cancel);
    }

    private bool Crosses(Target target, double? valueC) => target.Is(Setpoint.Heating)
        ? targets.Any(other => other.Is(Setpoint.Cooling) && valueC > other.InForceC + SameK)
        : targets.Any(other => other.Is(Setpoint.Heating) && valueC < other.InForceC - SameK);

    private async Task RelinquishAsync(Func<Target, bool> which, CancellationToken cancel)
    {
        var some = targets.Where(target => (target.Command.IsHeld || !target.Command.IsCleared) && which(target)).ToList();
        HashSet<Target> rising = [];
        foreach (var cooling in some.Where(target => some.Count > 1 && target.Is(Setpoint.Cooling)))
        {
            if (await cooling.RisesWithoutUsAsync(cancel))
                rising.Add(cooling);
        }

        foreach (var target in InOrder(some, cooling => !rising.Contains(cooling)))
            await target.RelinquishAsync(cancel);
    }
}
