using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm.Upper;

namespace HvacCloud.Solver.Tldm.Damper;

/// <summary>Algorithm 3's dampers, as outdoor-air fractions: the paper's d_r is one less these.</summary>
internal sealed class Dampers(Problem problem)
{
    /// <summary>The paper's Δd_r.</summary>
    public const double Notch = 0.05;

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
    /// it is a notch wider, unless outdoor air has to be heated or the AHU is full: there, too little is the dearer mistake.
    /// </summary>
    public double ForReserve(CheckedPlan guess, int index, int step)
    {
        var ahu = problem.Building.Ahus[index];
        var isTight = problem.Steps[step].Site.OutdoorTempC <= ahu.SupplyTempC
            || guess.Outcomes[step].Ahus[index].FlowKgS >= FullShare * ahu.MaxFlowKgS;
        return Opened(index, step, isTight ? 0 : Notch);
    }

    /// <summary>
    /// Sets each damper to its cheapest, and takes a notch off the last plan's raise, so that it can close again.
    /// </summary>
    public void Start(ThermalIterates zones) => ForEach((ahu, step) =>
    {
        ForCooling[ahu, step] = ForVentilation[ahu, step] =
            CheapestDamper.ForCooling(problem.Building.Ahus[ahu], problem.Steps[step].Site, zones.ReturnLiftK(ahu, step));
        Raise[ahu, step] = Math.Max(0, Raise[ahu, step] - Notch);
    });

    /// <summary>Finds the cheapest dampers again, now that the ULC's flows are known.</summary>
    public void FitTo(CheckedPlan cooling, ThermalIterates zones) => ForEach((ahu, step) =>
    {
        var least = CheapestDamper.ForCooling(problem.Building.Ahus[ahu], problem.Steps[step].Site, zones.ReturnLiftK(ahu, step));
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
