using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Baselines.Rules;

/// <summary>Recovery before occupancy: the setpoints leave their setback just early enough to meet a tighter band.</summary>
internal sealed class OptimalStart(Problem problem)
{
    /// <summary>Recovery counts on this share of a box's spare capacity, as a margin for walls and weather.</summary>
    private const double UsedShare = 0.8;

    private readonly double[] openShares = [.. problem.Building.Ahus.Select((_, ahu) => OpenShare(problem.Building, ahu))];

    /// <param name="state">Where the masses stand, which a recovery has to work against.</param>
    public (double HeatingC, double CoolingC) Setpoints(int step, int zone, BuildingState state)
    {
        var now = problem.At(step, zone);
        var (heatingC, coolingC, seconds) = (now.MinTempC, now.MaxTempC, 0.0);
        for (var later = step + 1; later < problem.Horizon; later++)
        {
            var (before, then) = (problem.At(later - 1, zone), problem.At(later, zone));
            seconds += problem.Seconds(later);
            var kPerKw = UsedShare * seconds / problem.Building.Zones[zone].HeatCapacityKjPerK;
            if (then.MinTempC > Math.Max(heatingC, before.MinTempC))
                heatingC = Math.Max(heatingC, then.MinTempC - kPerKw * Math.Max(0, SpareHeatKw(later, zone, state)));
            if (then.MaxTempC < Math.Min(coolingC, before.MaxTempC))
            {
                var netKw = NetHeatKw(later, zone, state, then.MaxTempC, FairFlowKgS(later, zone));
                coolingC = Math.Min(coolingC, then.MaxTempC - kPerKw * Math.Min(0, netKw));
            }
        }

        heatingC = Math.Min(heatingC, now.MaxTempC);
        return (heatingC, Math.Max(coolingC, heatingC));
    }

    private double SpareHeatKw(int step, int zone, BuildingState state)
    {
        var box = problem.At(step, zone);
        var carryingKgS = box.ReheatKwPerKgS > 0 ? box.MaxReheatKw / box.ReheatKwPerKgS : 0;
        var flowKgS = Math.Max(box.MinFlowKgS, Math.Min(carryingKgS, FairFlowKgS(step, zone)));
        return box.MostReheatKw(flowKgS) + NetHeatKw(step, zone, state, box.MinTempC, flowKgS);
    }

    /// <summary>What a box gets when all of its AHU's boxes open at once.</summary>
    private double FairFlowKgS(int step, int zone) =>
        problem.At(step, zone).MaxFlowKgS * openShares[problem.Building.Zones[zone].Ahu];

    private static double OpenShare(Building building, int ahu)
    {
        var boxesKgS = building.Zones.Where(zone => zone.Ahu == ahu).Sum(zone => zone.MaxFlowKgS);
        var capacityKgS = building.Ahus[ahu].MaxFlowKgS;
        return boxesKgS > capacityKgS ? capacityKgS / boxesKgS : 1;
    }

    /// <summary>The zone's balance at a temperature, without reheat. Neighbours recover alike, so walls carry nothing.</summary>
    private double NetHeatKw(int step, int zone, BuildingState state, double tempC, double flowKgS)
    {
        var supplyC = problem.Building.Ahus[problem.Building.Zones[zone].Ahu].SupplyTempC;
        return problem.Heat(step, zone, state, problem.Topology.WallsKwPerK(zone) * tempC, flowKgS, supplyC, 0).Net(tempC).Value;
    }
}
