using HvacCloud.Solver.Model;

namespace HvacCloud.Testing;

/// <summary>A building, its first state, and a day and a horizon of conditions from midnight.</summary>
internal sealed record RandomDay(Building Building, BuildingState Start, StepConditions[] Steps)
{
    /// <summary>The price of the day's peak, and that of its afternoon's; null for a building of the paper's kind.</summary>
    public (double Flat, double Afternoon)? PricePerKw { get; init; }

    public static bool IsAfternoon(int step) => step % 48 is >= 22 and < 36;

    /// <param name="past">What came before, but for its peaks.</param>
    /// <param name="peakKw">The two peaks so far.</param>
    public Problem ProblemAt(
        int epoch, BuildingState state, ProblemContext past = null, (double Flat, double Afternoon) peakKw = default)
    {
        var steps = Steps[epoch..(epoch + Building.HorizonSteps)];
        return new(Building, state, steps, PricePerKw is not var (flat, afternoon) ? null : (past ?? new()) with
        {
            Outlook = [],
            StepOfDay = epoch % 48,
            PeakCharges =
            [
                new(flat, [.. steps.Select(step => (double?)(peakKw.Flat - step.Site.OtherKw))]),
                new(flat / 20, [.. steps.Select(step => (double?)(0.9 * peakKw.Flat - step.Site.OtherKw))]) { IsHourly = true },
                new(afternoon, [.. steps.Select((step, k) =>
                    IsAfternoon(epoch + k) ? peakKw.Afternoon - step.Site.OtherKw : (double?)null)]),
            ],
        });
    }

    /// <summary>The problem of an epoch, from the day's first state.</summary>
    public Problem ProblemAt(int epoch) => ProblemAt(epoch, Start);
}

/// <summary>Seeded buildings of every kind that the model allows, with their weather, loads and prices.</summary>
internal sealed class RandomBuildings
{
    private readonly Random random;

    private RandomBuildings(int seed) => random = new Random(seed);

    public static RandomDay Make(int seed, int zones = 5, int ahus = 1, int horizon = 10) =>
        new RandomBuildings(seed).MakeDay(zones, ahus, horizon);

    /// <summary>
    /// With all that real ones add to the paper's: mass, a planned supply, fans that stop, curves, gas and demand charges.
    /// </summary>
    public static RandomDay MakeDetailed(int seed, int zones = 5, int ahus = 1, int horizon = 48)
    {
        var source = new RandomBuildings(seed);
        return source.Detail(source.MakeDay(zones, ahus, horizon, mayBeEuler: false));
    }

    private RandomDay Detail(RandomDay day)
    {
        var (price, areaM2) = (day.Steps[0].Site.PricePerKwh, day.Building.Zones.Sum(zone => zone.FloorAreaM2));
        var (gasPrice, otherKw) = (price * Between(0.2, 0.6), areaM2 * Between(0.005, 0.02));
        return day with
        {
            Building = day.Building with
            {
                Zones = [.. day.Building.Zones.Select(Detail)],
                Ahus = [.. day.Building.Ahus.Select(Detail)],
            },
            Steps =
            [
                .. day.Steps.Select(step => step with
                {
                    Site = step.Site with
                    {
                        GasPricePerKwh = gasPrice,
                        OtherKw = otherKw * (step.Zones[0].Occupants > 0 ? 1 : 0.3),
                    },
                }),
            ],
            PricePerKw = (price * Math.Pow(10, Between(0.5, 2.3)), price * Math.Pow(10, Between(0.5, 2.3))),
        };
    }

    private Zone Detail(Zone zone) => zone with
    {
        FastMass = new(zone.FloorAreaM2 * Between(0.002, 0.007), Between(1, 3)),
        SlowMass = new(zone.FloorAreaM2 * Between(0.001, 0.005), Between(6, 20)),
        MinFlowKgS = zone.MaxFlowKgS * Between(0.05, 0.2),
        UnoccupiedMinFlowKgS = 0,
        MaxHeatingFlowKgS = zone.MaxFlowKgS * Between(0.5, 1),
        MaxReheatKw = zone.MaxFlowKgS * Between(12, 22),
    };

    private Ahu Detail(Ahu ahu)
    {
        var (fullKw, burnsGas) = (ahu.FanKwPerKgS2 * ahu.MaxFlowKgS * ahu.MaxFlowKgS, Chance(0.6));
        return ahu with
        {
            MaxSupplyTempC = ahu.SupplyTempC + Between(3, 8),
            MinFlowKgS = ahu.MaxFlowKgS * Between(0.1, 0.25),
            MinMixedAirC = Chance(0.5) ? Between(4, 8) : null,
            HeatingFuel = burnsGas ? Fuel.Gas : Fuel.Electricity,
            HeatingCop = burnsGas ? Between(0.75, 0.95) : ahu.HeatingCop,
            FanCurve = new(
                fullKw * Between(0, 0.05), fullKw * Between(0, 0.3) / ahu.MaxFlowKgS, 0, 0.8 * ahu.FanKwPerKgS2 / ahu.MaxFlowKgS),
            CoolingCurve = new(
                1 / ahu.CoolingCop, Between(0.01, 0.03) / ahu.CoolingCop, Between(0, 0.01) / ahu.MaxFlowKgS, 1, Between(0, 1))
            {
                MoistureCapacity = 5,
            },
        };
    }

