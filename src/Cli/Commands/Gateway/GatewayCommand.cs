using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using HvacCloud.Cli.Commands.Push;
using HvacCloud.Formats;
using HvacCloud.Formats.Text;
using HvacCloud.Gateway;
using HvacCloud.Gateway.Api;
using HvacCloud.Gateway.Commissioning;
using HvacCloud.Gateway.Mqtt;
using HvacCloud.Gateway.Points;
using HvacCloud.SelfHost.Azurite;

namespace HvacCloud.Cli.Commands.Gateway;

/// <summary><c>hvac gateway</c>: carries a building's readings to the service, and its setpoints back.</summary>
internal sealed class GatewayCommand
{
    private const string PasswordSetting = "HVAC_BROKER_PASSWORD";
    private const int LongestPollSeconds = 3600;

    private static readonly TimeSpan CheckListensFor = TimeSpan.FromSeconds(10);

    private readonly Argument<string> points = new("POINTS.csv") { Description = "The point map, as 'hvac discover' prints it." };
    private readonly Option<string?> url = new("--url") { Description = "The service's address.", HelpName = "URL" };
    private readonly Option<string?> building = new("--building") { Description = "The building's id.", HelpName = "ID" };
    private readonly Option<int?> priority = CommonOptions.Count(
        "--priority",
        $"The BACnet priority to write at: below an operator's, which is 8. Default: {GatewaySettings.DefaultPriority}.",
        GatewaySettings.LeastUrgentPriority,
        GatewaySettings.MostUrgentPriority);

    private readonly Option<int?> pollSeconds = CommonOptions.Count(
        "--poll-seconds", $"How often to read the points. Default: {GatewaySettings.DefaultPollSeconds}.", LongestPollSeconds);

    private readonly Option<string?> data = new("--data")
    {
        Description = "Where unsent readings and the list of held points are kept. Default: in the user's data folder.",
        HelpName = "FOLDER",
    };

    private readonly BacnetOptions bacnet = new();
    private readonly Option<string?> broker = new("--broker")
    {
        Description = $"mqtt://HOST:PORT or mqtts://USER@HOST:PORT, with the password in {PasswordSetting}.",
        HelpName = "URL",
    };

    private readonly Option<string?> brokerAuthority = new("--broker-ca")
    {
        Description = "The certificate authority of a broker that the system does not trust, as PEM.",
        HelpName = "FILE",
    };

    private readonly Option<bool> readOnly = new("--read-only") { Description = "Send readings, and write nothing at all." };
    private readonly Option<bool> check = new("--check")
    {
        Description = "Show each point's value once, flag what is implausible, and stop. It needs no service.",
    };

    public static Command Create()
    {
        var gateway = new GatewayCommand();
        var command = new Command(
            "gateway", $"Connect a building's BACnet or MQTT points to a service, with the key in {ServiceClient.KeySetting}.")
        {
            gateway.points, gateway.url, gateway.building, gateway.priority, gateway.pollSeconds, gateway.data,
            gateway.bacnet.Bind, gateway.bacnet.Address, gateway.broker, gateway.brokerAuthority, gateway.readOnly, gateway.check,
        };
        command.SetAction(gateway.RunAsync);
        return command.WithExamples(
            "hvac gateway points.csv --url https://hvac.example.com --building level-2",
            "hvac gateway points.csv --check",
            "hvac gateway points.csv --url https://hvac.example.com --building level-2 --broker mqtts://hvac@broker.example.com");
    }

    private static string Required(ParseResult parsed, Option<string?> option) =>
        parsed.GetValue(option) is { Length: > 0 } value ? value : throw new InputException(option.Name, "it is required.");

