using System.Collections.Concurrent;
using HvacCloud.Gateway.Points;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace HvacCloud.Gateway.Mqtt;

/// <summary>The connection to the broker, which mends itself, and the newest messages of each topic that is read.</summary>
internal sealed class MqttBroker : IDevice, IAsyncDisposable
{
    /// <summary>Brokers limit how many topics one request may name.</summary>
    private const int TopicsInRequest = 8;

    /// <summary>How long a new subscription's retained messages get to arrive.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(250);

    private readonly BrokerSettings settings;
    private readonly TimeProvider clock;
    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly CancellationTokenSource closing = new();
    private readonly TaskCompletionSource firstTry = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Dictionary<string, Inbox> inboxes;
    private readonly ConcurrentDictionary<string, string> refusedTopics = [];
    private readonly Task staying;
    private volatile string failure = "the connection is lost";

    public MqttBroker(BrokerSettings settings, IEnumerable<string> topics, TimeProvider clock)
    {
        (this.settings, this.clock) = (settings, clock);
        inboxes = topics.Distinct().ToDictionary(topic => topic, _ => new Inbox(clock, settings.ReadState));
        client.ApplicationMessageReceivedAsync += received =>
        {
            var message = received.ApplicationMessage;
            inboxes.GetValueOrDefault(message.Topic)?.Add(message.Payload, message.Retain);
            return Task.CompletedTask;
        };
        staying = StayConnectedAsync(closing.Token);
    }

    public string Name => settings.ToString();

    /// <summary>How often it has connected. What was published before the last time may never have arrived.</summary>
    public int Connections { get; private set; }

    public async Task<Reading[]> ReadAsync(IReadOnlyList<MapPoint> points, bool withUnits, CancellationToken cancel)
    {
        await RequireConnectionAsync(cancel);
        return [.. points.Select(Read)];
    }

    public IOutput OutputAt(PointAddress address, int priority) => new MqttOutput(this, (MqttAddress)address, clock);

    public void ForgetSilence()
    {
        // The connection is tried again every few seconds in any case.
    }

    public async Task RequireConnectionAsync(CancellationToken cancel)
    {
        await firstTry.Task.WaitAsync(cancel);
        if (!client.IsConnected)
            throw new DeviceSilentException(failure);
    }

    /// <summary>Never retained, and acknowledged by the broker.</summary>
    /// <param name="life">After this, a broker that speaks MQTT 5 drops it from any subscriber's queue.</param>
    public async Task PublishAsync(string topic, string json, TimeSpan? life, CancellationToken cancel)
    {
        await RequireConnectionAsync(cancel);
        var message = new MqttApplicationMessageBuilder()
            .WithTopic(topic).WithPayload(json).WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        if (life is { } time && client.Options.ProtocolVersion == MqttProtocolVersion.V500)
            message.WithMessageExpiryInterval((uint)Math.Max(1, time.TotalSeconds));

        MqttClientPublishResult result;
        try
        {
            using var patience = Patience(cancel);
            result = await client.PublishAsync(message.Build(), patience.Token);
        }
        catch (Exception exception) when (!cancel.IsCancellationRequested)
        {
            throw new DeviceSilentException(Describe(exception));
        }

        if (!result.IsSuccess)
            throw new PointException($"the broker refuses it: {result.ReasonCode}");
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await staying.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await DisconnectAsync();
        client.Dispose();
        closing.Dispose();
    }

    private static string Describe(Exception exception) => exception is OperationCanceledException
        ? "it does not answer"
        : exception.GetBaseException().Message.TrimEnd('.');

    private Reading Read(MapPoint point)
    {
        var topic = ((MqttAddress)point.Address).Topic;
        return refusedTopics.TryGetValue(topic, out var reason)
            ? Reading.Failed($"the broker refuses the subscription: {reason}")
            : inboxes[topic].Take(point);
    }

    private CancellationTokenSource Patience(CancellationToken cancel)
    {
        var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        patience.CancelAfter(settings.Timeout);
        return patience;
    }

    private async Task DisconnectAsync() => await Task.WhenAny(client.TryDisconnectAsync(), Task.Delay(settings.BetweenTries));

    private async Task StayConnectedAsync(CancellationToken cancel)
    {
        for (; ; await Task.Delay(settings.BetweenTries, cancel))
        {
            // A broker that knows only 3.1.1 may refuse version 5 in any way, so every failure gets the second try.
            if (!client.IsConnected && await ConnectAsync(MqttProtocolVersion.V500, cancel) is not null)
                failure = await ConnectAsync(MqttProtocolVersion.V311, cancel) ?? failure;
            firstTry.TrySetResult();
        }
    }

    /// <returns>Why it failed, or null.</returns>
    private async Task<string?> ConnectAsync(MqttProtocolVersion version, CancellationToken cancel)
    {
        try
        {
            using (var patience = Patience(cancel))
            {
                var result = await client.ConnectAsync(settings.OptionsFor(version), patience.Token);
                if (result.ResultCode != MqttClientConnectResultCode.Success)
                    return $"it refuses the connection: {result.ResultCode}";
            }

            (Connections, failure) = (Connections + 1, "the connection is lost");
            foreach (var topics in inboxes.Keys.Chunk(TopicsInRequest))
                await SubscribeAsync(topics, cancel);
            await Task.Delay(Settling, cancel);
            return null;
        }
        catch (Exception exception) when (!cancel.IsCancellationRequested)
        {
            await DisconnectAsync();
            return Describe(exception);
        }
    }

    private async Task SubscribeAsync(string[] topics, CancellationToken cancel)
    {
        var request = new MqttClientSubscribeOptionsBuilder();
        foreach (var topic in topics)
            request.WithTopicFilter(topic);

        using var patience = Patience(cancel);
        foreach (var answer in (await client.SubscribeAsync(request.Build(), patience.Token)).Items)
        {
            if (answer.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2)
                refusedTopics[answer.TopicFilter.Topic] = answer.ResultCode.ToString();
            else
                refusedTopics.TryRemove(answer.TopicFilter.Topic, out _);
        }
    }
}
