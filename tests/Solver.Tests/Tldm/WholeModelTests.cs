using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Tldm;

/// <summary>The controllers that are built on the upper level, on every executor and in the model's far corners.</summary>
public sealed class WholeModelTests
{
    private static readonly string[] Controllers =
        [ControllerCatalog.Tldm, ControllerCatalog.Token, ControllerCatalog.Dcv1, ControllerCatalog.Dcv2];

    private static readonly Dictionary<string, Func<RandomDay, RandomDay>> Corners = new()
    {
        ["one step"] = day => day with { Building = day.Building with { HorizonSteps = 1 } },
        ["96 steps"] = day => day with
        {
            Building = day.Building with { HorizonSteps = 96 },
            Steps = [.. day.Steps, .. day.Steps, .. day.Steps],
        },
        ["5-minute steps"] = day => day with { Building = day.Building with { StepMinutes = 5 } },
        ["4-hour steps"] = day => day with { Building = day.Building with { StepMinutes = 240, Dynamics = Dynamics.Continuous } },
        ["free power"] = day => WithSites(day, site => site with { PricePerKwh = 0 }),
        ["negative prices"] = day => WithSites(day, site => site with { PricePerKwh = site.OutdoorTempC % 2 - 1 }),
        ["deep frost"] = day => WithSites(day, site => site with { OutdoorTempC = -25 }),
        ["foul outdoor air"] = day => WithSites(day, site => site with { OutdoorCo2Ppm = 1500 }),
        ["hot start, high CO2"] = day => day with { Start = new([45, 40, 38, 50], [5000, 3000, 400, 9000]) },
        ["start below the supply"] = day =>
            day with { Start = day.Start with { TempC = [day.Building.Ahus[0].SupplyTempC, 2, 8, 11] } },
        ["tiny AHU"] = day =>
            WithAhus(WithZones(day, zone => zone with { MinFlowKgS = 0 }), ahu => ahu with { MaxFlowKgS = 0.02 }),
        ["free fan"] = day => WithAhus(day, ahu => ahu with { FanKwPerKgS2 = 0 }),
        ["stuck damper"] = day => WithAhus(day, ahu => ahu with { MinOutdoorAirFraction = 0, MaxOutdoorAirFraction = 0 }),
        ["AHU without a zone"] = day =>
            WithAhus(WithZones(day, zone => zone with { Ahu = 1 }), ahu => ahu with { MaxFlowKgS = 9 }),
        ["constant volume"] = day =>
            WithZones(day, zone => zone with { MinFlowKgS = zone.MaxFlowKgS / 3, MaxFlowKgS = zone.MaxFlowKgS / 3 }),
        ["no air"] = day => WithZones(day, zone => zone.Id == "z1" ? zone with { MinFlowKgS = 0, MaxFlowKgS = 0 } : zone),
        ["uncontrolled zone"] = day => WithZones(day, zone => zone with { Controlled = zone.Id != "z2" }),
        ["a hall among rooms"] = day => WithAhus(WithZones(day, zone => zone.Id == "z1" ? Enlarged(zone) : zone), ahu => ahu with
        {
            MaxFlowKgS = 300 * ahu.MaxFlowKgS,
        }),
    };

    public static TheoryData<string> CornerNames => [.. Corners.Keys];

    public static TheoryData<string> ControllerNames => [.. Controllers];

