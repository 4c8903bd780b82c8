using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Qp;
using HvacCloud.Solver.Tests.Qp;
using HvacCloud.Solver.Tldm;

namespace HvacCloud.Solver.Tests.Tldm;

/// <summary>The programmes that zones really pose, solved by our solver and by OSQP.</summary>
public sealed class ZoneQpTests
{
    [Fact]
    public void TrySolve_UpperLevelZones_AgreeWithOsqp() => AssertAgree(SolveUpperLevel);

    [Fact]
    public void TrySolve_LowerLevelZones_AgreeWithOsqp() => AssertAgree(SolveLowerLevel);

    /// <summary>Ours must solve them all. OSQP leaves a few unfinished, and those say nothing.</summary>
    private static void AssertAgree(Func<int, ZoneQp> solve)
    {
        const int Seeds = 30;
        var compared = 0;
        foreach (var qp in Enumerable.Range(0, Seeds).Select(solve))
        {
            Assert.Equal(QpStatus.Solved, qp.Solution.Status);
            if (Osqp.Minimum(qp.Problem) is not { } expected)
                continue;
            Assert.Equal(expected, qp.Solution.Objective, 1e-5 * Math.Max(1, Math.Abs(expected)));
            compared++;
        }

        Assert.InRange(compared, 0.75 * Seeds, Seeds);
    }

    private static ZoneQp SolveUpperLevel(int seed)
    {
        var problem = RandomBuildings.Make(seed, zones: 3).ProblemAt(10 + seed);
        var (upper, qp) = (new UpperLevel(problem), new ZoneQp(problem.Horizon));
        upper.Zones.StartCold();
        upper.RequireFreshAir((_, _) => 0);
        upper.Zones.Check(Grid.LeastDampers(problem));
        upper.Begin(Grid.LeastDampers(problem));

        new ThermalZone(problem, upper.Zones, upper, qp).Solve(zone: 1);
        return qp;
    }

    private static ZoneQp SolveLowerLevel(int seed)
    {
        var day = RandomBuildings.Make(seed, zones: 3);
        var highCo2 = day.Start with { Co2Ppm = [.. day.Building.Zones.Select(zone => zone.MaxCo2Ppm + 200)] };
        var problem = day.ProblemAt(20, highCo2);
        var (shut, dampers, qp) = (new ThermalIterates(problem), new Dampers(problem), new ZoneQp(problem.Horizon));
        dampers.Raise.All.Fill(0.3);
        var lower = new LowerLevel(problem, AdalStep.Sharing, dampers);
        Assert.False(lower.Begin(shut.Check(dampers.Raise).Controls));

        new Co2Zone(problem, lower, qp).Solve(zone: 1);
        return qp;
    }
}
