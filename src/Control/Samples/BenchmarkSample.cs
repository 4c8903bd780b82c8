using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Samples;

/// <summary>
/// The building of the paper's section V. Its table of parameters, the band, the first temperatures and the rule for the
/// walls are the paper's. It gives no room size, AHU capacity, damper range, loads, weather or prices: those are ours.
/// </summary>
internal static class BenchmarkSample
{
    private const double BoxFlowKgS = 0.5;
    private const double WallResistanceKPerKw = 14;
    private const int MostNeighbours = 4;
    private const double PersonAndDeskKw = 0.21;

    private static readonly double[] FirstTempsC = [29, 30, 31, 30, 29];

    public static BuildingFolder Create(int zoneCount, Random random, BenchmarkOptions options)
    {
        var model = new Building
        {
            Ahus = [CreateAhu(zoneCount, options)],
            Zones = [.. Enumerable.Range(1, zoneCount).Select(CreateZone)],
            Walls = CreateWalls(zoneCount, random),
            HorizonSteps = options.HorizonSteps,
            Dynamics = options.Dynamics,
            Co2GramsPerPersonHour = 40,
        };
        var config = new BuildingConfig(options.Id ?? $"benchmark-{zoneCount}", Climate.Tropical.TimeZone, model);
        var teams = model.Zones.Select(_ => new Team(random.Between(7, 12), random.Between(0.55, 0.95), Attendance.Draw(random)))
            .ToArray();

        var tables = new SampleTables(config, Climate.Tropical, options);
        return new BuildingFolder(config, new BuildingTables(
            tables.Site(withHumidity: false, time => PricePerKwh(time)),
            tables.Zones((zone, time) => teams[zone].Load(time, options.Crowding, random)),
            tables.FirstMeasurements(zone => FirstTempsC[zone % FirstTempsC.Length], co2Ppm: 430),
            Ahus: []));
    }

    private static Ahu CreateAhu(int zoneCount, BenchmarkOptions options) => new()
    {
        SupplyTempC = 15,
        MaxFlowKgS = Math.Round(options.Capacity * BoxFlowKgS * zoneCount, 3),
        MinOutdoorAirFraction = 0.1,
        MaxOutdoorAirFraction = 1,
        FanKwPerKgS2 = options.FanKwPerKgS2,
        CoolingCop = 1,
    };

    private static Zone CreateZone(int number) => new()
    {
        Id = $"zone-{number}",
        FloorAreaM2 = 375,
        AirMassKg = 1440,
        HeatCapacityKjPerK = 1500,
        EnvelopeResistanceKPerKw = 50,
        MinFlowKgS = 0,
        MaxFlowKgS = BoxFlowKgS,
        MinTempC = 24,
        MaxTempC = 26,
        MaxCo2Ppm = 800,
    };

    /// <summary>A ring, as the five zones form. A larger one gets random walls across it, up to four for a zone.</summary>
    private static List<Wall> CreateWalls(int zoneCount, Random random)
    {
        var ring = Enumerable.Range(0, zoneCount > 2 ? zoneCount : zoneCount - 1);
        List<Wall> walls = [.. ring.Select(zone => new Wall(zone, (zone + 1) % zoneCount, WallResistanceKPerKw))];
        if (zoneCount <= FirstTempsC.Length)
            return walls;

        var neighbours = Enumerable.Repeat(2, zoneCount).ToArray();
        var reach = (int)Math.Sqrt(zoneCount);
        for (var zone = 0; zone < zoneCount; zone++)
        {
            var other = zone + random.Next(2, reach + 2);
            if (other >= zoneCount || neighbours[zone] == MostNeighbours || neighbours[other] == MostNeighbours)
                continue;
            walls.Add(new Wall(zone, other, WallResistanceKPerKw));
            neighbours[zone]++;
            neighbours[other]++;
        }

        return walls;
    }

    private static double PricePerKwh(LocalDateTime time) => time.Hour switch
    {
        >= 11 and < 17 => 0.26,
        >= 7 and < 22 => 0.19,
        _ => 0.13,
    };

    private sealed record Team(double People, double BaseGainKw, Attendance Attendance)
    {
        public (double Occupants, double GainKw) Load(LocalDateTime time, double crowding, Random random)
        {
            var present = People * Attendance.ShareAt(SampleTables.HourOf(time)) * random.Between(0.88, 1.05);
            return (Math.Round(crowding * present), BaseGainKw + PersonAndDeskKw * Math.Round(present));
        }
    }
}
