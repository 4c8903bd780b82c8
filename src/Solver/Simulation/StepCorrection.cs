using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Simulation;

/// <summary>
/// An optimiser's model of a step is not quite the exact one. This searches, by Newton's method on the exact model, for the small
/// changes that bring each zone back to the targets that it misses.
/// </summary>
internal static class StepCorrection
{
    /// <summary>A thousandth of a kelvin, and the like.</summary>
    public const double NegligibleMiss = 1e-3;

    private const int MostPasses = 5;

    /// <summary>Corrects the one step that is applied.</summary>
    public static void ApplyToFirst(Problem problem, StepControls[] steps) =>
        steps[0] = Search(problem, new Plant(problem), 0, problem.Start, steps[0], NegligibleMiss).Controls;

    /// <summary>Corrects every step: an operator reads them all, and a miss that is not real would mislead.</summary>
    /// <param name="laterMiss">What may be left of a miss after the first step, in the size of one that matters.</param>
    public static void ApplyToAll(Problem problem, StepControls[] steps, double laterMiss = NegligibleMiss)
    {
        var (plant, state) = (new Plant(problem), problem.Start);
        for (var step = 0; step < steps.Length; step++)
        {
            var best = Search(problem, plant, step, state, steps[step], step == 0 ? NegligibleMiss : laterMiss);
            (steps[step], state) = (best.Controls, best.Outcome.End);
        }
    }

    /// <summary>Puts a step inside the equipment's limits, and corrects it for as long as that lowers its objective.</summary>
    private static Trial Search(Problem problem, Plant plant, int step, BuildingState start, StepControls first, double tolerance)
    {
        Trial Try(StepControls controls)
        {
            EquipmentLimits.Enforce(problem, step, controls);
            var outcome = plant.Step(start, problem.Steps[step], controls);
            var cost = new StepCost(problem, step, before: null, controls, outcome);

            // What a demand charge costs depends on the other steps; a cap is passed by each on its own.
            foreach (var cap in problem.Context.PeakCharges.Where(charge => charge.IsCap))
                cost.Pay(problem.Objective.PerPeakKw(cap) * Math.Max(0, outcome.ElectricKw - cap.FreeKw[step] ?? 0));
            return new Trial(controls, outcome, cost);
        }

        var best = Try(first);
        for (var pass = 0; pass < MostPasses && best.Cost.WorstMiss > tolerance; pass++)
        {
            var next = Try(Correct(problem, step, start, best));
            if (!(next.Cost.Total < best.Cost.Total))
                break;
            best = next;
        }

        return best;
    }

    private static StepControls Correct(Problem problem, int step, BuildingState start, Trial trial)
    {
        var corrected = trial.Controls.Copy();
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            var extraOutdoorAir = 0.0;
            foreach (var zone in problem.Topology.ZonesOf(ahu))
            {
                var slopes = new Slopes(problem, step, zone, start, trial);
                (corrected.FlowKgS[zone], corrected.ReheatKw[zone]) = slopes.HoldTargets();
                extraOutdoorAir = Math.Max(extraOutdoorAir, slopes.OutdoorAirStillNeeded(corrected.FlowKgS[zone]));
            }

            corrected.OutdoorAirFraction[ahu] += extraOutdoorAir;

            // The plan has shared out a full AHU with the later steps in view, so a correction takes only what is left.
            EquipmentLimits.ShareSpareFlow(problem, ahu, trial.Controls.FlowKgS, corrected.FlowKgS);
        }

