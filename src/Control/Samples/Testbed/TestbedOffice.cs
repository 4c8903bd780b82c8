using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Samples.Testbed;

/// <summary>How far the rooms have truly been from what they should be, summed over time, as a mean over the rooms.</summary>
/// <param name="HumidHours">Open, and above 65 % relative humidity.</param>
/// <param name="OutdoorAirShortHours">Open, each by the missing share of the outdoor air that its floor and people need.</param>
internal readonly record struct Misses(double DiscomfortKh, double Co2ExcessPpmh, double HumidHours, double OutdoorAirShortHours);

/// <summary>
/// An office that is not the controller's model, run a minute at a time. Like a real one it takes only setpoints, and shows only
/// what its sensors and meters read.
/// </summary>
internal sealed class TestbedOffice
{
    public const double StepSeconds = 60;

    private const double MostRhPct = 65;

    /// <summary>Lifts, servers and outside lights, which are on the meter and in no room.</summary>
    private const double CommonKwPerM2 = 0.004;

    /// <summary>The share of the way to the air's temperature that a sensor on the wall goes in a step.</summary>
    private const double SensorShare = 0.25;

    private static readonly Duration ForecastPeriod = Duration.FromHours(3);
    private static readonly Duration ForecastReach = Duration.FromHours(48);

    private readonly Noise weatherNoise, sensorNoise, loadNoise;
    private readonly Room[] rooms;
    private readonly Box[] boxes;
    private readonly BoxSetpoints[] boxSetpoints;
    private readonly AirHandler airHandler;
    private readonly OwnControls ownControls;
    private readonly double[] sensedC, partitionKwPerK;
    private readonly double floorAreaM2;
    private double supplyC;

    /// <param name="config">Its drawings, from <see cref="TestbedSample.Drawings"/>.</param>
    public TestbedOffice(BuildingConfig config, int seed, Instant start)
    {
        var (model, noise) = (config.Model, new Noise((ulong)seed));
        (Config, Time, weatherNoise, sensorNoise, loadNoise) = (config, start, noise[0], noise[1], noise[2]);
        rooms = [.. model.Zones.Select((zone, i) => new Room(OfficeRoom.At(i) with { AreaM2 = zone.FloorAreaM2 }, noise[3][i]))];
        partitionKwPerK = [.. model.Walls.Select((wall, i) => noise[4][i].Between(0.7, 1.6) / wall.ResistanceKPerKw)];
        (boxes, boxSetpoints) = ([.. model.Zones.Select(zone => new Box(zone))], new BoxSetpoints[rooms.Length]);
        (airHandler, ownControls) = (new(model.Ahus[0]), new(config));
        (sensedC, floorAreaM2) = ([.. rooms.Select(room => room.TempC)], model.Zones.Sum(zone => zone.FloorAreaM2));
    }

    public BuildingConfig Config { get; }

    public Instant Time { get; private set; }

    /// <summary>Since it was last set.</summary>
    public Misses Misses { get; set; }

    /// <summary>What the rooms' sensors read now. Each has an offset of its own, and noise.</summary>
    public Row[] Sense() =>
    [
        .. Config.Model.Zones.Select((zone, i) =>
        {
            var now = sensorNoise[i][Time.ToUnixTimeSeconds()];
            var (tempC, co2Ppm) = (sensedC[i] + now[0].Between(-0.08, 0.08), SensedPpm(i) + now[1].Between(-20, 20));
            return MeasurementTable.Schema.RowOf(Time, zone.Id, Math.Round(tempC, 2), Math.Round(co2Ppm));
        }),
    ];

    /// <summary>The coming weather, the more wrong the further ahead.</summary>
    public Row[] Forecast() =>
    [
        .. Enumerable.Range(0, (int)(ForecastReach / Config.Step)).Select(step => WeatherRow(
            Slots.Of(Time, Config.Step) + Config.Step * step, Math.Min(1, 0.25 + step * Config.Step.TotalDays))),
    ];

