using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>Algorithm 3's dampers, as outdoor-air fractions: the paper's d_r is one less these.</summary>
internal sealed class Dampers(Problem problem)
{
    private const double FullShare = 0.98;

    /// <summary>
    /// Where the dampers would stand if air quality asked for nothing. The ULC buys its air at these: once a damper is raised,
    /// the outdoor air is there for the people, and more flow brings in no more of it.
    /// </summary>
    public Grid ForCooling { get; } = Grid.ByAhu(problem);

    /// <summary>Where they would stand if CO2 asked for nothing.</summary>
    public Grid ForVentilation { get; } = Grid.ByAhu(problem);

    /// <summary>How much further CO2 opens them. It is carried from one slot to the next.</summary>
    public Grid Raise { get; } = Grid.ByAhu(problem);

    public double this[int ahu, int step] => Wider(ahu, step, 0);

    public double Wider(int ahu, int step, double by) => Opened(ahu, step, Raise[ahu, step] + by);

    /// <summary>
    /// The damper at which flow is set aside for the ventilation floor. Those flows would make it the cheapest from then on, so
    /// it is an increment wider, unless outdoor air has to be heated or the AHU is full: there, too little is the dearer mistake.
    /// </summary>
    public double ForReserve(CheckedPlan guess, int index, int step)
    {
        var ahu = problem.Building.Ahus[index];
        var isTight = problem.Steps[step].Site.OutdoorTempC <= ahu.SupplyTempC
            || guess.Outcomes[step].Ahus[index].FlowKgS >= FullShare * ahu.MaxFlowKgS;
        return Opened(index, step, isTight ? 0 : Scales.DamperStep);
    }

    /// <summary>
    /// Sets each damper to its cheapest, and takes an increment off the last plan's raise, so that it can close again.
    /// </summary>
    public void Start(ThermalIterates zones) => ForEach((ahu, step) =>
    {
        ForCooling[ahu, step] = ForVentilation[ahu, step] =
            Economizer.Fraction(problem.Building.Ahus[ahu], problem.Steps[step].Site, zones.ReturnLiftK(ahu, step));
        Raise[ahu, step] = Math.Max(0, Raise[ahu, step] - Scales.DamperStep);
    });

    /// <summary>Finds the cheapest dampers again, now that the ULC's flows are known.</summary>
    public void FitTo(CheckedPlan cooling, ThermalIterates zones) => ForEach((ahu, step) =>
    {
        var least = Economizer.Fraction(problem.Building.Ahus[ahu], problem.Steps[step].Site, zones.ReturnLiftK(ahu, step));
        ForVentilation[ahu, step] = CheapestDamper.ForVentilation(cooling, step, ahu, least);
    });

    /// <returns>The most that any damper opened.</returns>
    public double MoveTo(IReadOnlyList<StepControls> steps)
    {
        var largest = 0.0;
        ForEach((ahu, step) =>
        {
            largest = Math.Max(largest, steps[step].OutdoorAirFraction[ahu] - this[ahu, step]);
            Raise[ahu, step] = steps[step].OutdoorAirFraction[ahu] - ForVentilation[ahu, step];
        });
        return largest;
    }

    public void Pass(Wire wire)
    {
        wire.Pass(ForCooling.All);
        wire.Pass(ForVentilation.All);
        wire.Pass(Raise.All);
    }

    private double Opened(int ahu, int step, double by) =>
        Math.Min(ForVentilation[ahu, step] + by, problem.Building.Ahus[ahu].MaxOutdoorAirFraction);

    private void ForEach(Action<int, int> byAhuAndStep)
    {
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            for (var step = 0; step < problem.Horizon; step++)
                byAhuAndStep(ahu, step);
        }
    }
}

/// <summary>Where Algorithm 3 starts a damper under a ventilation floor.</summary>
internal static class CheapestDamper
{
    private const int TrialPositions = 20;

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
