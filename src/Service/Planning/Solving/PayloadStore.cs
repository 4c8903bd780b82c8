using System.Runtime.InteropServices;
using HvacCloud.Service.Planning.Running;

namespace HvacCloud.Service.Planning.Solving;

/// <summary>
/// Numbers on their way between activities. They travel as bytes, so that every bit arrives, infinities included: within the
/// message if they are few, and otherwise as a range of one of the run's blobs.
/// </summary>
internal sealed record Payload(byte[]? Bytes, BlobRange? Stored);

/// <param name="Blob">The blob's name within its run.</param>
internal sealed record BlobRange(string Blob, long Offset, int Length)
{
    public bool Follows(BlobRange other) => Blob == other.Blob && Offset == other.Offset + other.Length;
}

/// <summary>Packs and unpacks <see cref="Payload"/>s, so that a history stays small whatever the size of the building.</summary>
internal sealed class PayloadStore(RunBlobs blobs)
{
    private const int MaxInlineBytes = 8 << 10;
    private const int MaxInlineBytesPerRound = 160 << 10;

    /// <summary>Packs some arrays. Those that are too large for a message share one new blob.</summary>
    public async Task<Payload[]> PackAsync(SolveJob job, IReadOnlyList<double[]> parts, CancellationToken cancellation)
    {
        var inlineBytes = Math.Min(MaxInlineBytes, MaxInlineBytesPerRound / job.TaskCount);

        // A fresh name each time, so that an activity that runs twice never overwrites what another is reading.
        var blob = RunBlobs.NewScratchName();
        using var stored = new MemoryStream();
        var payloads = new Payload[parts.Count];
        for (var i = 0; i < payloads.Length; i++)
        {
            var bytes = MemoryMarshal.AsBytes(parts[i].AsSpan());
            if (bytes.Length <= inlineBytes)
            {
                payloads[i] = new Payload(bytes.ToArray(), null);
                continue;
            }

            payloads[i] = new Payload(null, new BlobRange(blob, stored.Length, bytes.Length));
            stored.Write(bytes);
        }

        if (stored.Length > 0)
            await blobs.CreateAsync(
                job.Run, blob, new BinaryData(stored.GetBuffer().AsMemory(0, (int)stored.Length)), cancellation);
        return payloads;
    }

    /// <summary>Unpacks payloads, in their order, with one request for each run of neighbouring ranges.</summary>
    public async Task<double[][]> UnpackAsync(Run run, IReadOnlyList<Payload> payloads, CancellationToken cancellation)
    {
        var parts = payloads.Select(payload => ToNumbers(payload.Bytes)).ToArray();
        var options = new ParallelOptions { MaxDegreeOfParallelism = RunBlobs.RequestsAtOnce, CancellationToken = cancellation };
        await Parallel.ForEachAsync(Neighbours(payloads), options, async (group, token) =>
        {
            var whole = group[0].Range with { Length = group.Sum(member => member.Range.Length) };
            var bytes = await blobs.ReadAsync(run, whole, token);
            foreach (var (index, range) in group)
                parts[index] = ToNumbers(bytes.Span.Slice((int)(range.Offset - whole.Offset), range.Length));
        });
        return parts;
    }

    private static List<List<(int Index, BlobRange Range)>> Neighbours(IReadOnlyList<Payload> payloads)
    {
        List<List<(int Index, BlobRange Range)>> groups = [];
        for (var index = 0; index < payloads.Count; index++)
        {
            if (payloads[index].Stored is not { } range)
                continue;
            if (groups.Count == 0 || !range.Follows(groups[^1][^1].Range))
                groups.Add([]);
            groups[^1].Add((index, range));
        }

        return groups;
    }

    private static double[] ToNumbers(ReadOnlySpan<byte> bytes) => MemoryMarshal.Cast<byte, double>(bytes).ToArray();
}
