using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Baselines.Rules;

/// <summary>Recovery before occupancy: the setpoints leave their setback just early enough to meet a tighter band.</summary>
internal sealed class OptimalStart(Problem problem)
{
    /// <summary>Recovery counts on this share of a box's spare capacity, as a margin for walls and weather.</summary>
    private const double UsedShare = 0.8;

    private readonly double[] openShares = [.. problem.Building.Ahus.Select((_, ahu) => OpenShare(problem.Building, ahu))];

    public (double HeatingC, double CoolingC) Setpoints(int step, int zone)
    {
        var now = problem.At(step, zone);
        var (heatingC, coolingC) = (now.MinTempC, now.MaxTempC);
        for (var later = step + 1; later < problem.Horizon; later++)
        {
            var then = problem.At(later, zone);
            if (then.MinTempC > heatingC)
                heatingC = Math.Max(heatingC, then.MinTempC - (later - step) * WarmingKPerStep(later, zone));
            if (then.MaxTempC < coolingC)
                coolingC = Math.Min(coolingC, then.MaxTempC + (later - step) * CoolingKPerStep(later, zone));
        }

        heatingC = Math.Min(heatingC, now.MaxTempC);
        return (heatingC, Math.Max(coolingC, heatingC));
    }

    private double CoolingKPerStep(int step, int zone)
    {
        var box = problem.At(step, zone);
        return KPerStep(zone, -NetHeatKw(step, zone, box.MaxTempC, FairFlowKgS(step, zone)));
    }

    private double WarmingKPerStep(int step, int zone)
    {
        var box = problem.At(step, zone);
        var carryingKgS = box.ReheatKwPerKgS > 0 ? box.MaxReheatKw / box.ReheatKwPerKgS : 0;
        var flowKgS = Math.Max(box.MinFlowKgS, Math.Min(carryingKgS, FairFlowKgS(step, zone)));
        return KPerStep(zone, box.MostReheatKw(flowKgS) + NetHeatKw(step, zone, box.MinTempC, flowKgS));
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

    /// <summary>Gains, envelope and supply air at a temperature. Neighbours recover alike, so walls carry nothing.</summary>
    private double NetHeatKw(int step, int index, double tempC, double flowKgS)
    {
        var zone = problem.Building.Zones[index];
        return problem.At(step, index).HeatInflowKw - tempC / zone.EnvelopeResistanceKPerKw
            + Air.SpecificHeatKjPerKgK * flowKgS * (problem.Building.Ahus[zone.Ahu].SupplyTempC - tempC);
    }

    private double KPerStep(int zone, double spareKw) =>
        UsedShare * Math.Max(0, spareKw) * problem.Building.StepSeconds / problem.Building.Zones[zone].HeatCapacityKjPerK;
}
