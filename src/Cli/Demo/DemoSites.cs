using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Cli.Demo;

/// <summary>The demo's buildings. They lie around the world, so that one of them is at work whenever someone looks.</summary>
internal static class DemoSites
{
    /// <summary>How long their weather and loads last. After that, their forecasts run out.</summary>
    private const int Days = 45;

    /// <summary>The buildings as they were some time before a slot.</summary>
    public static DemoSite[] Before(Instant slot, Duration history, Duration trial)
    {
        var office = new OfficeOptions { Start = slot - history, Days = Days, OpenEveryDay = true };
        var benchmark = new BenchmarkOptions { Start = slot - history, Days = Days, Dynamics = Dynamics.Continuous };

        var singapore = SampleBuildings.Office(
            12, seed: 1, office with { Id = "demo-singapore", Climate = Climate.Tropical, Start = office.Start - trial });
        var madrid = SampleBuildings.Office(
            6, seed: 2, office with { Id = "demo-madrid", Climate = Climate.Summer, TwoAhus = true });
        var berlin = SampleBuildings.Office(6, seed: 3, office with { Id = "demo-berlin", Climate = Climate.Cool });
        var houston = SampleBuildings.Office(6, seed: 4, office with { Id = "demo-houston", Climate = Climate.HotHumid });
        var crowded = SampleBuildings.Benchmark(5, seed: 5, benchmark with { Id = "demo-crowded", Crowding = 2 });
        return
        [
            new(In(ControlMode.Live, Equipped(singapore)), trialEnd: office.Start, Unlike),
            new(In(ControlMode.Live, Equipped(madrid))),
            new(In(ControlMode.Shadow, KeptWarm(berlin))),
            new(In(ControlMode.Live, houston with { Config = houston.Config with { Units = UnitSystem.Us } }))
            {
                DeadSensor = (houston.Config.Model.Zones[1].Id, slot - Duration.FromHours(2)),
            },
            new(In(ControlMode.Live, crowded)),
        ];
    }

    /// <summary>Heavier and leakier than it is described, which leaves something to learn.</summary>
    private static Zone Unlike(Zone zone) => zone with
    {
        HeatCapacityKjPerK = 1.3 * zone.HeatCapacityKjPerK,
        EnvelopeResistanceKPerKw = 0.7 * zone.EnvelopeResistanceKPerKw,
    };

    /// <summary>With fans that plans may stop, a supply temperature that they may raise, and a demand charge.</summary>
    private static BuildingFolder Equipped(BuildingFolder folder) => folder with
    {
        Config = folder.Config with
        {
            Model = folder.Config.Model with
            {
                Ahus =
                [
                    .. folder.Config.Model.Ahus.Select(
                        ahu => ahu with { MaxSupplyTempC = 18, MinFlowKgS = Math.Round(0.1 * ahu.MaxFlowKgS, 2) }),
                ],
            },
            Tariff = folder.Config.Tariff! with { DemandCharges = [new(PricePerKw: 12, [])] },
        },
    };

    /// <summary>By the minute, its own controls look too little ahead to warm it from a deep setback before it opens.</summary>
    private static BuildingFolder KeptWarm(BuildingFolder folder) => folder with
    {
        Config = folder.Config with { Schedule = folder.Config.Schedule! with { UnoccupiedMinTempC = 20.5 } },
    };

    private static BuildingFolder In(ControlMode mode, BuildingFolder folder) =>
        folder with { Config = folder.Config with { Control = folder.Config.Control with { Mode = mode } } };
}
