namespace HvacCloud.Solver.Model;

/// <summary>The weather and the price during one step.</summary>
internal readonly record struct SiteConditions(
    double OutdoorTempC, double? OutdoorRhPct, double OutdoorCo2Ppm, double PricePerKwh);

/// <summary>One zone's loads during a step, and the band that it should lie in at the step's end.</summary>
/// <param name="FixedFlowKgS">A flow that the controller may not choose: an override's, or an uncontrolled zone's.</param>
internal readonly record struct ZoneConditions(
    double Occupants, double GainKw, double MinTempC, double MaxTempC, double? FixedFlowKgS = null);

/// <summary>Everything about one step that the controller does not decide.</summary>
internal sealed record StepConditions(SiteConditions Site, ZoneConditions[] Zones);
