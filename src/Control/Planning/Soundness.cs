using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Control.Planning;

/// <summary>Keeps what is not a number out of plans, where clamping it to a limit would pass it off as a decision.</summary>
internal static class Soundness
{
    public static bool IsSound(Proposal proposal, SolveRequest request)
    {
        int zones = request.Building.Zones.Count, ahus = request.Building.Ahus.Count;
        return proposal.Steps.Length == request.Steps.Length && Array.TrueForAll(proposal.Steps, step =>
            step.FlowKgS.Length == zones && step.ReheatKw.Length == zones && step.OutdoorAirFraction.Length == ahus
            && AllFinite(step.FlowKgS) && AllFinite(step.ReheatKw) && AllFinite(step.OutdoorAirFraction)
            && AllFinite(step.SupplyTempC ?? []));
    }

    public static bool IsFinite(CheckedPlan plan) =>
        double.IsFinite(plan.Cost()) && AllFinite(plan.Outcomes[^1].End.TempC) && AllFinite(plan.Outcomes[^1].End.Co2Ppm);

    /// <summary>A spoilt memory is dropped, so that it cannot spoil the next slot too.</summary>
    public static double[] MemoryOf(Proposal proposal) => AllFinite(proposal.Memory) ? proposal.Memory : [];

    private static bool AllFinite(double[] values)
    {
        foreach (var value in values)
        {
            if (!double.IsFinite(value))
                return false;
        }

        return true;
    }
}
