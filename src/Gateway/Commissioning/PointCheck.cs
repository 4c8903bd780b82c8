using HvacCloud.Gateway.Bacnet;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Commissioning;

/// <summary>Reads every point of a map once, and says what is wrong with each. It writes nothing.</summary>
internal static class PointCheck
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(200);

    /// <param name="listening">How long to wait for an MQTT topic's message.</param>
    /// <returns>In the map's order.</returns>
    public static async Task<IReadOnlyList<JudgedReading>> RunAsync(
        GatewaySettings settings, TimeSpan listening, CancellationToken cancel)
    {
        await using var devices = new Devices(settings, []);
        var judged = await Task.WhenAll(settings.Map.GroupBy(point => devices.Of(point.Address)).Select(async points =>
        {
            try
            {
                return points.Key is BacnetDevice device
                    ? await CheckAsync(device, [.. points], settings.Priority, cancel)
                    : await ListenAsync(points.Key, [.. points], listening, cancel);
            }
            catch (DeviceSilentException exception)
            {
                var silence = Reading.Failed($"{points.Key.Name}: {exception.Message}");
                return [.. points.Select(point => JudgedReading.Of(point, silence))];
            }
        }));
        return [.. judged.SelectMany(ofDevice => ofDevice).OrderBy(one => one.Point.Line)];
    }

    private static async Task<List<JudgedReading>> CheckAsync(
        BacnetDevice device, List<MapPoint> points, int priority, CancellationToken cancel)
    {
        static Bacnet.Wire.Property ArrayOf(MapPoint point, int priority) =>
            BacnetOutput.SlotOf(((BacnetAddress)point.Address).Object, priority);

        var readings = await device.ReadAsync(points, withUnits: true, cancel);
        var slots = await device.Reader.ReadAsync(
            points.Where(point => point.Quantity is Setpoint).Select(point => ArrayOf(point, priority)), cancel);

        string? SlotDoubt(MapPoint point) => point.Quantity is not Setpoint ? null
            : BacnetOutput.SlotIn(slots[ArrayOf(point, priority)], priority) switch
            {
                null => "it shows no priority array",
                { Number: { } taken } => $"priority {priority} already holds {taken:G6}",
                _ => null,
            };

        return
        [
            .. points.Zip(readings, (point, reading) => JudgedReading.Of(point, reading) is var judged && judged.Problem is null
                ? judged with { Doubt = point.Disagreement(reading.Unit) ?? judged.Doubt ?? SlotDoubt(point) }
                : judged),
        ];
    }

    private static async Task<List<JudgedReading>> ListenAsync(
        IDevice broker, List<MapPoint> points, TimeSpan listening, CancellationToken cancel)
    {
        Dictionary<MapPoint, Reading> heard = [];
        var waiting = points.FindAll(point => point.Quantity is Measurement);
        for (var waited = TimeSpan.Zero; ; waited += BetweenLooks)
        {
            foreach (var (point, reading) in waiting.Zip(await broker.ReadAsync(waiting, withUnits: true, cancel)))
                heard[point] = reading is { Value: null, Problem: null } ? Reading.Failed("no message came") : reading;
            waiting.RemoveAll(point => heard[point].Value is not null);
            if (waiting.Count == 0 || waited >= listening)
                return points.ConvertAll(point => JudgedReading.Of(point, heard.GetValueOrDefault(point)));
            await Task.Delay(BetweenLooks, cancel);
        }
    }
}
