using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;

namespace HvacCloud.Gateway.Mqtt;

/// <summary>A class, not a record, so that printing it does not show the password.</summary>
internal sealed class BrokerSettings
{
    public required string Host { get; init; }

    public required int Port { get; init; }

    public bool UsesTls { get; init; }

    public string? User { get; init; }

    public string? Password { get; init; }

    /// <summary>The authorities to trust in place of the system's.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    /// <summary>Gives 1 or 0 for a word such as "on", and null for any other.</summary>
    public Func<string, double?> ReadState { get; init; } = _ => null;

    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(10);

    public TimeSpan BetweenTries { get; init; } = TimeSpan.FromSeconds(2);

    /// <param name="password">For an address that holds none.</param>
    /// <returns>Null for what is no broker's address.</returns>
    public static BrokerSettings? From(
        string address, string? password, X509Certificate2Collection? authorities, Func<string, double?> readState)
    {
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || url is not { Scheme: "mqtt" or "tcp" or "mqtts" or "ssl" }
            || url.Host.Length == 0)
        {
            return null;
        }

        var usesTls = url.Scheme is "mqtts" or "ssl";
        var login = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToList();
        return new()
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : usesTls ? 8883 : 1883,
            UsesTls = usesTls,
            User = login[0].Length > 0 ? login[0] : null,
            Password = login.ElementAtOrDefault(1) ?? password,
            Authorities = authorities,
            ReadState = readState,
        };
    }

    /// <summary>A clean session each time: a setpoint must never wait in a queue for later.</summary>
    public MqttClientOptions OptionsFor(MqttProtocolVersion version)
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(Host, Port)
            .WithProtocolVersion(version)
            .WithClientId($"hvac{Guid.NewGuid():N}"[..20])
            .WithCleanSession()
            .WithTimeout(Timeout);
        if (User is not null)
            options.WithCredentials(User, Password);
        if (UsesTls)
        {
            options.WithTlsOptions(tls =>
            {
                // A building's network seldom reaches a revocation list, and a private authority has none.
                tls.UseTls().WithTargetHost(Host).WithRevocationMode(X509RevocationMode.NoCheck);
                if (Authorities is not null)
                    tls.WithTrustChain(Authorities);
            });
        }

        return options.Build();
    }

    public override string ToString() => $"{(UsesTls ? "mqtts" : "mqtt")}://{Host}:{Port}";
}
