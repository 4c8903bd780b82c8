using System.Numerics;
using System.Runtime.CompilerServices;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Joint;

/// <summary>Takes a run of zones through a round, block by block, and sums their shares for each AHU.</summary>
internal sealed class ZoneWorker(ZoneBlocks blocks, Broadcast broadcast, ZoneKernels kernels, int stages) : IZoneWorker
{
    private readonly Records scratch = new(kernels.Scratch.Length, stages);
    private readonly Records sensitivities = new(kernels.Sensitivity.Length, stages);
    private readonly LaneBuffer sums = new(broadcast.TotalsPerAhu);

    public void Solve(ZoneRange zones, Span<double> totals)
    {
        if (zones.Count == 0)
            return;

        for (int index = blocks.BlockAt(zones.First), last = blocks.BlockAt(zones.End - 1); index <= last; index++)
        {
            var block = blocks[index];
            if (broadcast.Moving)
                Move(block, zones);
            else
                Answer(block, zones);

            if (index == last || blocks[index + 1].Ahu != block.Ahu)
                Flush(block.Ahu, broadcast.Moving ? stages * kernels.TotalSums.Length : broadcast.TotalsPerAhu, totals);
        }
    }

    /// <summary>Puts every zone's decisions inside their bounds, and reports their totals.</summary>
    public void MoveInside(Span<double> totals)
    {
        for (var index = 0; index < blocks.Count; index++)
        {
            var block = blocks[index];
            Begin(block, new(block.FirstPosition, block.Count));
            Forwards(kernels.MoveInside, block, scratch);
            Report(block);
            if (index == blocks.Count - 1 || blocks[index + 1].Ahu != block.Ahu)
                Flush(block.Ahu, stages * kernels.TotalSums.Length, totals);
        }
    }

    /// <summary>Puts every zone's limits on the central path.</summary>
    public void Centre()
    {
        for (var index = 0; index < blocks.Count; index++)
            Forwards(kernels.Centre, blocks[index], scratch);
    }

    /// <summary>Adds a block's share of the Schur complement: how its totals answer the signals of each stage.</summary>
    [MethodImpl(Jit.Hot)]
    private void Answer(ZoneBlock block, ZoneRange zones)
    {
        var factors = Factor(block, zones);
        int stageLength = kernels.StageSums.Length, pairLength = kernels.PairSums.Length, pair = stages * stageLength;
        for (var stage = 0; stage < stages; stage++)
        {
            ref var shared = ref broadcast.Row(block.Ahu, stage)[0];
            kernels.Answer(ref factors[stage], ref sums[stage * stageLength], ref sensitivities[stage], ref shared);
            for (var earlier = 0; earlier < stage; earlier++, pair += pairLength)
                kernels.Propagate(ref factors[stage], ref sums[pair], ref sensitivities[earlier], ref shared);
        }

        block.IsFactored = block.Factors is not null;
    }

    /// <summary>Each zone takes as much of its Newton step as its own limits and its AHU's allow.</summary>
    [MethodImpl(Jit.Hot)]
    private void Move(ZoneBlock block, ZoneRange zones)
    {
        var factors = block.IsFactored ? block.Factors! : Factor(block, zones);
        for (var stage = stages - 1; stage >= 0; stage--)
            Run(kernels.Adjust, block, factors, stage);
        Forwards(kernels.Direct, block, factors);

        var allowed = new Lanes(Settings.FractionToBoundary);
        var longest = new Lanes(broadcast.Row(block.Ahu, 0)[kernels.Shared.OffsetOf(kernels.LongestStep)]);
        Summary(block, kernels.PrimalStep) = Vector.Min(longest, allowed / Vector.Abs(Summary(block, kernels.SlackUsed)));
        Summary(block, kernels.DualStep) = Vector.Min(Lanes.One, allowed / Vector.Abs(Summary(block, kernels.MultiplierUsed)));
        Forwards(kernels.Move, block, factors);
        Report(block);
        block.IsFactored = false;
    }

    [MethodImpl(Jit.Hot)]
    private Records Factor(ZoneBlock block, ZoneRange zones)
    {
        var factors = block.Factors ?? scratch;
        Begin(block, zones);
        for (var stage = stages - 1; stage >= 0; stage--)
        {
            Run(kernels.Linearise, block, factors, stage);
            Run(kernels.Factor, block, factors, stage);
        }

        return factors;
    }

    /// <summary>Clears a block's summary, and marks its lanes that hold zones of the range.</summary>
    private void Begin(ZoneBlock block, ZoneRange zones)
    {
        block.Summary.Span(0).Clear();
        var counted = kernels.Summary.OffsetOf(kernels.Counted);
        var end = Math.Min(block.Count, zones.End - block.FirstPosition);
        for (var lane = Math.Max(0, zones.First - block.FirstPosition); lane < end; lane++)
            block.Summary[0, counted, lane] = 1;
    }

    [MethodImpl(Jit.Hot)]
    private void Report(ZoneBlock block)
    {
        for (var stage = 0; stage < stages; stage++)
        {
            kernels.Report(
                ref block.Iterates[stage], ref sums[stage * kernels.TotalSums.Length], ref block.Summary[0],
                ref broadcast.Row(block.Ahu, stage)[0]);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Flush(int ahu, int count, Span<double> totals)
    {
        var own = totals.Slice(ahu * broadcast.TotalsPerAhu, count);
        for (var i = 0; i < own.Length; i++)
            (own[i], sums[i]) = (own[i] + Vector.Sum(sums[i]), Lanes.Zero);
    }

    [MethodImpl(Jit.Hot)]
    private void Forwards(Kernel kernel, ZoneBlock block, Records factors)
    {
        for (var stage = 0; stage < stages; stage++)
            Run(kernel, block, factors, stage);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run(Kernel kernel, ZoneBlock block, Records factors, int stage) =>
        kernel(ref block.Iterates[stage], ref factors[stage], ref block.Summary[0], ref broadcast.Row(block.Ahu, stage)[0]);

    private ref Lanes Summary(ZoneBlock block, Expr symbol) => ref block.Summary[0, kernels.Summary.OffsetOf(symbol)];
}
