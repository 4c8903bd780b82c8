using HvacCloud.Solver.Model;
using HvacCloud.Solver.Tldm.Lower;

namespace HvacCloud.Solver.Tldm.Damper;

/// <summary>
/// Step 5 of Algorithm 3 for one AHU: opens the damper where the flows cannot hold CO2 or the ventilation floor. The paper
/// opens it a notch at a time, and asks the zones again after each; a root search gets there without asking.
/// </summary>
internal sealed class DamperRaise(Problem problem, int ahu, Grid flowKgS, Grid damper)
{
    private const double TolerancePpm = 0.5;

    private readonly double widest = problem.Building.Ahus[ahu].MaxOutdoorAirFraction;
    private readonly int[] zones = [.. problem.Topology.ZonesOf(ahu)];

    /// <param name="ppm">Scratch space for the CO2 at each step's start, and at the last one's end.</param>
    /// <param name="returnKgSK">Σ m_i (T_i − T_supply) in each step.</param>
    public void Apply(double[][] ppm, double[] returnKgSK)
    {
        for (var step = 0; step < problem.Horizon; step++)
        {
            damper[ahu, step] = Search.First(share => FloorShortfallKgS(step, share), damper[ahu, step], widest);

            // Once a step's damper is wide open, the air has to be cleaner when the step begins.
            var earlier = step;
            while (Excess(ppm, step, step).WorstPpm > TolerancePpm && earlier >= 0 && TryOpen(ppm, earlier, step, returnKgSK[earlier]))
                earlier--;
        }
    }

    /// <summary>Opens one step's damper until CO2 holds in a later one, if the penalties that it saves pay for the air.</summary>
    private bool TryOpen(double[][] ppm, int step, int missedStep, double returnKgSK)
    {
        var before = damper[ahu, step];
        if (before >= widest)
            return true;

        var costBefore = Cost(before);
        var after = Search.First(share => ExcessAt(share).WorstPpm, before, widest);
        if (Cost(after) < costBefore)
            return true;

        ExcessAt(before);
        return false;

        (double WorstPpm, double SumPpm) ExcessAt(double share)
        {
            damper[ahu, step] = share;
            return Excess(ppm, step, missedStep);
        }

        double Cost(double share) =>
            Penalties.PerPpmHour * problem.Building.StepHours * ExcessAt(share).SumPpm
            + problem.CostPerKw(step) * AhuBalance.PowerKw(
                problem.Building.Ahus[ahu], problem.Steps[step].Site, share, flowKgS.Sum(zones, step), returnKgSK, reheatKw: 0);
    }

    /// <summary>Rolls CO2 out over some steps.</summary>
    /// <returns>The worst zone's distance above its limit after the last of them, and the sum of all their misses.</returns>
    private (double WorstPpm, double SumPpm) Excess(double[][] ppm, int first, int last)
    {
        double worstPpm = 0, sumPpm = 0;
        for (var step = first; step <= last; step++)
        {
            foreach (var zone in zones)
                ppm[step + 1][zone] = ppm[step][zone];
            SupplyAir.Advance(problem, step, ahu, damper[ahu, step], flowKgS, ppm[step + 1]);

            worstPpm = double.NegativeInfinity;
            foreach (var zone in zones)
            {
                var abovePpm = ppm[step + 1][zone] - problem.At(step, zone).MaxCo2Ppm;
                (worstPpm, sumPpm) = (Math.Max(worstPpm, abovePpm), sumPpm + Math.Max(0, abovePpm));
            }
        }

        return (worstPpm, sumPpm);
    }

    private double FloorShortfallKgS(int step, double share)
    {
        var unused = AhuBalance.UnusedOutdoorAirShare(share, flowKgS.Sum(zones, step), problem.OutdoorAirUsedKgS(step, ahu));
        var worstKgS = double.NegativeInfinity;
        foreach (var zone in zones)
        {
            if (problem.At(step, zone).OutdoorAirNeededKgS is > 0 and var neededKgS)
                worstKgS = Math.Max(worstKgS, neededKgS - unused * flowKgS[zone, step]);
        }

        return worstKgS;
    }
}
