using System.Runtime.CompilerServices;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Joint;

/// <summary>As many zones of one AHU as a vector has lanes: a record for each stage, and one that sums them up.</summary>
internal sealed record ZoneBlock(int Ahu, int FirstPosition, int Count, Records Iterates, Records Summary)
{
    /// <summary>The Riccati factors of its last answer, where they are kept for its move.</summary>
    public Records? Factors { get; init; }

    public bool IsFactored { get; set; }
}

/// <summary>A building's zones in blocks, AHU after AHU. A zone's position is its place in that order.</summary>
internal sealed class ZoneBlocks
{
    /// <summary>
    /// Up to this many, all factors fit the processor's cache. Past it, computing them again is as fast as reading them.
    /// </summary>
    private const int MostKeptRecords = 400;

    private readonly Problem problem;
    private readonly ZoneKernels kernels;
    private readonly List<(int Ahu, int FirstPosition, int Count)> ranges = [];
    private readonly ZoneBlock?[] blocks;
    private readonly int[] zoneAt;
    private readonly (int Block, int Lane)[] places;

    public ZoneBlocks(Problem problem, ZoneKernels kernels)
    {
        (this.problem, this.kernels) = (problem, kernels);
        (zoneAt, places) = (new int[problem.ZoneCount], new (int, int)[problem.ZoneCount]);
        for (int ahu = 0, position = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            var zones = problem.Topology.ZonesOf(ahu);
            for (var i = 0; i < zones.Length; i++, position++)
            {
                if (i % Lanes.Count == 0)
                    ranges.Add((ahu, position, Math.Min(Lanes.Count, zones.Length - i)));
                (zoneAt[position], places[zones[i]]) = (zones[i], (ranges.Count - 1, i % Lanes.Count));
            }
        }

        blocks = new ZoneBlock?[ranges.Count];
    }

    public int Count => blocks.Length;

    /// <summary>A block is made when first asked for, so an activity pays only for its own zones.</summary>
    public ZoneBlock this[int index] => blocks[index] ??= Load(index);

    public int BlockAt(int position) => places[zoneAt[position]].Block;

    /// <param name="offset">In <see cref="BarrierStage.Iterate"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(int zone, int stage, int offset) =>
        ref this[places[zone].Block].Iterates[stage, offset, places[zone].Lane];

    public Residuals Residuals()
    {
        int primal = Summary(kernels.PrimalResidual), dual = Summary(kernels.DualResidual), gap = Summary(kernels.Gap);
        var all = default(Residuals);
        foreach (var (block, lane) in places)
        {
            var summary = this[block].Summary;
            all += new Residuals(summary[0, primal, lane], summary[0, dual, lane], summary[0, gap, lane]);
        }

        return all;
    }

    /// <summary>How far an AHU's zones have just moved.</summary>
    /// <returns>
    /// Their mean by size, which their totals follow; and the sum of their shorter steps, since a small one can stall too.
    /// </returns>
    public (StepLength Mean, double ShorterSum) Steps(int ahu)
    {
        int primalAt = Summary(kernels.PrimalStep), dualAt = Summary(kernels.DualStep);
        double primal = 0, dual = 0, shorter = 0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            var (summary, lane) = (this[places[zone].Block].Summary, places[zone].Lane);
            var share = Typical.SizeKgS(problem.Building.Zones[zone]) / problem.Objective.SizeKgS(ahu);
            (primal, dual) = (primal + share * summary[0, primalAt, lane], dual + share * summary[0, dualAt, lane]);
            shorter += Math.Min(summary[0, primalAt, lane], summary[0, dualAt, lane]);
        }

        return (new(primal, dual), shorter);
    }

    /// <summary>Hands each zone its neighbours' temperatures and costates, between two iterations.</summary>
    [MethodImpl(Jit.Hot)]
    public void ExchangeWalls()
    {
        var frame = kernels.Iterate;
        int input = frame.OffsetOf(kernels.WallInput), price = frame.OffsetOf(kernels.WallPrice);
        int output = frame.OffsetOf(kernels.WallOutput), slope = frame.OffsetOf(kernels.WallSlope);
        for (var zone = 0; zone < places.Length; zone++)
        {
            var (own, lane, isFirst) = (this[places[zone].Block].Iterates, places[zone].Lane, true);
            foreach (var (neighbour, kwPerK) in problem.Topology.NeighboursOf(zone))
            {
                var (other, otherLane) = (this[places[neighbour].Block].Iterates, places[neighbour].Lane);
                for (var stage = 0; stage < own.Count; stage++)
                {
                    ref double inflow = ref own[stage, input, lane], cost = ref own[stage, price, lane];
                    inflow = (isFirst ? 0 : inflow) + kwPerK * other[stage, output, otherLane];
                    cost = (isFirst ? 0 : cost) + kwPerK * other[stage, slope, otherLane];
                }

                isFirst = false;
            }
        }
    }

    /// <summary>Passes all but a zone's data, which every workspace reads from the problem.</summary>
    public void Pass(int position, Wire wire)
    {
        var (block, lane) = (this[BlockAt(position)], places[zoneAt[position]].Lane);
        for (var stage = 0; stage < problem.Horizon; stage++)
            wire.PassLane(block.Iterates.Span(stage)[kernels.Program.Data.Count..], lane);
        wire.PassLane(block.Summary.Span(0), lane);
    }

    private int Summary(Expr symbol) => kernels.Summary.OffsetOf(symbol);

    /// <summary>Reads the zones' data, and starts every state where it is now. Spare lanes repeat the last zone.</summary>
    [MethodImpl(Jit.Hot)]
    private ZoneBlock Load(int index)
    {
        var ((ahu, first, count), data, stages) = (ranges[index], kernels.Program.Data, problem.Horizon);
        var iterates = new Records(kernels.Iterate.Length, stages);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var zone = zoneAt[first + Math.Min(lane, count - 1)];
            for (var stage = 0; stage < stages; stage++)
            {
                for (var i = 0; i < data.Count; i++)
                    iterates[stage, i, lane] =
                        lane < count ? data[i].Read(new(problem, stage, zone)) : iterates[stage, i, count - 1];
            }

            foreach (var state in kernels.Program.States)
            {
                var (offset, value) = (kernels.Iterate.OffsetOf(state.Symbol),
                    state.Read(problem, problem.Start, problem.Context.LastControls, zone));
                for (var stage = -1; stage < stages; stage++)
                    iterates[stage, offset, lane] = value;
            }
        }

        return new ZoneBlock(ahu, first, count, iterates, new(kernels.Summary.Length, 1))
        {
            Factors = blocks.Length * stages <= MostKeptRecords ? new(kernels.Scratch.Length, stages) : null,
        };
    }
}
