using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;

namespace HvacCloud.Gateway.Tests.Fixtures;

/// <summary>A real broker on a free loopback port, with its maker's own clients.</summary>
internal sealed class Mosquitto : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly List<Process> subscribers = [];
    private Process? broker;

    /// <param name="secured">More settings, for a second listener on <see cref="SecuredPort"/>.</param>
    public Mosquitto(Func<TempFolder, string>? secured = null)
    {
        (Port, SecuredPort) = (FreePort(), FreePort());
        var second = secured is null ? "" : $"listener {SecuredPort} 127.0.0.1\n{secured(folder)}";
        File.WriteAllText(folder["conf"], $"""
            per_listener_settings true
            user {Environment.UserName}
            log_dest none
            listener {Port} 127.0.0.1
            allow_anonymous true
            {second}

            """);
    }

    public int Port { get; }

    public int SecuredPort { get; }

    public string Url => $"mqtt://127.0.0.1:{Port}";

    public async Task StartAsync()
    {
        broker = Programs.Start("mosquitto", "-c", folder["conf"]);
        await Soon.TrueAsync(() => TryPublish("ready", ""));
    }

    public void Stop()
    {
        broker?.Kill();
        broker?.WaitForExit();
        broker?.Dispose();
        broker = null;
    }

    public void Publish(string topic, string payload, bool retain = false) => Assert.True(TryPublish(topic, payload, retain));

    /// <summary>Returns once it is listening. It keeps the flag of a message that was published as retained.</summary>
    public async Task<ConcurrentQueue<Heard>> SubscribeAsync(string topics)
    {
        var (heard, isListening) = (new ConcurrentQueue<Heard>(), false);
        var subscriber = Programs.Start(
            "mosquitto_sub", [.. Client, "-V", "5", "--retain-as-published", "-t", topics, "-t", "ready", "-F", "%t|%r|%E|%p"]);
        subscribers.Add(subscriber);
        subscriber.OutputDataReceived += (_, line) =>
        {
            if (line.Data?.Split('|', 4) is [not "ready" and var topic, var retained, var expiry, var payload])
                heard.Enqueue(new(topic, retained == "1", expiry, JsonElement.Parse(payload)));
            else
                isListening = true;
        };
        subscriber.BeginOutputReadLine();
        await Soon.TrueAsync(() => TryPublish("ready", "") && isListening);
        return heard;
    }

    public void Dispose()
    {
        foreach (var subscriber in subscribers)
        {
            subscriber.Kill();
            subscriber.Dispose();
        }

        Stop();
        folder.Dispose();
    }

    private string[] Client => ["-h", "127.0.0.1", "-p", $"{Port}"];

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public bool TryPublish(string topic, string payload, bool retain = false)
    {
        using var publisher = Programs.Start(
            "mosquitto_pub", [.. Client, "-q", "1", "-t", topic, "-m", payload, .. retain ? ["-r"] : Array.Empty<string>()]);
        publisher.WaitForExit();
        return publisher.ExitCode == 0;
    }

    internal sealed record Heard(string Topic, bool IsRetained, string ExpirySeconds, JsonElement Payload)
    {
        public double? Value => Payload.GetProperty("value").Deserialize<double?>();
    }
}
