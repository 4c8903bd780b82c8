using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>What a checked plan cannot hold. A miss smaller than a good sensor can see is not worth an operator's time.</summary>
internal static class Violations
{
    public const double ToleranceK = 0.05;
    public const double TolerancePpm = 5;
    public const double ToleranceLs = 1;

    /// <summary>In the order of time, then of zones. A violation has the time of its step, at whose end it is judged.</summary>
    public static List<Violation> Of(CheckedPlan plan, Instant slot)
    {
        var building = plan.Problem.Building;
        List<Violation> violations = [];
        for (var step = 0; step < plan.Controls.Count; step++)
        {
            var time = slot + Duration.FromMinutes(building.StepMinutes) * step;
            for (var zone = 0; zone < building.Zones.Count; zone++)
            {
                void Add(ViolationKind kind, double by, string unit) =>
                    violations.Add(new(building.Zones[zone].Id, time, kind, by, unit, new Causes(plan, step, zone).Of(kind)));

                var miss = plan.MissAt(step, zone);
                if (miss.TooWarmK > ToleranceK)
                    Add(ViolationKind.TooWarm, miss.TooWarmK, "K");
                if (miss.TooColdK > ToleranceK)
                    Add(ViolationKind.TooCold, miss.TooColdK, "K");
                if (miss.Co2Ppm > TolerancePpm)
                    Add(ViolationKind.Co2, miss.Co2Ppm, "ppm");
                if (miss.VentilationLs > ToleranceLs)
                    Add(ViolationKind.Ventilation, miss.VentilationLs, "L/s");
            }
        }

        return violations;
    }
}
