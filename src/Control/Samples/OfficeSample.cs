using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Samples;

/// <summary>An office of like storeys. Its band comes from its schedule, and its prices from its tariff.</summary>
internal sealed class OfficeSample
{
    private const double AhuShareOfBoxes = 0.85;
    private const double FanKwPerKgSAtFullFlow = 1.3;
    private const double PartitionKwPerM2FloorK = 1.4e-3;

    private static readonly IsoDayOfWeek[] Week = [.. Enumerable.Range(1, 7).Select(day => (IsoDayOfWeek)day)];

    private readonly Random random;
    private readonly OfficeOptions options;
    private readonly (OfficeRoom Room, Attendance Attendance)[] rooms;
    private readonly Schedule schedule;

    private OfficeSample(int zoneCount, Random random, OfficeOptions options)
    {
        this.random = random;
        this.options = options;
        rooms = [.. Enumerable.Range(0, zoneCount).Select(zone => (DrawRoom(zone), Attendance.Draw(random)))];
        schedule = new Schedule([Hours(OpenDays, 7, 19)], Holidays: [], 16, 28);
    }

    private static int RoomsPerStorey => OfficeRoom.Storey.Count;

    private IsoDayOfWeek[] OpenDays => options.OpenEveryDay ? Week : Week[..5];

    public static BuildingFolder Create(int zoneCount, Random random, OfficeOptions options) =>
        new OfficeSample(zoneCount, random, options).Create();

    private BuildingFolder Create()
    {
        var config = new BuildingConfig(options.Id ?? SampleBuildings.HotOfficeName, options.Climate.TimeZone, CreateModel())
        {
            Schedule = schedule,
            Tariff = CreateTariff(),
            Control = new ControlSettings { Controller = ControllerCatalog.Joint },
        };
        var midnightC = options.Climate.MeanTempC < 15 ? 20 : 25;
        var tables = new SampleTables(config, options.Climate, options);
        return new BuildingFolder(config, new BuildingTables(
            tables.Site(withHumidity: true, _ => null),
            tables.Zones(Load),
            tables.FirstMeasurements(_ => midnightC + random.Between(-0.5, 0.5), co2Ppm: 480),
            Ahus: []));
    }

    private OfficeRoom DrawRoom(int zone)
    {
        var room = OfficeRoom.At(zone);
        return room with { AreaM2 = Math.Round(room.AreaM2 * random.Between(0.85, 1.15)) };
    }

    private Building CreateModel()
    {
        var twoAhus = options.TwoAhus && rooms.Length > 1;
        Zone[] zones =
        [
            .. rooms.Select((each, zone) => each.Room.ToZone(
                $"{zone / RoomsPerStorey + 1}-{each.Room.Name}",
                ahu: twoAhus && each.Room.FacingDegrees is not null ? 1 : 0,
                kjPerM2K: random.Between(24, 36))),
        ];
        string[] ahuIds = twoAhus ? ["inner", "perimeter"] : [Ahu.DefaultId];
        return new Building
        {
            Ahus = [.. ahuIds.Select((id, ahu) => CreateAhu(id, zones.Where(zone => zone.Ahu == ahu)))],
            Zones = zones,
            Walls = [.. Enumerable.Range(0, zones.Length).Where(zone => zone % RoomsPerStorey > 0).Select(WallToCore)],
            HorizonSteps = options.HorizonSteps,
        };
    }

    private Wall WallToCore(int zone) =>
        new(zone - zone % RoomsPerStorey, zone, Math.Round(1 / (PartitionKwPerM2FloorK * rooms[zone].Room.AreaM2), 1));

    private static Ahu CreateAhu(string id, IEnumerable<Zone> zones)
    {
        var flowKgS = Math.Round(AhuShareOfBoxes * zones.Sum(zone => zone.MaxFlowKgS), 2);
        return new Ahu
        {
            Id = id,
            SupplyTempC = 13,
            MaxFlowKgS = flowKgS,
            MinOutdoorAirFraction = 0.05,
            MaxOutdoorAirFraction = 1,
            FanKwPerKgS2 = Math.Round(FanKwPerKgSAtFullFlow / flowKgS, 5),
            CoolingCop = 3.2,
            HeatingCop = 2.8,
        };
    }

    private Tariff CreateTariff() => new(
        options.Climate.TimeZoneId.StartsWith("Europe", StringComparison.Ordinal) ? "EUR" : "USD",
        PricePerKwh: 0.10,
        [new(new(Months: null, Hours(OpenDays, 14, 19)), 0.24), new(new(Months: null, Hours(OpenDays, 7, 22)), 0.15)]);

    private static WeeklyPeriod Hours(IsoDayOfWeek[] days, int from, int to) => new(days, new(from, 0), new(to, 0));

    private (double Occupants, double GainKw) Load(int zone, LocalDateTime time)
    {
        var (room, attendance) = rooms[zone];
        var hour = SampleTables.HourOf(time);
        var share = !schedule.IsOccupied(time) ? 0
            : !room.IsMeetingRoom ? attendance.ShareAt(hour) * random.Between(0.75, 0.95)
            : hour is >= 9.5 and < 11.5 or >= 14 and < 15.5 ? random.Between(0.6, 0.9)
            : 0;
        var occupants = Math.Round(share * room.Seats);
        var sunKwPerM2 = room.FacingDegrees is { } facing ? options.Climate.SunOnWallKwPerM2(hour, facing) : 0;
        return (occupants, room.GainKw(occupants, sunKwPerM2));
    }
}
