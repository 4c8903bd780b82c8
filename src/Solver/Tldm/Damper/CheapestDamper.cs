using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm.Lower;

namespace HvacCloud.Solver.Tldm.Damper;

/// <summary>Where Algorithm 3 starts a damper. The paper shuts it, but cool outdoor air spares the coil.</summary>
internal static class CheapestDamper
{
    private const int TrialPositions = 20;

    /// <summary>
    /// Power is piecewise linear in the damper, so it is least at an end of the range or where the coil is idle.
    /// </summary>
    public static double ForCooling(Ahu ahu, SiteConditions site, double returnLiftK)
    {
        var outdoorLiftK = site.OutdoorTempC - ahu.SupplyTempC;
        var idle = returnLiftK != outdoorLiftK ? returnLiftK / (returnLiftK - outdoorLiftK) : 0;
        double[] candidates =
        [
            ahu.MinOutdoorAirFraction,
            Math.Clamp(idle, ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction),
            ahu.MaxOutdoorAirFraction,
        ];
        return candidates.MinBy(share => Equipment.PowerKw(ahu, site, share, 1, returnLiftK));
    }

    /// <summary>
    /// The ventilation floor can be held by outdoor air or by more flow. This finds the mix that takes least power.
    /// </summary>
    public static double ForVentilation(CheckedPlan cooling, int step, int ahu, double least)
    {
        var problem = cooling.Problem;
        if (problem.OutdoorAirUsedKgS(step, ahu) <= 0)
            return least;

        var range = problem.Building.Ahus[ahu].MaxOutdoorAirFraction - least;
        return Enumerable.Range(0, TrialPositions + 1)
            .Select(position => least + range * position / TrialPositions)
            .MinBy(share => VentilatedCost(cooling, step, ahu, share));
    }

    private static double VentilatedCost(CheckedPlan cooling, int step, int index, double outdoorShare)
    {
        var (problem, outcome) = (cooling.Problem, cooling.Outcomes[step]);
        var ahu = problem.Building.Ahus[index];
        double[] flowKgS = [.. cooling.Controls[step].FlowKgS];
        VentilationFloor.Raise(problem, step, index, outdoorShare, flowKgS);

        var totalKgS = problem.Topology.Sum(index, flowKgS);
        var unusedShare = Ventilation.UnusedOutdoorAirShare(outdoorShare, totalKgS, problem.OutdoorAirUsedKgS(step, index));
        double returnKgSK = 0, shortKgS = Math.Max(0, totalKgS - ahu.MaxFlowKgS);
        foreach (var zone in problem.Topology.ZonesOf(index))
        {
            returnKgSK += flowKgS[zone] * (outcome.Mean.TempC[zone] - ahu.SupplyTempC);
            shortKgS += Math.Max(0, problem.At(step, zone).OutdoorAirNeededKgS - unusedShare * flowKgS[zone]);
        }

        return problem.CostPerKw(step) * Equipment.PowerKw(ahu, problem.Steps[step].Site, outdoorShare, totalKgS, returnKgSK)
            + Penalties.PerVentilationKgSHour * problem.Building.StepHours * shortKgS;
    }
}
