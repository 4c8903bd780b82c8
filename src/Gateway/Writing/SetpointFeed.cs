using HvacCloud.Gateway.Api;

namespace HvacCloud.Gateway.Writing;

/// <summary>Asks the service for setpoints, and keeps the newest lease. A failure leaves the lease to run out.</summary>
internal sealed class SetpointFeed(GatewaySettings settings, ServiceApi service, Faults faults, GatewayLog log)
{
    private static readonly TimeSpan MostClockError = TimeSpan.FromMinutes(2);

    private volatile News latest = new(null);
    private string? lastSaid;

    public News Latest => latest;

    public async Task RunAsync(CancellationToken cancel)
    {
        var subject = $"Fetching setpoints from {service.Address}";
        using var ticks = new PeriodicTimer(settings.Cycle, settings.Clock);
        do
        {
            try
            {
                var (answer, serviceTime) = await service.GetSetpointsAsync(peek: settings.IsReadOnly, cancel);
                faults.Set(Faults.ServiceAway, subject, null);
                CheckClock(serviceTime);
                if (!settings.IsReadOnly)
                    Publish(answer, new(answer, serviceTime, settings, faults));
            }
            catch (ServiceException exception)
            {
                faults.Set(Faults.ServiceAway, subject, exception.Message);
                if (lastSaid is not null && latest.Lease is { IsRunning: false })
                    Say("The building has control: there is no lease, and the service is out of reach.");
            }
        }
        while (await ticks.WaitForNextTickAsync(cancel));
    }

    private void Publish(SetpointsAnswer answer, Lease lease)
    {
        Say(lease.IsRunning ? "Following the service's setpoints."
            : answer.Release ? $"The building has control. {answer.Reason}".Trim()
            : "The building has control: the service's lease has already ended.");
        var earlier = latest;
        latest = new(lease);
        earlier.Outdate();
    }

    private void Say(string state)
    {
        if (state != lastSaid)
            log.Note(lastSaid = state);
    }

    /// <summary>Readings carry our clock's time.</summary>
    private void CheckClock(DateTimeOffset? serviceTime)
    {
        var ahead = settings.Clock.GetUtcNow() - serviceTime ?? TimeSpan.Zero;
        faults.Set(Faults.ClockWrong, "The gateway's clock", ahead.Duration() <= MostClockError
            ? null
            : $"it is {ahead.Duration().TotalMinutes:F0} minutes {(ahead.Ticks > 0 ? "ahead of" : "behind")} the service's");
    }

    /// <param name="lease">Null before the first answer.</param>
    internal sealed class News(Lease? lease)
    {
        private readonly TaskCompletionSource outdated = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Lease? Lease => lease;

        public Task Outdated => outdated.Task;

        public void Outdate() => outdated.SetResult();
    }
}
