namespace HvacCloud.Solver.Model;

/// <summary>
/// One zone in one step as a controller sees it, with fixed flows and uncontrolled zones already turned into limits
/// and targets. Every value is finite, and a range may be a single point.
/// </summary>
/// <param name="HeatInflowKw">The part of the heat balance that no decision moves: gains, and T_out / R.</param>
/// <param name="Co2SourcePpmKgS">What the occupants breathe out, g N.</param>
/// <param name="OutdoorAirNeededKgS">The ventilation floor that the controller has to hold for this zone.</param>
internal readonly record struct ZoneStep(
    double HeatInflowKw,
    double Co2SourcePpmKgS,
    double MinFlowKgS,
    double MaxFlowKgS,
    double MaxReheatKw,
    double ReheatKwPerKgS,
    double MinTempC,
    double MaxTempC,
    double MaxCo2Ppm,
    double OutdoorAirNeededKgS)
{
    /// <summary>The most reheat that the box can give at a flow.</summary>
    public double MostReheatKw(double flowKgS) => Math.Min(MaxReheatKw, ReheatKwPerKgS * flowKgS);
}
