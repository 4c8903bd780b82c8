using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Rules;

/// <summary>
/// What buildings run today, in the manner of ASHRAE Guideline 36. It knows no price, and looks ahead only to recover from
/// setback. It searches for nothing, so it always has an answer, and is the fallback for every other controller.
/// </summary>
internal sealed class RulesController : IController
{
    public Proposal Propose(Problem problem, WarmStart? warmStart, ZoneThreads threads, CancellationToken deadline) =>
        new(Plan(problem), Rounds: 0, SolverOutcome.Solved, Memory: []);

    /// <summary>What the rules will do through the horizon, if the forecast holds.</summary>
    public static StepControls[] Plan(Problem problem)
    {
        var (plant, recovery, state) = (new Plant(problem), new OptimalStart(problem), problem.Start);
        var runMinutes = (double[]?)problem.Context.FanRunMinutes?.Clone() ?? new double[problem.Building.Ahus.Count];
        var steps = new StepControls[problem.Horizon];
        for (var step = 0; step < steps.Length; step++)
        {
            var (thermostats, controls) = (Thermostats(problem, step, recovery, state), StepControls.Whole(problem.Building));
            for (var ahu = 0; ahu < runMinutes.Length; ahu++)
            {
                controls.SupplyTempC![ahu] = AhuRules.SupplyC(problem, step, ahu, state, thermostats);
                controls.FanOn![ahu] = AhuRules.FanRuns(problem, step, ahu, state, thermostats, runMinutes[ahu]);
                runMinutes[ahu] = controls.Runs(ahu) ? runMinutes[ahu] + problem.Seconds(step) / 60 : 0;
            }

            steps[step] = Decide(problem, step, state, thermostats, controls);
            state = plant.Step(state, problem.Steps[step], steps[step]).End;
        }

        return steps;
    }

    private static Thermostat[] Thermostats(Problem problem, int step, OptimalStart recovery, BuildingState state)
    {
        var thermostats = new Thermostat[problem.ZoneCount];
        for (var zone = 0; zone < thermostats.Length; zone++)
        {
            var (heatingC, coolingC) = recovery.Setpoints(step, zone, state);
            thermostats[zone] = new Thermostat(heatingC, coolingC, AhuRules.MinFlowKgS(problem, step, zone));
        }

        return thermostats;
    }

    /// <summary>The loops run first without CO2, and then again above the minimums that CO2 asks for.</summary>
    private static StepControls Decide(
        Problem problem, int step, BuildingState start, Thermostat[] thermostats, StepControls controls)
    {
        ThermostatLoop.Settle(problem, step, start, thermostats, controls);
        OpenDampers(problem, step, start, controls);

        var ventilated = new Co2Loop(problem, step, start).MeanControls(controls, MostFlowsKgS(problem, step, start, controls));
        ventilated = ventilated with { SupplyTempC = controls.SupplyTempC, FanOn = controls.FanOn };
        for (var zone = 0; zone < thermostats.Length; zone++)
            thermostats[zone] = thermostats[zone] with { MinFlowKgS = ventilated.FlowKgS[zone] };

        ThermostatLoop.Settle(problem, step, start, thermostats, ventilated);
        OpenDampers(problem, step, start, ventilated);
        EquipmentLimits.Enforce(problem, step, ventilated);
        return ventilated;
    }

    private static void OpenDampers(Problem problem, int step, BuildingState start, StepControls controls)
    {
        var fractions = controls.OutdoorAirFraction;
        for (var ahu = 0; ahu < fractions.Length; ahu++)
            fractions[ahu] = Math.Max(fractions[ahu], AhuRules.OutdoorAirFraction(problem, step, ahu, controls, start.TempC));
    }

    /// <summary>CO2 may not drive a zone below its band: at that flow, only the damper opens further.</summary>
    private static double[] MostFlowsKgS(Problem problem, int step, BuildingState start, StepControls controls) =>
    [
        .. problem.Building.Zones.Select((zone, index) => AhuRules
            .Response(problem, step, index, start, controls.SupplyC(problem.Building, zone.Ahu))
            .MostFlowKgS(problem.At(step, index).MinTempC)),
    ];
}
