namespace HvacCloud.Solver.Model;

/// <summary>The decisions held for one step: flow and reheat for each zone, and the damper for each AHU.</summary>
internal sealed record StepControls(double[] FlowKgS, double[] ReheatKw, double[] OutdoorAirFraction)
{
    /// <summary>All zero, to be filled in.</summary>
    public static StepControls Empty(Building building) =>
        new(new double[building.Zones.Count], new double[building.Zones.Count], new double[building.Ahus.Count]);

    public StepControls Copy() => new([.. FlowKgS], [.. ReheatKw], [.. OutdoorAirFraction]);
}
