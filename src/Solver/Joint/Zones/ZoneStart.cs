using HvacCloud.Solver.Joint.Kernel;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>A block's first iterates: a guess, moved inside every limit, with multipliers on the central path.</summary>
internal static class ZoneStart
{
    /// <summary>How many numbers are remembered of each zone and step.</summary>
    public const int MemoryWidth = 10;

    public static void Remember(ref ZoneIterate at, int lane, Span<double> memory)
    {
        for (var i = 0; i < MemoryWidth; i++)
            memory[i] = Lane(ref Remembered(ref at, i), lane);
    }

    public static void Recall(ref ZoneIterate at, int lane, ReadOnlySpan<double> memory)
    {
        for (var i = 0; i < MemoryWidth; i++)
            Lane(ref Remembered(ref at, i), lane) = memory[i];
    }

    /// <summary>With nothing to recall, the zones stay as they are, at a usual flow.</summary>
    public static void Guess(ZoneBlock block)
    {
        for (var step = 0; step < block.Iterates.Length; step++)
            block.Iterates[step] = new() { FlowKgS = Typical.Load * block.Data[step].MaxFlowKgS, End = block.Constants.Start };
    }

    /// <summary>States start inside their targets too, but for what the plan before could not hold.</summary>
    public static void MoveInside(ZoneBlock block, double barrier)
    {
        var margin = Tuning.StartMarginAt(barrier);
        var stateMargin = Tuning.StateStartMargin * barrier;
        for (var step = 0; step < block.Iterates.Length; step++)
        {
            ref var at = ref block.Iterates[step];
            ref readonly var data = ref block.Data[step];
            at.FlowKgS = Inside(at.FlowKgS, data.MinFlowKgS, data.MaxFlowKgS, margin);
            var mostReheatKw = Min(data.MaxReheatKw, block.Constants.DischargeLimitKw(at.FlowKgS));
            at.ReheatKw = Inside(at.ReheatKw, Lanes.Zero, mostReheatKw, margin);

            var marginK = Min(All(stateMargin * Typical.TempChangeK), 0.5 * (data.MaxTempK - data.MinTempK));
            at.End.Temp =
                Clamp(at.End.Temp, data.MinTempK + marginK - at.TooCold.Miss, data.MaxTempK - marginK + at.TooWarm.Miss);
            at.End.Co2 = Min(at.End.Co2, block.Constants.MaxCo2Ppm - All(stateMargin * Typical.Co2ChangePpm) + at.Stuffy.Miss);
        }
    }

    public static void Centre(ZoneBlock block, Broadcast broadcast)
    {
        ref readonly var zone = ref block.Constants;
        var barrier = broadcast.Barrier * zone.CostScale;
        var marginKgS = Tuning.StartMarginAt(broadcast.Barrier) * zone.SizeKgS;
        for (var step = 0; step < block.Iterates.Length; step++)
        {
            ref var at = ref block.Iterates[step];
            ref readonly var data = ref block.Data[step];
            at.Flow = RangeLimit.Centred(at.FlowKgS, data.MinFlowKgS, data.MaxFlowKgS, barrier);
            at.Reheat = RangeLimit.Centred(at.ReheatKw, Lanes.Zero, data.MaxReheatKw, barrier);
            at.Discharge = HardLimit.Centred(zone.DischargeLimitKw(at.FlowKgS) - at.ReheatKw, barrier);
            at.TooCold = SoftLimit.Centred(data.MinTempK - at.End.Temp, zone.TempPenalty, barrier);
            at.TooWarm = SoftLimit.Centred(at.End.Temp - data.MaxTempK, zone.TempPenalty, barrier);
            at.Stuffy = SoftLimit.Centred(at.End.Co2 - zone.MaxCo2Ppm, zone.Co2Penalty, barrier);

            var shortKgS = data.OutdoorAirNeededKgS - broadcast.Signals(block.Shape.Index, step)[Signal.UnusedShare] * at.FlowKgS;
            at.Ventilation = SoftLimit.Centred(Min(shortKgS, at.Ventilation.Miss - marginKgS), zone.VentilationPenalty, barrier);
        }
    }

    private static ref Lanes Remembered(ref ZoneIterate at, int index)
    {
        switch (index)
        {
            case 0: return ref at.FlowKgS;
            case 1: return ref at.ReheatKw;
            case 2: return ref at.End.Temp;
            case 3: return ref at.End.Co2;
            case 4: return ref at.Costate.Temp;
            case 5: return ref at.Costate.Co2;
            case 6: return ref at.TooCold.Miss;
            case 7: return ref at.TooWarm.Miss;
            case 8: return ref at.Stuffy.Miss;
            default: return ref at.Ventilation.Miss;
        }
    }
}
