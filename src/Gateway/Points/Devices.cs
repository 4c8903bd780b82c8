using HvacCloud.Gateway.Bacnet;
using HvacCloud.Gateway.Mqtt;

namespace HvacCloud.Gateway.Points;

/// <summary>The devices that some points lie in. A protocol that no point uses is not opened.</summary>
internal sealed class Devices : IAsyncDisposable
{
    private readonly BacnetClient? client;
    private readonly Dictionary<DeviceId, BacnetDevice> bacnet = [];
    private readonly MqttBroker? broker;

    /// <param name="others">Points that are not in the map, and may still be held.</param>
    public Devices(GatewaySettings settings, IEnumerable<PointAddress> others)
    {
        var addresses = settings.Map.Select(point => point.Address).Concat(others).ToList();
        var ids = addresses.OfType<BacnetAddress>().Select(address => address.Device).Distinct().ToList();
        if (ids.Count > 0)
        {
            var peers = ids.Where(id => id.Address is not null).Select(id => id.Address!).ToList();
            client = new(settings.Bacnet, peers, searches: peers.Count < ids.Count);
            bacnet = ids.ToDictionary(id => id, id => new BacnetDevice(new(client, id)));
        }

        if (settings.Broker is not null && addresses.OfType<MqttAddress>().Any())
        {
            var read = settings.Map.Where(point => point.Quantity is Measurement).Select(point => point.Address);
            broker = new(settings.Broker, read.OfType<MqttAddress>().Select(address => address.Topic), settings.Clock);
        }
    }

    public IEnumerable<IDevice> All => broker is null ? bacnet.Values : bacnet.Values.Append<IDevice>(broker);

    public IDevice Of(PointAddress address) => address is BacnetAddress point
        ? bacnet[point.Device]
        : broker ?? throw new InvalidOperationException($"{address} needs a broker.");

    public async ValueTask DisposeAsync()
    {
        client?.Dispose();
        foreach (var device in bacnet.Values)
            device.Link.Dispose();
        if (broker is not null)
            await broker.DisposeAsync();
    }
}
