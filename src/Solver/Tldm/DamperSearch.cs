using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>
/// Step 5 of Algorithm 3: opens the dampers where some flows cannot hold CO2 or the ventilation floor. The paper opens them an
/// increment at a time, and asks the zones again after each; a root search gets there without asking.
/// </summary>
internal sealed class DamperSearch
{
    private const double FiniteDifference = 1e-3;

    private readonly CheckedPlan cooling;
    private readonly Problem problem;
    private readonly Grid flowKgS, reheatKw, damper;

    /// <summary>The zones' CO2 at the start of each step, and at the end of the last.</summary>
    private readonly double[][] ppm;

    /// <param name="least">The dampers to start from.</param>
    public DamperSearch(CheckedPlan cooling, StepControls[] steps, Grid least)
    {
        (this.cooling, problem) = (cooling, cooling.Problem);
        (flowKgS, reheatKw, damper) = (Grid.ByZone(problem), Grid.ByZone(problem), Grid.ByAhu(problem));
        ppm = [.. Enumerable.Range(0, steps.Length + 1).Select(_ => problem.Start.Co2Ppm.ToArray())];
        least.All.CopyTo(damper.All);
        for (var step = 0; step < steps.Length; step++)
        {
            flowKgS.SetColumn(step, steps[step].FlowKgS);
            reheatKw.SetColumn(step, steps[step].ReheatKw);
        }
    }

    public StepControls[] Controls() => Grid.ToControls(problem, flowKgS, reheatKw, damper);

    public void Apply(int ahu)
    {
        var widest = problem.Building.Ahus[ahu].MaxOutdoorAirFraction;
        for (var step = 0; step < problem.Horizon; step++)
        {
            damper[ahu, step] = RootSearch.First(share => FloorShortfallKgS(ahu, step, share), damper[ahu, step], widest);

            // Once a step's own damper is wide open, the air has to be cleaner when the step begins.
            var earlier = step;
            while (Misses(ahu, step) && earlier >= 0 && TryOpen(ahu, earlier, step))
                earlier--;
        }
    }

    /// <summary>
    /// Opens one step's damper until CO2 holds in a later one, or until more air costs more than the penalties that it saves. A
    /// choice between only those two ends would alternate between them from step to step.
    /// </summary>
    /// <returns>False where opening it does not pay at all.</returns>
    private bool TryOpen(int ahu, int step, int missedStep)
    {
        double before = damper[ahu, step], widest = problem.Building.Ahus[ahu].MaxOutdoorAirFraction;
        if (before >= widest)
            return true;

        var holding = RootSearch.First(share => Excess(ahu, step, share, missedStep).WorstPpm, before, widest);
        var cheapest = RootSearch.First(
            share => Cost(ahu, step, share - FiniteDifference, missedStep) - Cost(ahu, step, share, missedStep), before, holding);
        Excess(ahu, step, cheapest, missedStep);
        return cheapest > before + FiniteDifference;
    }

    private double Cost(int ahu, int step, double share, int lastStep)
    {
        double totalKgS = 0, returnKgSK = 0, supplyC = problem.Building.Ahus[ahu].SupplyTempC;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            totalKgS += flowKgS[zone, step];
            returnKgSK += flowKgS[zone, step] * (cooling.Outcomes[step].Mean.TempC[zone] - supplyC);
        }

        var powerKw = Equipment.PowerKw(problem.Building.Ahus[ahu], problem.Steps[step].Site, share, totalKgS, returnKgSK);
        return problem.CostPerKw(step) * powerKw
            + Penalties.PerPpmHour * problem.Building.StepHours * Excess(ahu, step, share, lastStep).SumPpm;
    }

    private bool Misses(int ahu, int step) => Excess(ahu, step, damper[ahu, step], step).WorstPpm > LowerLevel.NegligiblePpm;

    /// <summary>Sets one step's damper, and rolls CO2 out from there.</summary>
    /// <returns>The worst zone's distance above its limit after the last step, and the sum of all misses on the way.</returns>
    private (double WorstPpm, double SumPpm) Excess(int ahu, int firstStep, double share, int lastStep)
    {
        damper[ahu, firstStep] = share;
        double worstPpm = 0, sumPpm = 0;
        for (var step = firstStep; step <= lastStep; step++)
        {
            SupplyAir.Advance(problem, step, ahu, damper[ahu, step], flowKgS, ppm[step], ppm[step + 1]);
            worstPpm = double.NegativeInfinity;
            foreach (var zone in problem.Topology.ZonesOf(ahu))
            {
                var abovePpm = ppm[step + 1][zone] - problem.At(step, zone).MaxCo2Ppm;
                (worstPpm, sumPpm) = (Math.Max(worstPpm, abovePpm), sumPpm + Math.Max(0, abovePpm));
            }
        }

        return (worstPpm, sumPpm);
    }

    private double FloorShortfallKgS(int ahu, int step, double share)
    {
        var zones = problem.Topology.ZonesOf(ahu);
        var unused = Ventilation.UnusedOutdoorAirShare(share, flowKgS.Sum(zones, step), problem.OutdoorAirUsedKgS(step, ahu));
        var worstKgS = double.NegativeInfinity;
        foreach (var zone in zones)
        {
            // A shut box gains nothing from the damper.
            if (problem.At(step, zone).OutdoorAirNeededKgS is > 0 and var neededKgS && flowKgS[zone, step] > 0)
                worstKgS = Math.Max(worstKgS, neededKgS - unused * flowKgS[zone, step]);
        }

        return worstKgS;
    }
}
