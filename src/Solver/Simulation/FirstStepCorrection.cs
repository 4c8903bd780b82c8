using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>
/// Only a plan's first step is ever applied, and an optimiser's model of it is not quite the exact one. This searches, by
/// Newton's method on the exact model, for the small changes that bring each zone back to the targets that it misses.
/// </summary>
internal static class FirstStepCorrection
{
    private const int MostPasses = 5;

    /// <summary>A thousandth of a kelvin for an hour, in one zone.</summary>
    private const double NegligiblePenaltyPerHour = 1e-3 * Penalties.PerKelvinHour;

    /// <summary>
    /// Puts the first step inside the equipment's limits, and corrects it for as long as that lowers its objective.
    /// </summary>
    public static void Apply(Problem problem, StepControls[] steps)
    {
        var plant = new Plant(problem);
        var best = Trial.Of(problem, plant, steps[0]);
        for (var pass = 0; pass < MostPasses && best.WorstPenaltyPerHour > NegligiblePenaltyPerHour; pass++)
        {
            var next = Trial.Of(problem, plant, Correct(problem, best));
            if (!(next.Objective < best.Objective))
                break;
            best = next;
        }

        steps[0] = best.Controls;
    }

    private static StepControls Correct(Problem problem, Trial trial)
    {
        var corrected = trial.Controls.Copy();
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            var extraOutdoorAir = 0.0;
            foreach (var zone in problem.Topology.ZonesOf(ahu))
            {
                var slopes = new FirstStepSlopes(problem, zone, trial.Controls, trial.Outcome);
                (corrected.FlowKgS[zone], corrected.ReheatKw[zone]) = slopes.HoldTargets();
                extraOutdoorAir = Math.Max(extraOutdoorAir, slopes.OutdoorAirStillNeeded(corrected.FlowKgS[zone]));
            }

            corrected.OutdoorAirFraction[ahu] += extraOutdoorAir;

            // The plan has shared out a full AHU with the later steps in view, so a correction takes only what is left.
            EquipmentLimits.ShareSpareFlow(problem, ahu, trial.Controls.FlowKgS, corrected.FlowKgS);
        }

        return corrected;
    }

    private sealed record Trial(StepControls Controls, StepOutcome Outcome, double Objective, double WorstPenaltyPerHour)
    {
        public static Trial Of(Problem problem, Plant plant, StepControls controls)
        {
            EquipmentLimits.Enforce(problem, 0, controls);
            var outcome = plant.Step(problem.Start, problem.Steps[0], controls);
            double objective = problem.CostPerKw(0) * outcome.PowerKw, worst = 0;
            for (var zone = 0; zone < problem.ZoneCount; zone++)
            {
                var penaltyPerHour = Miss.Of(problem.Building, zone, problem.Steps[0], controls, outcome).PenaltyPerHour;
                objective += problem.Building.StepHours * penaltyPerHour;
                worst = Math.Max(worst, penaltyPerHour);
            }

            return new Trial(controls, outcome, objective, worst);
        }
    }
}
