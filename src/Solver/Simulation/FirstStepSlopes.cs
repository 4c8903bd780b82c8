using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>One zone's first step, as straight lines in its flow, its reheat and the damper, around a trial's outcome.</summary>
internal readonly struct FirstStepSlopes
{
    /// <summary>Air this close to the room's temperature or CO2 is no remedy.</summary>
    private const double LeastSlope = 1e-9;

    private readonly ZoneStep box;
    private readonly double flowKgS, reheatKw, unusedShare;
    private readonly double unheatedTempC, warmingKPerKw, coolingKPerKgS;
    private readonly double endCo2Ppm, dilutionPpmPerKgS, dilutionPpmPerDamper, unusedSharePerDamper;

    public FirstStepSlopes(Problem problem, int index, StepControls controls, StepOutcome outcome)
    {
        var zone = problem.Building.Zones[index];
        var ahu = outcome.Ahus[zone.Ahu];
        box = problem.At(0, index);
        (flowKgS, reheatKw, unusedShare) = (controls.FlowKgS[index], controls.ReheatKw[index], ahu.UnusedOutdoorAirShare);

        var thermalDecay = Discretisation.ThermalDecay(problem, index, flowKgS);
        warmingKPerKw = Discretisation.LastingSeconds(problem.Building, thermalDecay) / zone.HeatCapacityKjPerK;
        coolingKPerKgS = warmingKPerKw * Air.SpecificHeatKjPerKgK
            * (outcome.Mean.TempC[index] - problem.Building.Ahus[zone.Ahu].SupplyTempC);
        unheatedTempC = outcome.End.TempC[index] - warmingKPerKw * reheatKw;

        var co2Decay = Discretisation.Co2Decay(problem, index, flowKgS);
        var replacedPerKgS = Discretisation.LastingSeconds(problem.Building, co2Decay) / zone.AirMassKg;
        endCo2Ppm = outcome.End.Co2Ppm[index];
        dilutionPpmPerKgS = replacedPerKgS * (outcome.Mean.Co2Ppm[index] - ahu.SupplyCo2Ppm);

        var outdoorShare = controls.OutdoorAirFraction[zone.Ahu];
        var returnShare = Math.Max(1 - outdoorShare, LeastSlope);
        var returnAboveOutdoorPpm = (ahu.SupplyCo2Ppm - problem.Steps[0].Site.OutdoorCo2Ppm) / returnShare;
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
        var heatKw = Math.Max(Math.Min(reheatKw, (box.MaxTempC - tempC) / warmingKPerKw), (box.MinTempC - tempC) / warmingKPerKw);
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