    /// <summary>Runs under some setpoints or, where there are none to follow, under its own controls.</summary>
    /// <returns>
    /// What a gateway would then send: the states at the start, the means since, the weather as it was once a slot has ended, and
    /// now and then a new forecast.
    /// </returns>
    public BuildingTables Run(Setpoints? setpoints, int minutes)
    {
        var (start, zones, followed) = (Time, Sense(), setpoints is { Release: false } ? setpoints : null);
        var (flowKgS, reheatKw) = (new double[rooms.Length], new double[rooms.Length]);
        var (ahu, meters) = (new double[4], new double[3]);
        for (var minute = 0; minute < minutes; minute++)
            Step(followed, new(flowKgS, reheatKw, ahu, meters, 1.0 / minutes));

        foreach (var (i, row) in zones.Index())
        {
            row.Values[MeasurementTable.FlowKgS.Index] = Math.Round(flowKgS[i] * sensorNoise[i][0].Between(0.93, 1.07), 3);
            row.Values[MeasurementTable.ReheatKw.Index] = Math.Round(reheatKw[i], 2);
        }

        Row[] site =
        [
            .. Time == Slots.Of(Time, Config.Step) ? [WeatherRow(Time - Config.Step, error: 0)] : Array.Empty<Row>(),
            .. Time == Slots.Of(Time, ForecastPeriod) ? Forecast() : [],
        ];
        var ahuRow = AhuTable.Schema.RowOf(
            start, Config.Model.Ahus[0].Id, Math.Round(ahu[0], 3), ahu[2] > 0 ? Math.Round(ahu[1] / ahu[2], 2) : null,
            ahu[2] > 0 ? 1 : 0, Math.Round(ahu[3], 2));
        var meterRow = MeterTable.Schema.RowOf(
            start, "", [.. meters.Select(kw => (double?)Math.Round(kw, 2)), followed is null ? 0 : 1]);
        return new(site, [], zones, [ahuRow]) { Meters = [meterRow] };
    }

    private void Step(Setpoints? followed, Means means)
    {
        var (local, weather) = (Time.InZone(Config.TimeZone).LocalDateTime, Weather.At(Time, weatherNoise));
        var (isOpen, asked) = (Config.Schedule!.IsOccupied(local), Command(followed, local, weather.TempC));
        foreach (var (i, box) in boxes.Index())
            box.Step(boxSetpoints[i], asked.FanOn, isOpen, sensedC[i], SensedPpm(i), supplyC);

        // A fan at its limit starves every box alike.
        var askedKgS = boxes.Sum(box => box.FlowKgS);
        var given = Math.Min(1, Config.Model.Ahus[0].MaxFlowKgS / Math.Max(askedKgS, 1e-9));
        var air = airHandler.Step(asked, given * askedKgS, ReturnAir(askedKgS), weather, boxes.Max(box => box.Co2Demand));
        var (partitionsKw, boilerKw) = (PartitionsKw(), air.HeatingKw);
        supplyC = air.Supply.TempC;
        foreach (var (i, room) in rooms.Index())
        {
            var flowKgS = given * boxes[i].FlowKgS;
            var reheatKw = boxes[i].ReheatKw(flowKgS, supplyC);
            room.Step(local, isOpen, weather, new(flowKgS, air.Supply, reheatKw + partitionsKw[i]));
            sensedC[i] += SensorShare * (room.TempC + sensorNoise[i][1].Between(-0.15, 0.15) - sensedC[i]);
            means.FlowKgS[i] += means.Weight * flowKgS;
            means.ReheatKw[i] += means.Weight * reheatKw;
            boilerKw += reheatKw;
            CountMisses(i, isOpen);
        }

        if (isOpen)
            CountShortfall(air.OutdoorAirFraction * given * askedKgS);

        var busy = (isOpen ? 1.3 : 1) + 0.25 * loadNoise.Smooth(Time.ToUnixTimeSeconds() / 1500.0);
        var (hvacKw, on) = (air.FanKw + air.ChillerKw, asked.FanOn ? 1 : 0);
        var buildingKw = hvacKw + rooms.Sum(room => room.ElectricKw) + busy * CommonKwPerM2 * floorAreaM2;
        means.Add(means.Ahu, air.OutdoorAirFraction, on * supplyC, on, air.FanKw);
        means.Add(means.Meters, buildingKw, hvacKw, airHandler.GasKw(boilerKw));
        Time += Duration.FromSeconds(StepSeconds);
    }

