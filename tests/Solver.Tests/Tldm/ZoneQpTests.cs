using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Qp;
using HvacCloud.Solver.Tests.Qp;
using HvacCloud.Solver.Tldm;
using HvacCloud.Solver.Tldm.Damper;
using HvacCloud.Solver.Tldm.Lower;
using HvacCloud.Solver.Tldm.Upper;
using HvacCloud.Solver.Tldm.Zones;

namespace HvacCloud.Solver.Tests.Tldm;

/// <summary>The programmes that zones really pose, solved by our solver and by OSQP.</summary>
public sealed class ZoneQpTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 10)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TrySolve_UpperLevelZones_AgreeWithOsqp(int seed)
    {
        var problem = RandomBuildings.Make(seed, zones: 3).ProblemAt(10 + 2 * seed);
        var (upper, qp) = (new UpperLevel(problem), new ZoneQp(problem.Horizon));
        FirstGuess.Write(problem, upper.Zones.FlowKgS);
        upper.RequireFreshAir((_, _) => 0);
        upper.Zones.Check(Grid.LeastDampers(problem));
        upper.Begin(Grid.LeastDampers(problem));

        for (var zone = 0; zone < problem.ZoneCount; zone++)
        {
            new ThermalZone(problem, upper.Zones, upper, qp).Solve(zone);
            AssertAgrees(qp);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TrySolve_LowerLevelZones_AgreeWithOsqp(int seed)
    {
        var day = RandomBuildings.Make(seed, zones: 3);
        var problem = day.ProblemAt(20, day.Start with { Co2Ppm = [.. day.Building.Zones.Select(zone => zone.MaxCo2Ppm + 300)] });
        var (shut, dampers, qp) = (new ThermalIterates(problem), new Dampers(problem), new ZoneQp(problem.Horizon));
        dampers.Raise.All.Fill(0.3);
        var lower = new LowerLevel(problem, AdalStep.Sharing, dampers);
        Assert.False(lower.Begin(shut.Check(dampers.Raise).Controls));

        for (var zone = 0; zone < problem.ZoneCount; zone++)
        {
            new Co2Zone(problem, lower, qp).Solve(zone);
            AssertAgrees(qp);
        }
    }

    private static void AssertAgrees(ZoneQp qp)
    {
        var expected = Osqp.Minimum(qp.Problem);
        Assert.NotEqual(QpStatus.NotConverged, qp.Solution.Status);
        Assert.Equal(expected, qp.Solution.Objective, 1e-5 * Math.Max(1, Math.Abs(expected)));
    }
}
