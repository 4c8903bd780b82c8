namespace HvacCloud.Solver.Calibration;

/// <summary>
/// What was measured in a building, on the grid of its steps. States hold at the steps' edges, and everything else through a
/// step. A gap or a reading that was left out is NaN.
/// </summary>
internal sealed record History(
    double[] OutdoorTempC, double[] OutdoorCo2Ppm, IReadOnlyList<AhuHistory> Ahus, IReadOnlyList<ZoneHistory> Zones)
{
    public int Steps => OutdoorTempC.Length;
}

internal sealed record AhuHistory(double[] SupplyTempC, double[] OutdoorAirFraction);

/// <param name="GainKw">The gain that a row gives; NaN where the zone's design gains stand in.</param>
/// <param name="OccupiedShare">From 0 to 1: how much of the step the occupied design gain applies to.</param>
internal sealed record ZoneHistory(
    double[] TempC, double[] Co2Ppm, double[] FlowKgS, double[] ReheatKw, double[] Occupants, double[] GainKw,
    double[] OccupiedShare);