        return corrected;
    }

    private sealed record Trial(StepControls Controls, StepOutcome Outcome, StepCost Cost);

    /// <summary>One zone's step, as straight lines in its flow, its reheat and the damper, around a trial's outcome.</summary>
    private readonly struct Slopes
    {
        /// <summary>Air this close to the room's temperature or CO2 is no remedy.</summary>
        private const double LeastSlope = 1e-9;

        private readonly ZoneStep box;
        private readonly double flowKgS, reheatKw, unusedShare;
        private readonly double unheatedTempC, warmingKPerKw, coolingKPerKgS;
        private readonly double endCo2Ppm, dilutionPpmPerKgS, dilutionPpmPerDamper, unusedSharePerDamper;

        public Slopes(Problem problem, int step, int index, BuildingState start, Trial trial)
        {
            var (building, zone, (controls, outcome, _)) = (problem.Building, problem.Building.Zones[index], trial);
            var (ahu, supplyC) = (outcome.Ahus[zone.Ahu], controls.SupplyC(building, zone.Ahu));
            box = problem.At(step, index) with { ReheatKwPerKgS = zone.ReheatKwPerKgS(supplyC) };
            (flowKgS, reheatKw, unusedShare) = (controls.FlowKgS[index], controls.ReheatKw[index], ahu.UnusedOutdoorAirShare);

            warmingKPerKw = problem.Heat(step, index, start, 0, flowKgS, supplyC, 0)
                .Yield(building.Dynamics, problem.InertiaKwPerK(step, index));
            coolingKPerKgS = warmingKPerKw * Air.SpecificHeatKjPerKgK * (outcome.Mean.TempC[index] - supplyC);
            unheatedTempC = outcome.End.TempC[index] - warmingKPerKw * reheatKw;

            var replacedPerKgS =
                ZoneDynamics.Co2<Real>(0, flowKgS, 0).Yield(building.Dynamics, zone.AirMassKg / problem.Seconds(step));
            endCo2Ppm = outcome.End.Co2Ppm[index];
            dilutionPpmPerKgS = replacedPerKgS * (outcome.Mean.Co2Ppm[index] - ahu.SupplyCo2Ppm);

            var outdoorShare = controls.OutdoorAirFraction[zone.Ahu];
            var returnShare = Math.Max(1 - outdoorShare, LeastSlope);
            var returnAboveOutdoorPpm = (ahu.SupplyCo2Ppm - problem.Steps[step].Site.OutdoorCo2Ppm) / returnShare;
            dilutionPpmPerDamper = replacedPerKgS * flowKgS * returnAboveOutdoorPpm;
            unusedSharePerDamper = (1 - unusedShare) / (returnShare * Math.Max(outdoorShare, LeastSlope));
        }

        /// <summary>The flow and reheat nearest to the trial's that hold the targets. The band comes before CO2.</summary>
        public (double FlowKgS, double ReheatKw) HoldTargets()
        {
            var wantedKgS = Math.Max(flowKgS, FlowFor(endCo2Ppm - box.MaxCo2Ppm, dilutionPpmPerKgS));
            wantedKgS = Math.Max(wantedKgS, FlowFor(unheatedTempC - box.MaxTempC, coolingKPerKgS));
            wantedKgS = Math.Max(wantedKgS, FlowToCarryReheat());
            wantedKgS = Math.Min(wantedKgS, MostFlowInBand());
            wantedKgS = Math.Max(wantedKgS, FlowFor(box.OutdoorAirNeededKgS - unusedShare * flowKgS, unusedShare));
            wantedKgS = Math.Clamp(wantedKgS, box.MinFlowKgS, box.MaxFlowKgS);

            var tempC = unheatedTempC - coolingKPerKgS * (wantedKgS - flowKgS);
            var heatKw =
                Math.Max(Math.Min(reheatKw, (box.MaxTempC - tempC) / warmingKPerKw), (box.MinTempC - tempC) / warmingKPerKw);
            return (wantedKgS, Math.Clamp(heatKw, 0, box.MostReheatKw(wantedKgS)));
        }

        /// <summary>How much further the damper must open for what a new flow leaves of the CO2 and ventilation misses.</summary>
        public double OutdoorAirStillNeeded(double newFlowKgS) => Math.Max(
            Remedy(endCo2Ppm - dilutionPpmPerKgS * (newFlowKgS - flowKgS) - box.MaxCo2Ppm, dilutionPpmPerDamper),
            Remedy(box.OutdoorAirNeededKgS - unusedShare * newFlowKgS, unusedSharePerDamper * newFlowKgS));

        private static double Remedy(double miss, double slope) => miss > 0 && slope > LeastSlope ? miss / slope : 0;

        private double FlowFor(double miss, double slope) => Remedy(miss, slope) is > 0 and var extraKgS ? flowKgS + extraKgS : 0;

        /// <summary>A cold zone whose air is already as warm as it may be needs more of that air.</summary>
        private double FlowToCarryReheat() => box.MaxReheatKw > 0
            ? FlowFor(
                box.MinTempC - unheatedTempC - warmingKPerKw * box.ReheatKwPerKgS * flowKgS,
                warmingKPerKw * box.ReheatKwPerKgS - coolingKPerKgS)
            : 0;

        /// <summary>The flow past which the zone ends too cold, with all the reheat that its box has.</summary>
        private double MostFlowInBand() => coolingKPerKgS > LeastSlope
            ? flowKgS + (unheatedTempC + warmingKPerKw * box.MaxReheatKw - box.MinTempC) / coolingKPerKgS
            : double.PositiveInfinity;
    }
}