    /// <summary>One for each map, so that two gateways of a building do not share what they hold.</summary>
    private static string DefaultDataFolder(string mapPath) => Path.Combine(
        Path.GetDirectoryName(UserFolders.Data)!,
        "gateway",
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Path.GetFullPath(mapPath))), 0, 6));

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var path = parsed.GetRequiredValue(points);
        var map = GatewayMap.Read(InputText.FromFile(path));
        var settings = new GatewaySettings(map, bacnet.Read(parsed), ReadBroker(parsed, map, path))
        {
            Priority = parsed.GetValue(priority) ?? GatewaySettings.DefaultPriority,
            Poll = TimeSpan.FromSeconds(parsed.GetValue(pollSeconds) ?? GatewaySettings.DefaultPollSeconds),
            IsReadOnly = parsed.GetValue(readOnly),
        };
        if (parsed.GetValue(check) && parsed.GetValue(url) is null)
            return CheckView.Show(await PointCheck.RunAsync(settings, CheckListensFor, cancellation));

        var id = Required(parsed, building);
        if (id.Any(letter => !char.IsAsciiLetterLower(letter) && !char.IsAsciiDigit(letter) && letter != '-'))
            throw new InputException(building.Name, $"{Spelling.Quote(id)} is no id, which has only a to z, digits and '-'.");
        using var client = ServiceClient.For(Required(parsed, url), url.Name);
        var service = new ServiceApi(client.Http, client.AddressOf(id));
        try
        {
            if (!parsed.GetValue(check))
                return await ConnectAsync(settings, service, parsed.GetValue(data) ?? DefaultDataFolder(path), id, cancellation);

            await GatewayRun.CheckFitAsync(map, service, cancellation);
            return CheckView.Show(await PointCheck.RunAsync(settings, CheckListensFor, cancellation));
        }
        catch (UnknownEquipmentException exception)
        {
            var name = exception.Point.Equipment;
            throw new InputException(path, exception.Point.Line,
                $"{id} has no {Spelling.Quote(name)} for {exception.Point.Quantity.Name}. "
                + Spelling.Suggest(name, exception.Known));
        }
        catch (ServiceException exception)
        {
            var cause = $"{service.Address}: {exception.Message}.";
            throw exception.Status == HttpStatusCode.NotFound ? new InputException(building.Name, cause)
                : new HttpRequestException(exception.IsAboutKeyOrBuilding ? $"{cause} Check {ServiceClient.KeySetting}." : cause);
        }
    }

    private static Task<int> ConnectAsync(
        GatewaySettings settings, ServiceApi service, string folder, string id, CancellationToken cancellation) =>
        Daemon.RunAsync(
            async (log, stop) =>
            {
                using var kept = new DataFolder(folder, id, settings.MostSpoolBytes);
                var written = settings.IsReadOnly ? 0 : settings.Map.Count(point => point.Quantity is not Measurement);
                log.Note($"Reading {settings.Map.Count(point => point.Quantity is Measurement)} points and writing {written} "
                    + $"for {service.Address}, with data in {folder}");

                var held = await new GatewayRun(settings, service, kept, log).RunAsync(stop);
                if (held.Count > 0)
                    throw new IOException($"{Spelling.List(held)} could not be relinquished. The next start will try again.");
                log.Note("Stopped. The building has control.");
            },
            cancellation);

    private BrokerSettings? ReadBroker(ParseResult parsed, IReadOnlyList<MapPoint> map, string path)
    {
        if (parsed.GetValue(broker) is not { } address)
        {
            return map.FirstOrDefault(point => point.Address is MqttAddress) is { } first
                ? throw new InputException(path, first.Line, $"an MQTT point needs {broker.Name}.")
                : null;
        }

        // The address is not repeated, since it may hold a password.
        var authorities = parsed.GetValue(brokerAuthority) is { } file ? ReadAuthorities(file) : null;
        var password = Environment.GetEnvironmentVariable(PasswordSetting);
        var settings = BrokerSettings.From(address, password, authorities, States.Parse)
            ?? throw new InputException(broker.Name, "it is not an address such as mqtts://user@broker.example.com:8883.");
        return settings is { UsesTls: false, Authorities: not null }
            ? throw new InputException(brokerAuthority.Name, "it is for a broker whose address begins with mqtts.")
            : settings;
    }

    private static X509Certificate2Collection ReadAuthorities(string file)
    {
        X509Certificate2Collection authorities = [];
        try
        {
            authorities.ImportFromPemFile(file);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException(file, exception.Message);
        }

        return authorities.Count > 0 ? authorities : throw new InputException(file, "it holds no certificate in PEM.");
    }
}
