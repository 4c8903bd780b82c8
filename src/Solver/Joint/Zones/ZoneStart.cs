using HvacCloud.Solver.Joint.Kernel;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>A block's first iterates: a guess, moved inside every limit, with multipliers on the central path.</summary>
internal static class ZoneStart
{
    /// <summary>The numbers that are remembered of each zone and step.</summary>
    public const int MemoryWidth = 10;

    public static void Remember(in ZoneIterate at, int lane, Span<double> memory)
    {
        (memory[0], memory[1]) = (at.FlowKgS[lane], at.ReheatKw[lane]);
        (memory[2], memory[3]) = (at.End.Temp[lane], at.End.Co2[lane]);
        (memory[4], memory[5]) = (at.Costate.Temp[lane], at.Costate.Co2[lane]);
        (memory[6], memory[7], memory[8], memory[9]) = (at.TooCold.Miss[lane], at.TooWarm.Miss[lane], at.Stuffy.Miss[lane], at.Ventilation.Miss[lane]);
    }

    public static void Recall(ref ZoneIterate at, int lane, ReadOnlySpan<double> memory)
    {
        (Lane(ref at.FlowKgS, lane), Lane(ref at.ReheatKw, lane)) = (memory[0], memory[1]);
        (Lane(ref at.End.Temp, lane), Lane(ref at.End.Co2, lane)) = (memory[2], memory[3]);
        (Lane(ref at.Costate.Temp, lane), Lane(ref at.Costate.Co2, lane)) = (memory[4], memory[5]);
        (Lane(ref at.TooCold.Miss, lane), Lane(ref at.TooWarm.Miss, lane), Lane(ref at.Stuffy.Miss, lane), Lane(ref at.Ventilation.Miss, lane)) = (Tuning.Keep * memory[6], Tuning.Keep * memory[7], Tuning.Keep * memory[8], Tuning.Keep * memory[9]);
    }

    /// <summary>With nothing to recall, the zones stay as they are, at a moderate flow.</summary>
    public static void Guess(ZoneBlock block)
    {
        for (var step = 0; step < block.Iterates.Length; step++)
            block.Iterates[step] = new ZoneIterate { FlowKgS = 0.3 * block.Data[step].MaxFlowKgS, End = block.Constants.Start };
    }

    public static void MoveInside(ZoneBlock block, double barrier)
    {
        var margin = All(Math.Min(0.2, Tuning.Push * barrier));
        var marginK = All(Math.Min(1, Tuning.PushT * barrier));
        for (var step = 0; step < block.Iterates.Length; step++)
        {
            ref var at = ref block.Iterates[step];
            ref readonly var data = ref block.Data[step];
            at.FlowKgS = Inside(at.FlowKgS, data.MinFlowKgS, data.MaxFlowKgS, margin);
            var mostReheatKw = Min(data.MaxReheatKw, at.ReheatKw + at.DischargeSlackKw(block.Constants));
            at.ReheatKw = Inside(at.ReheatKw, Lanes.Zero, mostReheatKw, margin);
            var bandK = Min(marginK, 0.5 * (data.MaxTempK - data.MinTempK));
            at.End.Temp = Clamp(at.End.Temp, data.MinTempK + bandK - at.TooCold.Miss, data.MaxTempK - bandK + at.TooWarm.Miss);
            at.End.Co2 = Min(at.End.Co2, block.Constants.MaxCo2Ppm - 100 * marginK + at.Stuffy.Miss);
        }
    }

    public static void Centre(ZoneBlock block, Broadcast broadcast)
    {
        ref readonly var zone = ref block.Constants;
        var barrier = broadcast.Barrier * zone.CostScale;
        for (var step = 0; step < block.Iterates.Length; step++)
        {
            ref var at = ref block.Iterates[step];
            ref readonly var data = ref block.Data[step];
            at.MinFlow = HardLimit.Centred(at.FlowKgS - data.MinFlowKgS, barrier);
            at.MaxFlow = HardLimit.Centred(data.MaxFlowKgS - at.FlowKgS, barrier);
            at.MinReheat = HardLimit.Centred(at.ReheatKw, barrier);
            at.MaxReheat = HardLimit.Centred(data.MaxReheatKw - at.ReheatKw, barrier);
            at.Discharge = HardLimit.Centred(at.DischargeSlackKw(zone), barrier);
            at.TooCold = SoftLimit.Centred(data.MinTempK - at.End.Temp, zone.Penalty.Temp, barrier);
            at.TooWarm = SoftLimit.Centred(at.End.Temp - data.MaxTempK, zone.Penalty.Temp, barrier);
            at.Stuffy = SoftLimit.Centred(at.End.Co2 - zone.MaxCo2Ppm, zone.Penalty.Co2, barrier);

            var shortKgS = data.OutdoorAirNeededKgS - broadcast.Signals(block.Shape.Index, step)[Signal.UnusedShare] * at.FlowKgS;
            at.Ventilation = SoftLimit.Centred(Min(shortKgS, at.Ventilation.Miss - Tuning.Push * broadcast.Barrier * zone.SizeKgS), zone.VentilationPenalty, barrier);
        }
    }

    private static Lanes Inside(Lanes value, Lanes low, Lanes high, Lanes margin) =>
        Clamp(value, low + margin * (high - low), high - margin * (high - low));
}
