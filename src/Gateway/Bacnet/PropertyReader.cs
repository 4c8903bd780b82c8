using System.Diagnostics;
using HvacCloud.Gateway.Bacnet.Wire;

namespace HvacCloud.Gateway.Bacnet;

/// <summary>Reads a device's properties in as few requests as it can take, and learns from each refusal.</summary>
internal sealed class PropertyReader(DeviceLink link)
{
    private const int HeaderOctets = 4;
    private const int ObjectOctets = 7;

    /// <summary>
    /// After this, what was learnt is tried again: a device that was only busy or starting gets its speed back.
    /// </summary>
    private static readonly TimeSpan Memory = TimeSpan.FromHours(1);

    private (int Octets, long At)? learntLimit;
    private bool hasReadMultiple;

    private int Limit => learntLimit is var (octets, at) && Stopwatch.GetElapsedTime(at) < Memory ? octets : Frames.MaxApdu;

    /// <returns>A result for every property.</returns>
    /// <exception cref="Points.DeviceSilentException">The device does not answer.</exception>
    public async Task<Dictionary<Property, PropertyResult>> ReadAsync(IEnumerable<Property> properties, CancellationToken cancel)
    {
        Dictionary<Property, PropertyResult> results = [];
        var maxApdu = await link.MaxApduAsync(cancel);
        for (ArraySegment<Property> rest = properties.Distinct().ToArray(); rest.Count > 0;)
        {
            var count = Math.Max(1, AnswerSizes(rest).TakeWhile(octets => octets <= Math.Min(maxApdu, Limit)).Count());
            await ReadBatchAsync(rest[..count], results, cancel);
            rest = rest[count..];
        }

        return results;
    }

    public async Task<PropertyResult> ReadAsync(Property property, CancellationToken cancel)
    {
        var answer = await link.AskAsync(Requests.ReadProperty(property), cancel);
        return answer.Refusal is { } refusal ? PropertyResult.Refused(refusal) : Pick(Requests.ReadResults(answer), property);
    }

    /// <summary>The answer's size with one property, with two, and so on. A request is always shorter than its answer.</summary>
    private static IEnumerable<int> AnswerSizes(IEnumerable<Property> properties)
    {
        var (octets, last) = (HeaderOctets, (ObjectId?)null);
        foreach (var property in properties)
        {
            var valueOctets = property.Id switch
            {
                PropertyId.ObjectName or PropertyId.Description => 48,
                PropertyId.PriorityArray when property.Index is null => 80,
                _ => 5,
            };
            yield return octets += (property.Object == last ? 0 : ObjectOctets) + (property.Index is null ? 4 : 7) + valueOctets;
            last = property.Object;
        }
    }

    /// <summary>Some devices leave the index out of their answer, and one that was asked as "any device" names itself.</summary>
    private static PropertyResult Pick(Dictionary<Property, PropertyResult>? answered, Property asked) =>
        answered is null ? PropertyResult.Refused(Refusal.Malformed)
        : answered.TryGetValue(asked, out var result) || answered.TryGetValue(asked with { Index = null }, out result) ? result
        : asked.Object == ObjectId.AnyDevice && answered.Count == 1 ? answered.Values.First()
        : PropertyResult.Refused(Refusal.Malformed);

    private async Task ReadBatchAsync(
        ArraySegment<Property> batch, Dictionary<Property, PropertyResult> results, CancellationToken cancel)
    {
        if (batch.Count == 1)
        {
            results[batch[0]] = await ReadAsync(batch[0], cancel);
            return;
        }

        var octets = AnswerSizes(batch).Last();
        if (octets <= Limit)
        {
            var answer = await AskMultipleAsync(batch, cancel);
            if (answer is { Refusal: null } && Requests.ReadResults(answer) is { } answered)
            {
                hasReadMultiple = true;
                foreach (var property in batch)
                    results[property] = Pick(answered, property);
                return;
            }

            if (answer is null or { Refusal.IsAboutService: true } or { Refusal.IsAboutSize: true })
                learntLimit = (answer?.Refusal?.IsAboutSize == true ? octets / 2 : 0, Stopwatch.GetTimestamp());
        }

        // Halving also finds the one object for which a device refuses a whole request.
        await ReadBatchAsync(batch[..(batch.Count / 2)], results, cancel);
        await ReadBatchAsync(batch[(batch.Count / 2)..], results, cancel);
    }

    /// <returns>Null from a device that ignores ReadPropertyMultiple both before and after it answers ReadProperty.</returns>
    private async Task<Answer?> AskMultipleAsync(ArraySegment<Property> batch, CancellationToken cancel)
    {
        var request = Requests.ReadPropertyMultiple(batch);
        if (hasReadMultiple)
            return await link.AskAsync(request, cancel);
        if (await link.TryAskAsync(request, cancel) is { } answer)
            return answer;

        await ReadAsync(batch[0], cancel);
        return await link.TryAskAsync(request, cancel);
    }
}
