using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Sensors;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using static HvacCloud.Control.Status.FaultCodes;

namespace HvacCloud.Control.Diagnostics;

/// <summary>
/// One box in a step through which its fan ran. It may take a flow or keep its thermostat, so it is faulted only for what would
/// be wrong either way.
/// </summary>
internal readonly struct BoxChecks(StepTrends step, int index, AhuState ahu)
{
    /// <summary>A room this far inside its band asks nothing of its thermostat.</summary>
    private const double ClearK = 0.5;

    /// <summary>A room this far above the foot of its band needs no heat, whatever margin it is given.</summary>
    private const double WarmK = 1;

    /// <summary>A room this near a setpoint is being held there.</summary>
    private const double HeldK = 0.3;

    /// <summary>What a flow sensor may be off by: a share of its reading, and of its box's size.</summary>
    private const double FlowError = 0.15;
    private const double SizeError = 0.04;

    private const double Co2ErrorPpm = 30;

    /// <summary>A box's own minimum may be this many times the outdoor air that its people need.</summary>
    private const double MostOverOutdoorAir = 2;

    /// <summary>Less reheat than this share of the rating may be a sensor's offset.</summary>
    private const double ReheatError = 0.05;

    private readonly Zone zone = step.Building.Zones[index];
    private readonly (double? Low, double? High) tempC = step.Ends(Quantity.Temperature, index);
    private readonly double? reheatKw = step.Mean(step.Data.Measurements[index, MeasurementTable.ReheatKw]);

    private double OwnLeastKgS => zone.LeastFlowKgS(step.IsOccupied(index));

    private bool IsReheating => zone.MaxReheatKw > 0 && reheatKw > ReheatError * zone.MaxReheatKw;

    /// <summary>The building's own controls start early, so at any hour they may be working to the occupied band.</summary>
    private Band Narrowest => new(
        Math.Max(step.BandOf(index).MinTempC, zone.MinTempC), Math.Min(step.BandOf(index).MaxTempC, zone.MaxTempC));

    public void Run(Symptoms symptoms)
    {
        if (step.IsOverruled(index) || step.FlowKgS(index) is not { } flowKgS)
            return;

        var commanded = step.Commanded;
        var (askedKgS, mayHeat) = (commanded?.FlowKgS[index] ?? OwnLeastKgS, commanded?.ReheatKw[index] > 0);
        var band = commanded is null ? Narrowest : step.BandOf(index);
        var leaks = IsReheating && !mayHeat && tempC.Low > Narrowest.MinTempC + WarmK;
        var isShut = reheatKw < ReheatError * zone.MaxReheatKw / 2 && flowKgS > SizeError * zone.MaxFlowKgS;
        symptoms.Note(ReheatLeaking, index, leaks ? Evidence.Present : isShut ? Evidence.Absent : Evidence.None, step.From);

        var isWrong = (!ahu.IsFull && IsClearlyBelow(flowKgS, LeastKgS(askedKgS)))
            || IsClearlyBelow(MostKgS(askedKgS, band), flowKgS);
        var runsItself = commanded is not null && IsAsItsOwnLoopWould(flowKgS);
        var errorKgS = FlowError * flowKgS + SizeError * zone.MaxFlowKgS;
        var isStill = symptoms.NoteStuck(DamperStuck, index, isWrong && !runsItself, step.From, flowKgS, errorKgS);
        if (commanded is null)
            return;

        var heatsUnasked = IsReheating && !mayHeat && tempC.Low > band.MinTempC + WarmK
            && symptoms.Find(ReheatLeaking, index) is null;
        var obeys = IsClearlyBelow(OwnLeastKgS, askedKgS) && Math.Abs(flowKgS - askedKgS) < errorKgS / 2 && !runsItself;
        var evidence = (isWrong && (runsItself || !isStill)) || heatsUnasked ? Evidence.Present
            : obeys ? Evidence.Absent
            : Evidence.None;
        symptoms.Note(BoxNotFollowing, index, evidence, step.From);
    }

    private bool IsClearlyBelow(double kgS, double otherKgS) => kgS < (1 - FlowError) * otherKgS - SizeError * zone.MaxFlowKgS;

    /// <summary>A thermostat opens its box fully for a room that stays too warm. A plan may have a reason not to.</summary>
    private double LeastKgS(double askedKgS) =>
        step.Commanded is null && step.IsOccupied(index) && tempC.Low > step.BandOf(index).MaxTempC + ClearK
        && ahu.SupplyC < tempC.Low - ClearK
            ? zone.MaxFlowKgS
            : askedKgS;

    /// <summary>What was asked, and what the box's loops may add to cool, to clear CO2 or to carry heat.</summary>
    private double MostKgS(double askedKgS, Band band)
    {
        if (!(tempC.High < band.MaxTempC - ClearK))
            return zone.MaxFlowKgS;

        var ppm = zone.Co2Sensor ? step.Ends(Quantity.Co2, index).High + Co2ErrorPpm ?? zone.MaxCo2Ppm : 0;
        var opening = Math.Clamp(1 + (ppm - zone.MaxCo2Ppm) / Co2Loop.ProportionalBandPpm, 0, 1);
        var leastKgS = step.Commanded is null || opening > 0 ? double.Lerp(zone.MinFlowKgS, zone.MaxFlowKgS, opening) : 0;
        if (step.Commanded is null)
            leastKgS = Math.Max(leastKgS, MostOverOutdoorAir * zone.OutdoorAirNeededKgS(step.Occupants(index)));

        // A box that raises its flow to heat has its valve at least half open.
        var mayBeHeating = zone.MaxReheatKw > 0 && (reheatKw is null || IsReheating)
            && (tempC.Low < band.MinTempC + WarmK || step.Commanded?.ReheatKw[index] > 0);
        var carryingKgS = Math.Min(
            2 * reheatKw / zone.ReheatKwPerKgS(ahu.SupplyC) ?? zone.MaxFlowKgS, zone.MaxHeatingFlowKgS ?? zone.MaxFlowKgS);
        return Math.Max(Math.Max(askedKgS, leastKgS), mayBeHeating ? carryingKgS : 0);
    }

    /// <summary>It holds the room at the top of its usual band, or rests at its own minimum while the room is inside.</summary>
    private bool IsAsItsOwnLoopWould(double flowKgS) => tempC.High < zone.MaxTempC + HeldK
        ? tempC.Low > zone.MaxTempC - HeldK || Math.Abs(flowKgS - OwnLeastKgS) < SizeError * zone.MaxFlowKgS
        : !step.IsOccupied(index) && Math.Abs(flowKgS - OwnLeastKgS) < SizeError * zone.MaxFlowKgS;
}
