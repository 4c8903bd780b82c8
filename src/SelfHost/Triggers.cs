using System.Buffers.Text;
using System.Text;
using Azure;
using Azure.Storage.Queues;
using Azure.Storage.Queues.Models;
using HvacCloud.Service.Alerts;
using HvacCloud.Service.Learning;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace HvacCloud.SelfHost;

/// <summary>The self-host's orchestration and activity triggers: the same list as src/Functions declares.</summary>
internal static class Registrations
{
    public static DurableEngine WithSolving(this DurableEngine engine, IServiceProvider services)
    {
        var rounds = services.GetRequiredService<RoundActivities>();
        return engine
            .Orchestration<StageInput, SolveState>(Protocol.RunStage, StageOrchestration.RunAsync)
            .Orchestration<FanOutInput, ZonesOutput[]?>(Protocol.FanOut, StageOrchestration.FanOutAsync)
            .Activity<BeginInput, SolveState?>(Protocol.BeginStage, rounds.BeginStageAsync)
            .Activity<ZonesInput, ZonesOutput?>(Protocol.SolveZones, rounds.SolveZonesAsync)
            .Activity<GatherInput, SolveState?>(Protocol.GatherRound, rounds.GatherRoundAsync);
    }

    public static DurableEngine WithPlanning(this DurableEngine engine, IServiceProvider services)
    {
        var plan = services.GetRequiredService<PlanActivities>();
        return engine.WithSolving(services)
            .Orchestration<PlanOrder, Done>(Protocol.PlanSlot, services.GetRequiredService<PlanOrchestration>().RunAsync)
            .Activity<FreezeInput, FreezeOutput?>(Protocol.FreezeInputs, plan.FreezeInputsAsync)
            .Activity<StoreInput, Done?>(Protocol.StorePlan, plan.StorePlanAsync)
            .Activity<PlanFailure, Done?>(Protocol.StoreFailure, plan.StoreFailureAsync);
    }
}

/// <summary>
/// The self-host's timer triggers: a tick at the start and at each slot, housekeeping between the ticks, and the check of health.
/// </summary>
internal sealed partial class Timers(
    SlotTimer slots,
    Housekeeping housekeeping,
    HealthMonitor health,
    DurableEngine engine,
    StorageConnection storage,
    TimeProvider time,
    ILogger<Timers> log) : BackgroundService
{
    private const long LargeTableBytes = 250 << 20;

    // The clock is read again and again, because one long delay would miss a suspended machine or a clock that is set.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan FailurePause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan HealthPeriod = TimeSpan.FromSeconds(15);

    private bool hasPurgedData;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        RepeatAsync("The tick", SlotTimer.Period, TimeSpan.Zero, slots.TickAsync, stoppingToken),
        RepeatAsync("Housekeeping", SlotTimer.Period, SlotTimer.Period / 2, KeepHouseAsync, stoppingToken),
        RepeatAsync("The check of health", HealthPeriod, TimeSpan.Zero, (_, token) => health.CheckAsync(token), stoppingToken));

    /// <summary>Does some work once in each period. Failed work is tried again.</summary>
    /// <param name="offset">Where the periods begin. Work without one is also done at the start.</param>
    private async Task RepeatAsync(
        string name,
        TimeSpan period,
        TimeSpan offset,
        Func<DateTimeOffset, CancellationToken, Task> work,
        CancellationToken cancellation)
    {
        long PeriodOf(DateTimeOffset now) => (now - offset).UtcTicks / period.Ticks;

        long? done = offset == TimeSpan.Zero ? null : PeriodOf(time.GetUtcNow());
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
        if (storage.TableBytes > LargeTableBytes)
            LogLargeTables(storage.TableBytes >> 20);
    }

    [LoggerMessage(LogLevel.Warning,
        "Azurite holds {Megabytes} MB of rows, and fails at 512. Keep fewer days or send readings less often, or use --storage.")]
    private partial void LogLargeTables(long megabytes);
}

internal sealed class PlanListener(
    StorageConnection connection, PlanStarter starter, PlanQueue queue, DurableEngine engine, ILogger<PlanListener> log)
    : QueueListener(connection, new(StorageNames.PlanQueue, 8, EngineSettings.Visibility, TimeSpan.FromMilliseconds(400)), log)
{
    private const int MaxDeliveries = 100;

    protected override Task HandleAsync(string message, long deliveries, CancellationToken cancellation) =>
        deliveries > MaxDeliveries
            ? queue.SetAsideAsync(message, cancellation)
            : starter.HandleAsync(message, engine, cancellation);
}

internal sealed class RefitListener(StorageConnection connection, Refitter refitter, ILogger<RefitListener> log)
    : QueueListener(connection, new(StorageNames.RefitQueue, 1, TimeSpan.FromMinutes(3), TimeSpan.FromSeconds(2)), log)
{
    protected override Task HandleAsync(string message, long deliveries, CancellationToken cancellation) =>
        refitter.HandleAsync(message, cancellation);
}

/// <param name="Visibility">How long a message that has been taken stays hidden from other processes.</param>
internal sealed record QueuePolling(string Queue, int BatchSize, TimeSpan Visibility, TimeSpan IdlePause);

/// <summary>A queue trigger of the self-host. A message is deleted only once it has been handled.</summary>
internal abstract class QueueListener(StorageConnection connection, QueuePolling polling, ILogger log) : BackgroundService
{
    private static readonly TimeSpan FailurePause = TimeSpan.FromSeconds(3);

    // A client that does not decode, since one that does would fail a whole batch for one message that is not Base64.
    private readonly QueueClient queue = new(connection.Text, polling.Queue, new QueueClientOptions
    {
        Retry = { MaxRetries = 0, NetworkTimeout = EngineSettings.Visibility },
    });

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var pause = FailurePause;
            try
            {
                var messages = await ReceiveAsync(stoppingToken);
                await Task.WhenAll(messages.Select(message => HandleAsync(message, stoppingToken)));
                pause = messages.Length == 0 ? polling.IdlePause : TimeSpan.Zero;
            }
            catch (Exception exception) when (!stoppingToken.IsCancellationRequested)
            {
                log.WillRetry("Reading the queue", ActivityFailureException.Summarise(exception.Message));
            }

            await Task.Delay(pause, stoppingToken);
        }
    }

    protected abstract Task HandleAsync(string message, long deliveries, CancellationToken cancellation);

    private async Task<QueueMessage[]> ReceiveAsync(CancellationToken cancellation)
    {
        try
        {
            return await queue.ReceiveMessagesAsync(polling.BatchSize, polling.Visibility, cancellation);
        }
        catch (RequestFailedException exception) when (exception.ErrorCode == QueueErrorCode.QueueNotFound)
        {
            await queue.CreateIfNotExistsAsync(cancellationToken: cancellation);
            return [];
        }
    }

    private async Task HandleAsync(QueueMessage message, CancellationToken cancellation)
    {
        var text = Base64.IsValid(message.MessageText)
            ? Encoding.UTF8.GetString(Convert.FromBase64String(message.MessageText))
            : message.MessageText;
        try
        {
            await HandleAsync(text, message.DequeueCount, cancellation);
            await queue.DeleteMessageAsync(message.MessageId, message.PopReceipt, cancellation);
        }
        catch (Exception exception) when (!cancellation.IsCancellationRequested)
        {
            log.WillRetry($"A message of {polling.Queue}", ActivityFailureException.Summarise(exception.Message));
        }
    }
}
