using System.Buffers.Text;
using System.Text;
using Azure;
using Azure.Storage.Queues;
using Azure.Storage.Queues.Models;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace HvacCloud.Cli.SelfHost;

/// <summary>The self-host's queue trigger. A message is deleted only once it has been handled.</summary>
internal sealed class QueueListener(
    StorageConnection connection,
    PlanStarter starter,
    PlanQueue planQueue,
    DurableEngine engine,
    ILogger<QueueListener> log) : BackgroundService
{
    private const int BatchSize = 8;
    private const int MaxDeliveries = 100;

    private static readonly TimeSpan IdlePause = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan FailurePause = TimeSpan.FromSeconds(3);

    // A client that does not decode, since one that does would fail a whole batch for one message that is not Base64.
    private readonly QueueClient queue = new(connection.Text, StorageNames.PlanQueue, new QueueClientOptions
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
                pause = messages.Length == 0 ? IdlePause : TimeSpan.Zero;
            }
            catch (Exception exception) when (!stoppingToken.IsCancellationRequested)
            {
                log.WillRetry("Reading the queue", ActivityFailureException.Summarise(exception.Message));
            }

            await Task.Delay(pause, stoppingToken);
        }
    }

    private async Task<QueueMessage[]> ReceiveAsync(CancellationToken cancellation)
    {
        try
        {
            return await queue.ReceiveMessagesAsync(BatchSize, EngineSettings.Visibility, cancellation);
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
            if (message.DequeueCount > MaxDeliveries)
                await planQueue.SetAsideAsync(text, cancellation);
            else
                await starter.HandleAsync(text, engine, cancellation);
            await queue.DeleteMessageAsync(message.MessageId, message.PopReceipt, cancellation);
        }
        catch (Exception exception) when (!cancellation.IsCancellationRequested)
        {
            log.WillRetry("A plan request", ActivityFailureException.Summarise(exception.Message));
        }
    }
}
