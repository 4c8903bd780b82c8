using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;

namespace HvacCloud.Formats.Buildings;

/// <summary>
/// Finds zones that change too fast for the building's step, which nearly always means a value in the wrong unit.
/// </summary>
internal static class PhysicsCheck
{
    /// <summary>The exact model's work grows with the time constants in a step. Real rooms have fewer than twenty.</summary>
    private const double MostTimeConstants = 1000;

    /// <summary>An explicit step overshoots by more than it started with past this.</summary>
    private const double MostForwardEulerTimeConstants = 2;

    public static (int Zone, string Cause)? FirstObjection(Building building)
    {
        var topology = new Topology(building);
        for (var i = 0; i < building.Zones.Count; i++)
        {
            var zone = building.Zones[i];
            var air = building.StepSeconds * zone.MaxFlowKgS / zone.AirMassKg;
            var heat = building.StepSeconds
                * (topology.WallsKwPerK(i) + 1 / zone.EnvelopeResistanceKPerKw + Air.SpecificHeatKjPerKgK * zone.MaxFlowKgS)
                / zone.HeatCapacityKjPerK;
            if (Objection(building.Dynamics, air, heat) is { } cause)
                return (i, $"at full flow, one step of the zone {Spelling.Quote(zone.Id)} {cause}");
        }

        return null;
    }

    private static string? Objection(Dynamics dynamics, double air, double heat)
    {
        var fastest = air >= heat ? $"moves {air:G3} times its air" : $"lasts {heat:G3} of its thermal time constants";
        var suspects = air >= heat ? "airMassKg and maxFlowKgS" : "heatCapacityKjPerK, envelopeResistanceKPerKw and its walls";
        return Math.Max(air, heat) switch
        {
            > MostTimeConstants => $"{fastest}; the limit is {MostTimeConstants}. Check the units of {suspects}.",
            > MostForwardEulerTimeConstants when dynamics == Dynamics.ForwardEuler =>
                $"{fastest}, and forward-euler diverges past {MostForwardEulerTimeConstants}. "
                + "Set 'dynamics' to 'continuous', or shorten stepMinutes.",
            _ => null,
        };
    }
}
