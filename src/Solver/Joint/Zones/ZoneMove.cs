using System.Runtime.CompilerServices;
using HvacCloud.Solver.Joint.Kernel;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>
/// The second round of an iteration: each zone goes as far along its Newton step as its own limits allow. One length for all
/// would let the most hemmed-in zone of thousands hold up the rest.
/// </summary>
internal sealed class ZoneMove(ZoneSystem system, int horizon)
{
    private readonly ZoneIterate[] directions = new ZoneIterate[horizon];

    [MethodImpl(Jit.Hot)]
    public void Take(ZoneBlock block, Broadcast broadcast)
    {
        var barrier = broadcast.Barrier * block.Constants.CostScale;
        Boundary boundary = default;
        Lanes asked = Lanes.Zero, error = Lanes.Zero;
        for (var step = 0; step < horizon; step++)
        {
            DirectDecisions(block, step, barrier, ref boundary);
            DirectComfort(block, step, barrier, ref boundary);
            if (block.Shape.HasFloor)
                DirectVentilation(block, step, broadcast, barrier, ref boundary);

            var drift = system.Models[step].Forcing.Drift;
            asked = Max(asked, Max(Abs(directions[step].FlowKgS), Abs(directions[step].ReheatKw) / Typical.WarmthK));
            error = Max(error, Max(Abs(drift.Temp) / Typical.TempChangeK, Abs(drift.Co2) / Typical.Co2ChangePpm));
        }

        var longest = boundary.Longest;
        var length = longest with { Primal = Min(longest.Primal, All(broadcast.LongestStep[block.Shape.Index])) };
        for (var step = 0; step < horizon; step++)
            block.Iterates[step].Move(directions[step], length);
        block.Progress = new ZoneProgress
        {
            Taken = length,
            Asked = Max(asked / block.Constants.SizeKgS, (Lanes.One - length.Primal) * error),
        };
    }

    [MethodImpl(Jit.Hot)]
    private void DirectDecisions(ZoneBlock block, int step, Lanes barrier, ref Boundary boundary)
    {
        ref readonly var at = ref block.Iterates[step];
        ref readonly var data = ref block.Data[step];
        ref readonly var zone = ref block.Constants;
        ref var direction = ref directions[step];
        Lanes flow = system.Changes[step].FlowKgS, reheat = system.Changes[step].ReheatKw;

        (direction.FlowKgS, direction.ReheatKw) = (flow, reheat);
        direction.Flow = at.Flow.Direction(at.FlowKgS, data.MinFlowKgS, data.MaxFlowKgS, flow, barrier, ref boundary);
        direction.Reheat = at.Reheat.Direction(at.ReheatKw, Lanes.Zero, data.MaxReheatKw, reheat, barrier, ref boundary);
        direction.Discharge = at.Discharge.Direction(
            zone.DischargeLimitKw(at.FlowKgS) - at.ReheatKw, zone.ReheatKwPerKgS * flow - reheat, barrier, ref boundary);
    }

    [MethodImpl(Jit.Hot)]
    private void DirectComfort(ZoneBlock block, int step, Lanes barrier, ref Boundary boundary)
    {
        ref readonly var at = ref block.Iterates[step];
        ref readonly var model = ref system.Models[step];
        ref readonly var zone = ref block.Constants;
        ref var direction = ref directions[step];
        var end = system.Changes[step].End;

        direction.End = end;
        direction.Costate = model.Yield * system.Changes[step].EndSlope - at.Costate;
        direction.TooCold = at.TooCold.Direction(model.TooCold.After(-end.Temp), zone.TempPenalty, barrier, ref boundary);
        direction.TooWarm = at.TooWarm.Direction(model.TooWarm.After(end.Temp), zone.TempPenalty, barrier, ref boundary);
        direction.Stuffy = at.Stuffy.Direction(model.Stuffy.After(end.Co2), zone.Co2Penalty, barrier, ref boundary);
    }

    [MethodImpl(Jit.Hot)]
    private void DirectVentilation(ZoneBlock block, int step, Broadcast broadcast, Lanes barrier, ref Boundary boundary)
    {
        ref readonly var at = ref block.Iterates[step];
        var moreOutdoorAirKgS = broadcast.Signals(block.Shape.Index, step)[Signal.UnusedShare] * directions[step].FlowKgS
            + broadcast.Changes(block.Shape.Index, step)[Signal.UnusedShare] * at.FlowKgS;
        directions[step].Ventilation = at.Ventilation.Direction(
            system.Models[step].Ventilation.After(-moreOutdoorAirKgS), block.Constants.VentilationPenalty, barrier, ref boundary);
    }
}
