using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>
/// What was measured in a building, on the grid of its steps. States hold at the steps' edges, and everything else through a
/// step. A gap or a reading that was left out is NaN.
/// </summary>
/// <param name="Shapes">Each step's <see cref="LoadShapes"/>.</param>
/// <param name="Days">The number of each step's day in the calendar.</param>
internal sealed record History(
    SiteConditions[] Site, double[][] Shapes, int[] Days, IReadOnlyList<AhuHistory> Ahus, IReadOnlyList<ZoneHistory> Zones,
    MeterHistory Meters)
{
    public int Steps => Site.Length;

    public double OccupiedShare(int step) => Shapes[step][LoadShapes.Occupied];
}

internal sealed record AhuHistory(double[] SupplyTempC, double[] OutdoorAirFraction, double[] FanOn, double[] FanKw);

/// <param name="GainKw">The gain that a row gives; NaN where the zone's design gains stand in.</param>
internal sealed record ZoneHistory(
    double[] TempC, double[] Co2Ppm, double[] FlowKgS, double[] ReheatKw, double[] Occupants, double[] GainKw)
{
    /// <summary>Whether rows give its head counts. Otherwise <see cref="Occupants"/> are the design's.</summary>
    public bool IsCounted { get; init; }
}

internal sealed record MeterHistory(double[] BuildingKw, double[] HvacKw, double[] GasKw);
