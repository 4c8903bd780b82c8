namespace HvacCloud.Solver.Execution;

/// <summary>A run of zones, counted in a workspace's own order.</summary>
internal readonly record struct ZoneRange(int First, int Count)
{
    public int End => First + Count;

    /// <summary>All zones in batches of a size; the last may be smaller.</summary>
    public static IEnumerable<ZoneRange> Batches(int zoneCount, int size)
    {
        for (var first = 0; first < zoneCount; first += size)
            yield return new ZoneRange(first, Math.Min(size, zoneCount - first));
    }
}
