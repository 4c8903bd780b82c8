using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>Where a zone is held.</summary>
internal readonly record struct Seat(int Block, int Lane);

/// <summary>Seats the zones in blocks, AHU after AHU. A zone's position is its place in that order.</summary>
internal sealed class ZoneLayout
{
    private readonly Problem problem;
    private readonly List<(AhuShape Shape, int FirstPosition, int Count)> plans = [];
    private readonly ZoneBlock?[] blocks;
    private readonly int[] zoneAt;
    private readonly Seat[] seats;

    public ZoneLayout(Problem problem)
    {
        this.problem = problem;
        zoneAt = new int[problem.ZoneCount];
        seats = new Seat[problem.ZoneCount];
        var position = 0;
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            var zones = problem.Topology.ZonesOf(ahu);
            if (zones.IsEmpty)
                continue;

            Shapes.Add(new AhuShape(problem, ahu, Shapes.Count > 0 ? Shapes[^1].EndTotal : 0));
            for (var i = 0; i < zones.Length; i++, position++)
            {
                if (i % Lanes.Count == 0)
                    plans.Add((Shapes[^1], position, Math.Min(Lanes.Count, zones.Length - i)));
                zoneAt[position] = zones[i];
                seats[zones[i]] = new Seat(plans.Count - 1, i % Lanes.Count);
            }
        }

        blocks = new ZoneBlock?[plans.Count];
    }

    /// <summary>The AHUs that feed any zone.</summary>
    public List<AhuShape> Shapes { get; } = [];

    public int BlockCount => blocks.Length;

    /// <summary>A block is made when first asked for, so an activity pays only for its own zones.</summary>
    public ZoneBlock Block(int index) => blocks[index] ??= new ZoneBlock(problem, plans[index].Shape, ZonesOf(index));

    public ReadOnlySpan<int> ZonesOf(int block) => zoneAt.AsSpan(plans[block].FirstPosition, plans[block].Count);

    public int FirstPositionOf(int block) => plans[block].FirstPosition;

    public Seat SeatOf(int zone) => seats[zone];

    public Seat SeatAt(int position) => seats[zoneAt[position]];
}
