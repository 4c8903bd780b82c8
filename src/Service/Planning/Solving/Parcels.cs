using System.Runtime.InteropServices;
using HvacCloud.Service.Planning.Running;

namespace HvacCloud.Service.Planning.Solving;

/// <summary>Packs and unpacks <see cref="Parcel"/>s, so that a history stays small whatever the size of the building.</summary>
internal sealed class Parcels(RunBlobs blobs)
{
    private const int MaxInlineBytes = 8 << 10;
    private const int MaxInlineBytesPerRound = 160 << 10;

    /// <summary>Packs some arrays. Those that are too large for a message share one new blob.</summary>
    public async Task<Parcel[]> PackAsync(SolveJob job, IReadOnlyList<double[]> parts, CancellationToken cancellation)
    {
        var inlineBytes = Math.Min(MaxInlineBytes, MaxInlineBytesPerRound / job.TaskCount);

        // A fresh name each time, so that an activity that runs twice never overwrites what another is reading.
        var blob = RunBlobs.NewScratchName();
        using var stored = new MemoryStream();
        var parcels = new Parcel[parts.Count];
        for (var i = 0; i < parcels.Length; i++)
        {
            var bytes = MemoryMarshal.AsBytes(parts[i].AsSpan());
            if (bytes.Length <= inlineBytes)
            {
                parcels[i] = new Parcel(bytes.ToArray(), null);
                continue;
            }

            parcels[i] = new Parcel(null, new BlobRange(blob, stored.Length, bytes.Length));
            stored.Write(bytes);
        }

        if (stored.Length > 0)
            await blobs.CreateAsync(
                job.Run, blob, new BinaryData(stored.GetBuffer().AsMemory(0, (int)stored.Length)), cancellation);
        return parcels;
    }

    /// <summary>Unpacks parcels, in their order, with one request for each run of neighbouring ranges.</summary>
    public async Task<double[][]> UnpackAsync(Run run, IReadOnlyList<Parcel> parcels, CancellationToken cancellation)
    {
        var parts = parcels.Select(parcel => ToNumbers(parcel.Bytes)).ToArray();
        var options = new ParallelOptions { MaxDegreeOfParallelism = RunBlobs.RequestsAtOnce, CancellationToken = cancellation };
        await Parallel.ForEachAsync(Neighbours(parcels), options, async (group, token) =>
        {
            var whole = group[0].Range with { Length = group.Sum(member => member.Range.Length) };
            var bytes = await blobs.ReadAsync(run, whole, token);
            foreach (var (index, range) in group)
                parts[index] = ToNumbers(bytes.Span.Slice((int)(range.Offset - whole.Offset), range.Length));
        });
        return parts;
    }

    private static List<List<(int Index, BlobRange Range)>> Neighbours(IReadOnlyList<Parcel> parcels)
    {
        List<List<(int Index, BlobRange Range)>> groups = [];
        for (var index = 0; index < parcels.Count; index++)
        {
            if (parcels[index].Stored is not { } range)
                continue;
            if (groups.Count == 0 || !range.Follows(groups[^1][^1].Range))
                groups.Add([]);
            groups[^1].Add((index, range));
        }

        return groups;
    }

    private static double[] ToNumbers(ReadOnlySpan<byte> bytes) => MemoryMarshal.Cast<byte, double>(bytes).ToArray();
}
