using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace HvacCloud.Cli.SelfHost;

/// <summary>The self-host's timer triggers: a tick at the start and at each slot, and housekeeping between the ticks.</summary>
internal sealed class Timers(
    SlotTimer slots, Housekeeping housekeeping, DurableEngine engine, TimeProvider time, ILogger<Timers> log)
    : BackgroundService
{
    // The clock is read again and again, because one long delay would miss a suspended machine or a clock that is set.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan FailurePause = TimeSpan.FromSeconds(5);

    private bool hasPurgedData;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        RepeatAsync("The tick", TimeSpan.Zero, atStart: true, slots.TickAsync, stoppingToken),
        RepeatAsync("Housekeeping", SlotTimer.Period / 2, atStart: false, KeepHouseAsync, stoppingToken));

    /// <summary>
    /// Does some work once in each half hour that begins at an offset from the slots. Failed work is tried again.
    /// </summary>
    private async Task RepeatAsync(
        string name,
        TimeSpan offset,
        bool atStart,
        Func<DateTimeOffset, CancellationToken, Task> work,
        CancellationToken cancellation)
    {
        long PeriodOf(DateTimeOffset now) => (now - offset).UtcTicks / SlotTimer.Period.Ticks;

        long? done = atStart ? null : PeriodOf(time.GetUtcNow());
        while (true)
        {
            var now = time.GetUtcNow();
            try
            {
                if (PeriodOf(now) != done)
                    await work(now, cancellation);
                done = PeriodOf(now);
            }
            catch (Exception exception) when (!cancellation.IsCancellationRequested)
            {
                log.WillRetry(name, ActivityFailureException.Summarise(exception.Message));
                await Task.Delay(FailurePause, cancellation);
            }

            await Task.Delay(Pause, cancellation);
        }
    }

    private async Task KeepHouseAsync(DateTimeOffset now, CancellationToken cancellation)
    {
        await housekeeping.RunAsync(now, engine, cancellation);

        // A machine that is off at night would otherwise never purge.
        if (!hasPurgedData)
            await housekeeping.PurgeDataAsync(cancellation);
        hasPurgedData = true;
    }
}
