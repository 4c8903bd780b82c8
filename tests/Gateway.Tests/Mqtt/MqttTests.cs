using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using HvacCloud.Gateway.Mqtt;
using HvacCloud.Gateway.Points;
using HvacCloud.Gateway.Tests.Fixtures;

namespace HvacCloud.Gateway.Tests.Mqtt;

public sealed class MqttTests : Site
{
    [Fact]
    public async Task RunAsync_Live_CarriesReadingsInAndSetpointsOutWithTheirLease()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        var heard = await broker.SubscribeAsync("set/#");
        broker.Publish("a/temp", "73.4", retain: true);
        Add("mqtt:a/temp", "a", Temp, Fahrenheit);
        Add("mqtt:a/state#air.cfm", "a", Flow, Cfm);
        Add("mqtt:set/cooling", "a", Setpoint.Cooling, Fahrenheit);
        Service.GoLive();
        Start(With(broker.Url));

        await Soon.TrueAsync(() => !heard.IsEmpty && Service.Values("tempC") is [23]);
        broker.Publish("a/state", """{ "air": { "cfm": 500 } }""");
        await Soon.TrueAsync(() => Service.Values("flowKgS") is [0.283168]);
        await SomeCyclesAsync();
        await StopAsync();
        await Soon.TrueAsync(() => heard.Last().Value is null);

        Assert.Single(Service.Values("tempC"));
        Assert.Equal([75.2, null], heard.Select(message => message.Value));
        Assert.DoesNotContain(heard, message => message.IsRetained);
        var validUntil = heard.First().Payload.GetProperty("validUntil").GetDateTimeOffset();
        Assert.InRange((validUntil - Clock.GetUtcNow()).TotalMinutes, 30, 40);
        Assert.InRange(int.Parse(heard.First().ExpirySeconds, null), 1800, 2400);
    }

    [Fact]
    public async Task RunAsync_BrokerRestarts_SubscribesAndPublishesAgain()
    {
        using var broker = new Mosquitto();
        Add("mqtt:a/temp", "a", Temp, Celsius);
        Add("mqtt:set/cooling", "a", Setpoint.Cooling, Celsius);
        Service.GoLive();
        Start(With(broker.Url));
        foreach (var tempC in new[] { 22, 23 })
        {
            await Soon.TrueAsync(() => Has(Faults.DeviceSilent, broker.Url));
            await broker.StartAsync();
            await Soon.TrueAsync(() => IsFaultless);
            var heard = await broker.SubscribeAsync("set/#");
            await Soon.TrueAsync(() => broker.TryPublish("a/temp", $"{tempC}") && Service.Values("tempC").Contains(tempC));

            // A subscriber that came late gets the setpoint when it is repeated.
            Clock.Leap(TimeSpan.FromMinutes(5));
            await Soon.TrueAsync(() => heard.Any(message => message.Value == 24));
            if (tempC == 22)
                broker.Stop();
        }

        await StopAsync();
    }

    [Theory]
    [InlineData("p@ss word", true, null)]
    [InlineData("wrong", true, "NotAuthorized")]
    [InlineData("p@ss word", false, "certificate")]
    public async Task RunAsync_TlsAndAPassword_ConnectsOnlyWithBothRight(string password, bool trusts, string? fault)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=broker", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(System.Net.IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        using var broker = new Mosquitto(folder =>
        {
            File.WriteAllText(folder["certificate"], certificate.ExportCertificatePem());
            File.WriteAllText(folder["key"], key.ExportPkcs8PrivateKeyPem());
            using var hashing = Programs.Start("mosquitto_passwd", "-b", "-c", folder["passwords"], "hvac", "p@ss word");
            hashing.WaitForExit();
            return $"certfile {folder["certificate"]}\nkeyfile {folder["key"]}\npassword_file {folder["passwords"]}";
        });
        await broker.StartAsync();
        broker.Publish("a/temp", "22.5", retain: true);
        Add("mqtt:a/temp", "a", Temp, Celsius);

        var url = $"mqtts://hvac:{Uri.EscapeDataString(password)}@127.0.0.1:{broker.SecuredPort}";
        Start(With(url, trusts ? [certificate] : null));

        await Soon.TrueAsync(() => fault is null ? Service.Values("tempC") is [22.5] : Has(Faults.DeviceSilent, fault));
        Assert.DoesNotContain(Log, line => line.Contains("word", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("t", " 21.5\n", 21.5)]
    [InlineData("t", "\"21.5\"", 21.5)]
    [InlineData("t", "+21.5", 21.5)]
    [InlineData("t", "ON", 1.0)]
    [InlineData("t", "false", 0.0)]
    [InlineData("t", """{ "value": 21.5, "battery": 90 }""", 21.5)]
    [InlineData("t", """{ "tempC": 21.5, "battery": 90 }""", 21.5)]
    [InlineData("t", """{ "temperature": 21.5 }""", 21.5)]
    [InlineData("t#a.b", """{ "a.b": 21.5 }""", 21.5)]
    [InlineData("t#rooms.1.t", """{ "rooms": [{ "t": 3 }, { "t": "21.5" }] }""", 21.5)]
    [InlineData("t", """{ "temperature": 21.5, "battery": 90 }""", null)]
    [InlineData("t#x", "21.5", null)]
    [InlineData("t", "21,5", null)]
    [InlineData("t", "NaN", null)]
    [InlineData("t", "1e999", null)]
    [InlineData("t", "\"\\ud800\"", null)]
    [InlineData("t", "", null)]
    public void Take_Payload_GivesItsOneNumberOrAProblem(string point, string payload, double? number)
    {
        Add($"mqtt:{point}", "a", Temp);
        var inbox = new Inbox(Clock, word => word == "ON" ? 1 : null);
        inbox.Add(new(Encoding.UTF8.GetBytes(payload)), isRetained: false);

        var reading = inbox.Take(Map[0]);

        Assert.Equal((number, number is null), (reading.Value, reading.Problem is not null));
    }

    [Fact]
    public void Take_SensorThatHasDied_IsNotKeptAliveByItsRetainedMessage()
    {
        Add("mqtt:t", "a", Temp);
        var inbox = new Inbox(Clock, _ => null);
        inbox.Add(new("21"u8.ToArray()), isRetained: true);
        Assert.Equal(21, inbox.Take(Map[0]).Value);

        inbox.Add(new("21"u8.ToArray()), isRetained: true);
        Assert.Equal(default, inbox.Take(Map[0]));

        Clock.Leap(TimeSpan.FromMinutes(61));
        Assert.Equal(Reading.Failed("no number has come for an hour"), inbox.Take(Map[0]));
    }

    private GatewaySettings With(string url, X509Certificate2Collection? authorities = null) =>
        Settings with { Broker = BrokerSettings.From(url, null, authorities, _ => null) };
}