    private AirHandlerSetpoints Command(Setpoints? followed, LocalDateTime local, double outdoorC)
    {
        if (followed is not { Ahus: [var ahu], Zones: { } zones })
            return ownControls.Step(local, outdoorC, sensedC, boxSetpoints);

        foreach (var (i, zone) in zones.Index())
        {
            var co2Ppm = zone.Co2SetpointPpm ?? Config.Model.Zones[i].MaxCo2Ppm;
            boxSetpoints[i] = new(zone.HeatingSetpointC, zone.CoolingSetpointC, zone.MinFlowKgS, co2Ppm);
        }

        return new(ahu.FanOn, ahu.SupplyTempC, ahu.MinOutdoorAirKgS);
    }

    private AirState ReturnAir(double totalKgS)
    {
        AirState mixed = default;
        foreach (var (room, box) in rooms.Zip(boxes))
        {
            var share = totalKgS > 1e-9 ? box.FlowKgS / totalKgS : 1.0 / rooms.Length;
            mixed = new(mixed.TempC + share * room.TempC, mixed.Water + share * room.Water, mixed.Co2Ppm + share * room.Co2Ppm);
        }

        return mixed;
    }

    private double[] PartitionsKw()
    {
        var gainsKw = new double[rooms.Length];
        foreach (var (i, (a, b, _)) in Config.Model.Walls.Index())
        {
            var kw = partitionKwPerK[i] * (rooms[b].TempC - rooms[a].TempC);
            (gainsKw[a], gainsKw[b]) = (gainsKw[a] + kw, gainsKw[b] - kw);
        }

        return gainsKw;
    }

    private void CountMisses(int index, bool isOpen)
    {
        var (room, zone, schedule) = (rooms[index], Config.Model.Zones[index], Config.Schedule!);
        var (minC, maxC) = isOpen ? (zone.MinTempC, zone.MaxTempC) : (schedule.UnoccupiedMinTempC, schedule.UnoccupiedMaxTempC);
        var hours = StepSeconds / NodaConstants.SecondsPerHour / rooms.Length;
        Misses = new(
            Misses.DiscomfortKh + hours * Math.Abs(room.TempC - Math.Clamp(room.TempC, minC, maxC)),
            Misses.Co2ExcessPpmh + (isOpen ? hours * Math.Max(0, room.Co2Ppm - zone.MaxCo2Ppm) : 0),
            Misses.HumidHours + (isOpen && MoistAir.RhPct(room.TempC, room.Water) > MostRhPct ? hours : 0),
            Misses.OutdoorAirShortHours);
    }

    private void CountShortfall(double outdoorAirKgS)
    {
        var neededKgS = Config.Model.Zones.Zip(rooms, (zone, room) => zone.OutdoorAirNeededKgS(room.People)).Sum();
        if (outdoorAirKgS >= neededKgS)
            return;

        var hours = (1 - outdoorAirKgS / neededKgS) * StepSeconds / NodaConstants.SecondsPerHour;
        Misses = Misses with { OutdoorAirShortHours = Misses.OutdoorAirShortHours + hours };
    }

    private double SensedPpm(int index) => rooms[index].Co2Ppm + sensorNoise[index][2].Between(-25, 25);

    private Row WeatherRow(Instant start, double error)
    {
        var weather = Weather.At(start + Config.Step / 2, weatherNoise, error);
        var rhPct = MoistAir.RhPct(weather.TempC, weather.Water);
        var row = SiteTable.Schema.RowOf(start, "", Math.Round(weather.TempC, 1), Math.Round(rhPct));
        row.Values[SiteTable.SolarWM2.Index] = Math.Round(1000 * weather.HorizontalKwM2);
        return row;
    }

    /// <summary>An interval's means as they add up. The AHU's and the meters' are in their tables' order.</summary>
    private readonly record struct Means(double[] FlowKgS, double[] ReheatKw, double[] Ahu, double[] Meters, double Weight)
    {
        public void Add(double[] sums, params ReadOnlySpan<double> values)
        {
            for (var i = 0; i < values.Length; i++)
                sums[i] += Weight * values[i];
        }
    }
}