    [Theory]
    [MemberData(nameof(CornerNames))]
    public void Propose_InACorner_ConvergesInsideTheLimits(string corner)
    {
        foreach (var (name, problem) in Controllers.SelectMany(name => Problems(corner).Select(problem => (name, problem))))
        {
            var proposal = Rooms.Propose(new(name), problem);

            var plan = new CheckedPlan(problem, proposal.Steps);
            Assert.True(proposal.Converged, $"{name} stopped after {proposal.Rounds} rounds.");
            Assert.All(proposal.Memory, value => Assert.True(double.IsFinite(value)));
            AssertSame(plan.Controls, proposal.Steps, 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(CornerNames))]
    public void Propose_InACorner_DoesAboutAsWellAsRulesOrBetter(string corner)
    {
        double Objective(string name) =>
            Problems(corner).Sum(problem => new CheckedPlan(problem, Rooms.Propose(new(name), problem).Steps).Objective());

        // The rules keep a margin, and so pay nothing for the hundredths of a kelvin that a plan at its limits can miss by.
        Assert.InRange(Objective(ControllerCatalog.Tldm), 0, 1.03 * Objective(ControllerCatalog.Rules) + 0.5);
    }

    [Theory]
    [MemberData(nameof(ControllerNames))]
    public async Task RunAsync_OnAnyExecutor_GivesTheSamePlanInTheSameRounds(string name)
    {
        using var threads = new ZoneThreads(2);
        var crowded = new Rooms { Occupants = [14, 16, 2, 9], StartPpm = 790, CapacityKgS = 0.95 }.ToProblem();
        foreach (var problem in new[] { crowded, RandomBuildings.Make(6, zones: 7, ahus: 2).ProblemAt(18) })
        {
            foreach (var adalStep in Enum.GetValues<AdalStep>())
            {
                var settings = new ControllerSettings(name) { AdalStep = adalStep };
                var controller = (DistributedController)ControllerCatalog.Create(settings);
                var warmStart = new WarmStart(Rooms.Propose(settings, problem).Memory, StepsAgo: 2);
                var expected = Rooms.Propose(settings, problem, warmStart);

                Proposal[] others =
                [
                    controller.Propose(problem, warmStart, threads, TestContext.Current.CancellationToken),
                    await new MessageExecutor(controller, problem, zonesPerTask: 1).ProposeAsync(warmStart),
                    await new MessageExecutor(controller, problem, zonesPerTask: 3).ProposeAsync(warmStart),
                ];

                Assert.All(others, other => Assert.Equal((expected.Rounds, expected.Converged), (other.Rounds, other.Converged)));
                Assert.All(others, other => Assert.Equal(expected.Memory, other.Memory));
                Assert.All(others, other => AssertSame(expected.Steps, other.Steps, 0));
            }
        }
    }

    [Theory]
    [MemberData(nameof(ControllerNames))]
    public void Propose_DeadlineAlreadyPast_StillHoldsTheBandAndSaysThatItStopped(string name)
    {
        var problem = new Rooms { Occupants = [3, 6] }.ToProblem();

        var proposal = ControllerCatalog.Create(new(name)).Propose(problem, null, ZoneThreads.One, new CancellationToken(true));

        Assert.Equal((0, false), (proposal.Rounds, proposal.Converged));
        Assert.All(Rooms.Misses(new CheckedPlan(problem, proposal.Steps)), miss => Assert.InRange(miss.TempK, 0, 0.02));
    }

    private static IEnumerable<Problem> Problems(string corner) =>
        Enumerable.Range(0, 4).Select(seed => Corners[corner](RandomBuildings.Make(seed, zones: 4, ahus: 2)).ProblemAt(16));

    private static void AssertSame(IEnumerable<StepControls> expected, IEnumerable<StepControls> actual, double tolerance)
    {
        static IEnumerable<double> Values(StepControls step) => [.. step.FlowKgS, .. step.ReheatKw, .. step.OutdoorAirFraction];
        Assert.Equal(expected.SelectMany(Values), actual.SelectMany(Values), (a, b) => Math.Abs(a - b) <= tolerance);
    }

    private static Zone Enlarged(Zone zone) => zone with
    {
        AirMassKg = 300 * zone.AirMassKg,
        HeatCapacityKjPerK = 300 * zone.HeatCapacityKjPerK,
        EnvelopeResistanceKPerKw = zone.EnvelopeResistanceKPerKw / 300,
        MaxFlowKgS = 300 * zone.MaxFlowKgS,
        MaxReheatKw = 300 * zone.MaxReheatKw,
    };

    private static RandomDay WithSites(RandomDay day, Func<SiteConditions, SiteConditions> change) =>
        day with { Steps = [.. day.Steps.Select(step => step with { Site = change(step.Site) })] };

    private static RandomDay WithZones(RandomDay day, Func<Zone, Zone> change) =>
        day with { Building = day.Building with { Zones = [.. day.Building.Zones.Select(change)] } };

    private static RandomDay WithAhus(RandomDay day, Func<Ahu, Ahu> change) =>
        day with { Building = day.Building with { Ahus = [.. day.Building.Ahus.Select(change)] } };
}
