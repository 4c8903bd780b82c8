namespace HvacCloud.Solver.Model;

/// <summary>Each zone's temperature and CO2 at one instant.</summary>
internal sealed record BuildingState(double[] TempC, double[] Co2Ppm);
