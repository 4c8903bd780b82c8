using System.Text.Json.Nodes;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Readings;

/// <summary>Reads every device at each tick, each in a task of its own, so that a slow or dead one delays no other.</summary>
/// <param name="stored">Called when there is something new in the spool.</param>
internal sealed class Poller(GatewaySettings settings, Devices devices, Spool spool, Faults faults, Action stored)
{
    public async Task RunAsync(CancellationToken cancel)
    {
        var groups = settings.Map.Where(point => point.Quantity is Measurement)
            .GroupBy(point => devices.Of(point.Address), (device, points) => (Device: device, Points: points.ToList()))
            .ToList();
        var polls = groups.Select(_ => Task.CompletedTask).ToArray();
        using var ticks = new PeriodicTimer(settings.Poll, settings.Clock);
        try
        {
            do
            {
                // One time for all, so that a zone whose points lie in several devices gets one row.
                var time = DateTimeOffset.FromUnixTimeSeconds(settings.Clock.GetUtcNow().ToUnixTimeSeconds());
                foreach (var (index, (device, points)) in groups.Index().Where(group => polls[group.Index].IsCompleted))
                {
                    await polls[index];
                    polls[index] = PollAsync(device, points, time, cancel);
                }
            }
            while (await ticks.WaitForNextTickAsync(cancel));
        }
        finally
        {
            await Task.WhenAll(polls).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static JsonObject RowOf(DateTimeOffset time, IGrouping<string, Measured> equipment)
    {
        var row = new JsonObject { ["time"] = time };
        if (equipment.Key.Length > 0 && Uploader.KeyOf(equipment.First().Column.Of) is { } key)
            row[key] = equipment.Key;
        foreach (var measured in equipment)
            row[measured.Column.JsonName] = measured.Value;
        return row;
    }

    private async Task PollAsync(IDevice device, List<MapPoint> points, DateTimeOffset time, CancellationToken cancel)
    {
        Reading[] readings = [];
        if (!await faults.TryAsync(Faults.DeviceSilent, device.Name, null, device, async () =>
            readings = await device.ReadAsync(points, withUnits: false, cancel)))
        {
            return;
        }

        var batches = points.Zip(readings, Measure).OfType<Measured>()
            .GroupBy(measured => (measured.Column.Route, measured.Column.Of))
            .Select(table => new RowBatch(
                table.Key.Route,
                table.Key.Of,
                [.. table.GroupBy(measured => measured.Equipment).Select(one => RowOf(time, one))]));
        try
        {
            spool.Add(batches);
            faults.Set(Faults.ReadingsLost, spool.Folder, spool.HasOverflowed ? "it is full, so the oldest are dropped" : null);
            stored();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            faults.Set(Faults.ReadingsLost, spool.Folder, exception.Message.TrimEnd('.'));
        }
    }

    /// <summary>An implausible value is sent all the same: the service has the history to judge it by.</summary>
    private Measured? Measure(MapPoint point, Reading reading)
    {
        if (reading is { Value: null, Problem: null })
            return null;

        var (column, judged) = ((Measurement)point.Quantity, JudgedReading.Of(point, reading));
        faults.Set(Faults.PointUnreadable, point, judged.Problem, point.Zone);
        faults.Set(Faults.PointImplausible, point, judged.Doubt, point.Zone);
        return judged.ServiceValue is { } value && column.Accepted.Contains(value) ? new(point.Equipment, column, value) : null;
    }

    private sealed record Measured(string Equipment, Measurement Column, double Value);
}