    private RandomDay MakeDay(int zoneCount, int ahuCount, int horizon, bool mayBeEuler = true)
    {
        var meanOutdoorC = Between(-2, 31);
        var euler = Chance(0.25) && mayBeEuler;
        var (reheat, floor, minimum) = (meanOutdoorC < 20 || Chance(0.4), Chance(0.5), Chance(0.3));
        Zone[] zones = [.. Enumerable.Range(0, zoneCount).Select(i => MakeZone(i, i % ahuCount, euler, reheat, floor, minimum))];
        var building = new Building
        {
            Zones = zones,
            Ahus =
                [.. Enumerable.Range(0, ahuCount).Select(a => MakeAhu(a, zones.Where(z => z.Ahu == a).Sum(z => z.MaxFlowKgS)))],
            Walls = [.. Enumerable.Range(1, zoneCount - 1).Select(MakeWall)],
            Dynamics = euler ? Dynamics.ForwardEuler : Dynamics.Continuous,
            HorizonSteps = horizon,
        };
        var start = new BuildingState([.. zones.Select(_ => Between(20, 27))], [.. zones.Select(_ => Between(420, 650))]);
        return new RandomDay(building, start, MakeSteps(zones, meanOutdoorC, 48 + horizon));
    }

    private Zone MakeZone(int index, int ahu, bool euler, bool reheat, bool floor, bool minimum)
    {
        var areaM2 = 20 * Math.Pow(25, random.NextDouble());
        var airMassKg = areaM2 * Between(3.2, 4.5);

        // Forward Euler is only meaningful while a step moves less than the zone's air.
        var maxFlowKgS = euler ? airMassKg / 1800 * Between(0.8, 1) : areaM2 * Between(0.004, 0.009);
        return new Zone
        {
            Id = $"z{index + 1}",
            Ahu = ahu,
            FloorAreaM2 = areaM2,
            AirMassKg = airMassKg,
            HeatCapacityKjPerK = Math.Max(euler ? 1500 : 0, areaM2 * Between(15, 35)),
            EnvelopeResistanceKPerKw = Between(700, 3000) / areaM2,
            MinFlowKgS = minimum ? 0.05 * maxFlowKgS : 0,
            MaxFlowKgS = maxFlowKgS,
            MaxReheatKw = reheat ? maxFlowKgS * Between(8, 22) : 0,
            MinTempC = 21,
            MaxTempC = Between(24, 26),
            MaxCo2Ppm = Between(800, 1100),
            OutdoorAirLsPerPerson = floor ? 2.5 : 0,
            OutdoorAirLsPerM2 = floor ? 0.3 : 0,
            DesignOccupants = areaM2 / (euler ? Between(25, 45) : Between(8, 25)),
            OccupiedGainKw = areaM2 * (euler ? Between(0.008, 0.015) : Between(0.012, 0.03)),
        };
    }

    private Wall MakeWall(int zone) => new(zone, random.Next(Math.Max(0, zone - 4), zone), Between(4, 20));

    private Ahu MakeAhu(int index, double boxesKgS) => new()
    {
        Id = $"ahu{index + 1}",
        SupplyTempC = Between(12, 15),
        MaxFlowKgS = Math.Max(0.1, boxesKgS * Between(0.55, 1)),
        MinOutdoorAirFraction = Between(0.05, 0.2),
        MaxOutdoorAirFraction = Chance(0.7) ? 1 : Between(0.6, 0.9),
        FanKwPerKgS2 = Between(0.5, 2) / Math.Max(0.1, boxesKgS),
        CoolingCop = Between(2.5, 5.5),
        HeatingCop = Between(1, 3),
    };

    private StepConditions[] MakeSteps(Zone[] zones, double meanOutdoorC, int count)
    {
        var (swingK, price, peakFactor) = (Between(2, 7), Math.Pow(10, Between(-1.3, 1.5)), Between(1, 3));
        var (humid, setback, noise) = (Chance(0.6), Chance(0.7), Between(0, 0.3));
        var hours = zones.Select(_ => (From: Between(7, 9), To: Between(16, 19))).ToArray();
        return [.. Enumerable.Range(0, count).Select(step =>
        {
            var hour = step / 2.0 % 24;
            var warmth = Math.Cos((hour - 15) / 12 * Math.PI);
            var site = new SiteConditions(
                meanOutdoorC + swingK * warmth,
                humid ? 65 - 15 * warmth : null,
                410,
                price * (hour is >= 11 and < 18 ? peakFactor : 1) * Between(1 - noise, 1 + noise));
            var relaxed = setback && hour + 0.5 is < 7 or > 19;
            return new StepConditions(site, [.. zones.Select((zone, i) =>
                MakeLoads(zone, hour >= hours[i].From && hour < hours[i].To ? Between(0.6, 1) : 0, relaxed))]);
        })];
    }

    private static ZoneConditions MakeLoads(Zone zone, double use, bool relaxed) => new(
        Math.Round(use * zone.DesignOccupants.Value),
        (0.15 + 0.85 * use) * zone.OccupiedGainKw.Value,
        relaxed ? 15 : zone.MinTempC,
        relaxed ? 30 : zone.MaxTempC);

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();

    private bool Chance(double probability) => random.NextDouble() < probability;
}
