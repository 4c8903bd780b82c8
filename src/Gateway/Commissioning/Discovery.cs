using System.Collections.Concurrent;
using System.Net;
using HvacCloud.Gateway.Bacnet;
using HvacCloud.Gateway.Bacnet.Wire;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Commissioning;

/// <summary>An object that could be a point.</summary>
internal sealed record FoundObject(BacnetAddress Address, string Name, string Description, Reading Reading, bool IsCommandable);

/// <param name="Problem">Why its objects are not listed.</param>
internal sealed record FoundDevice(
    DeviceId Id, Station At, string Name, IReadOnlyList<FoundObject> Objects, string? Problem = null);

/// <summary>Finds the BACnet devices that answer, and lists their objects. It writes nothing.</summary>
internal static class Discovery
{
    private const int MostDevices = 10_000;
    private const int MostObjects = 50_000;
    private const int DevicesAtOnce = 32;

    /// <summary>When a whole site answers at once, some answers are lost.</summary>
    private const int Searches = 2;

    /// <returns>In the order of their instances.</returns>
    public static async Task<IReadOnlyList<FoundDevice>> RunAsync(BacnetSettings settings, CancellationToken cancel)
    {
        using var client = new BacnetClient(settings, [], searches: true);
        ConcurrentDictionary<Station, IAm> heard = [];
        client.Announced += device => _ = heard.Count < MostDevices && heard.TryAdd(device.From, device);
        for (var search = 0; search < Searches; search++)
        {
            client.Search(null);
            await Task.Delay(settings.Timeout / Searches, cancel);
        }

        // A slow trunk may still be answering.
        for (var count = 0; count < heard.Count; await Task.Delay(settings.Timeout / 6, cancel))
            count = heard.Count;

        var unheard = settings.WhoIsAddresses
            .Where(address => !client.IsBroadcast(address) && !heard.Keys.Any(station => station.Address.Equals(address)));
        var asked = await Task.WhenAll(unheard.Select(address => IdentifyAsync(client, address, cancel)));
        var devices = heard.Values.Concat(asked.OfType<IAm>()).OrderBy(device => device.Instance).ToList();
        var uses = devices.CountBy(device => device.Instance).ToDictionary();

        var found = new FoundDevice[devices.Count];
        var options = new ParallelOptions { MaxDegreeOfParallelism = DevicesAtOnce, CancellationToken = cancel };
        await Parallel.ForAsync(0, devices.Count, options, async (index, _) =>
        {
            // An instance outlasts a change of address, but only a search finds it, and only if it is the only one.
            var device = devices[index];
            var byAddress = !device.From.IsRouted
                && (settings.WhoIsAddresses.Contains(device.From.Address) || uses[device.Instance] > 1);
            DeviceId id = byAddress ? new(device.From.Address) : new(null, device.Instance);
            found[index] = await ListAsync(client, id, device, cancel);
        });
        return found;
    }

    /// <summary>For a device whose I-Am is a broadcast that does not reach us.</summary>
    private static async Task<IAm?> IdentifyAsync(BacnetClient client, IPEndPoint address, CancellationToken cancel)
    {
        using var link = new DeviceLink(client, new(address));
        try
        {
            var identifier = new Property(ObjectId.AnyDevice, PropertyId.ObjectIdentifier);
            var own = await new PropertyReader(link).ReadAsync(identifier, cancel);
            return new(new(address), own.Single?.Object?.Instance ?? ObjectId.Wildcard, await link.MaxApduAsync(cancel));
        }
        catch (DeviceSilentException)
        {
            return null;
        }
    }

    private static async Task<FoundDevice> ListAsync(BacnetClient client, DeviceId id, IAm announced, CancellationToken cancel)
    {
        using var link = new DeviceLink(client, id, announced);
        var device = new BacnetDevice(link);
        try
        {
            var name = await device.Reader.ReadAsync(new Property(link.Object, PropertyId.ObjectName), cancel);
            var ids = (await ReadObjectListAsync(device, cancel)).Where(one => ObjectId.PointTypes.ContainsKey(one.Type))
                .ToList();
            var results = await device.Reader.ReadAsync(ids.SelectMany(one => PropertiesOf(device, one)), cancel);

            string Text(ObjectId one, PropertyId property) => results[new(one, property)].Single?.Text?.Trim() ?? "";
            var objects = ids.Select(one => new FoundObject(
                new(id, one),
                Text(one, PropertyId.ObjectName),
                Text(one, PropertyId.Description),
                device.ReadingOf(one, results),
                !one.IsInput && results[BacnetOutput.SlotOf(one, GatewaySettings.DefaultPriority)].Values.Length > 0));
            return new(id, announced.From, name.Single?.Text?.Trim() ?? "", [.. objects]);
        }
        catch (PointException exception)
        {
            return new(id, announced.From, "", [], exception.Message);
        }
    }

    private static IEnumerable<Property> PropertiesOf(BacnetDevice device, ObjectId id) =>
    [
        new(id, PropertyId.ObjectName),
        new(id, PropertyId.Description),
        .. device.PropertiesOf(id, withUnit: true),
        .. id.IsInput ? [] : new[] { BacnetOutput.SlotOf(id, GatewaySettings.DefaultPriority) },
    ];

    /// <summary>A list too long for one answer is read by its elements, of which the zeroth is its length.</summary>
    private static async Task<IEnumerable<ObjectId>> ReadObjectListAsync(BacnetDevice device, CancellationToken cancel)
    {
        var list = new Property(device.Link.Object, PropertyId.ObjectList);
        var whole = await device.Link.TryAskAsync(Requests.ReadProperty(list), cancel);
        var values = whole is { Refusal: null } ? Requests.ReadResults(whole)?.Values.First().Values : null;
        if (values is null)
        {
            var length = await device.Reader.ReadAsync(list with { Index = 0 }, cancel);
            if (length.Single?.Number is not { } count || count is not (>= 0 and <= MostObjects))
                throw new PointException($"its list of objects cannot be read: {length.Refusal ?? Refusal.Malformed}");

            var elements = Enumerable.Range(1, (int)count).Select(index => list with { Index = (uint)index }).ToList();
            var results = await device.Reader.ReadAsync(elements, cancel);
            values = [.. elements.SelectMany(element => results[element].Values)];
        }

        return values.Select(value => value.Object).OfType<ObjectId>().Distinct();
    }
}
