using NodaTime;

namespace HvacCloud.Control.Samples.Testbed;

/// <summary>Conduction through layers, by finite differences.</summary>
/// <param name="kjPerM2K">Each layer's capacity, from the room outwards.</param>
/// <param name="m2KPerW">The resistances before, between and behind the layers.</param>
internal sealed class Construction(double areaM2, double[] kjPerM2K, double[] m2KPerW, double startC)
{
    private readonly double[] tempC = [.. kjPerM2K.Select(_ => startC)];

    /// <param name="radiantKw">What falls on the first layer.</param>
    /// <returns>The heat that it gives to the air on each side.</returns>
    public (double FrontKw, double BackKw) Step(double frontC, double backC, double radiantKw)
    {
        double Kw(int joint, double fromC, double toC) => areaM2 * (fromC - toC) / m2KPerW[joint] / 1000;

        var frontKw = Kw(0, tempC[0], frontC);
        var inKw = radiantKw - frontKw;
        for (var layer = 0; layer < tempC.Length; layer++)
        {
            var outKw = Kw(layer + 1, tempC[layer], layer + 1 < tempC.Length ? tempC[layer + 1] : backC);
            tempC[layer] += TestbedOffice.StepSeconds * (inKw - outKw) / (areaM2 * kjPerM2K[layer]);
            inKw = outKw;
        }

        return (frontKw, inKw);
    }
}

/// <summary>What a room is given for one step.</summary>
/// <param name="HeatKw">From its reheat coil and through its partitions.</param>
internal readonly record struct RoomSupply(double FlowKgS, AirState Air, double HeatKw);

/// <summary>A room as it was built, which is not quite as it was drawn, and the people in it.</summary>
internal sealed class Room
{
    private const double StartC = 22;
    private const double CeilingM = 2.7;
    private const double GlazedShare = 0.4;
    private const double GlassKwPerM2K = 1.8e-3;
    private const double GlassSolarShare = 0.38;

    /// <summary>People draw the blinds above this, and those keep out half of the rest.</summary>
    private const double BlindsKwM2 = 0.3;

    /// <summary>What the sun adds to the outer face of the brick: its absorptance over the outer film.</summary>
    private const double SolAirKPerKwM2 = 30;

    private const double RadiantShare = 0.5;
    private const double PersonKw = 0.08;
    private const double PersonCo2M3PerS = 4.5e-6;
    private const double PersonWaterKgS = 1.5e-5;

    /// <summary>Ducts and ceiling tiles follow the air at once, and paper and fabric hold water for it.</summary>
    private const double HeatOverAir = 2.5, WaterOverAir = 5;

    private readonly OfficeRoom plan;
    private readonly Noise noise;
    private readonly Construction furniture, slab;
    private readonly Construction? wall;
    private readonly double airKg, facadeM2, lightsAndPlugsKw;

    public Room(OfficeRoom plan, Noise noise)
    {
        (this.plan, this.noise, facadeM2) = (plan, noise, plan.FacadeM2);
        airKg = MoistAir.KgPerM3 * CeilingM * plan.AreaM2;
        lightsAndPlugsKw = plan.AreaM2 * noise[0].Between(0.009, 0.015);
        furniture = new(plan.AreaM2, [noise[1].Between(12, 22)], [0.16, double.PositiveInfinity], StartC);

        // Carpet, 150 mm of concrete in three layers, and a suspended ceiling over a room like this one.
        slab = new(plan.AreaM2, [100, 100, 100], [0.28, 0.03, 0.03, 0.55], StartC);

        // Plasterboard, mineral wool, and brick in two layers.
        wall = facadeM2 > 0 ? new((1 - GlazedShare) * facadeM2, [11, 75, 75], [0.15, 2.1, 0.07, 0.08], StartC) : null;
    }

    public double TempC { get; private set; } = StartC;

    public double Co2Ppm { get; private set; } = Weather.Co2Ppm;

    public double Water { get; private set; } = 0.008;

    public double ElectricKw { get; private set; }

    public double People { get; private set; }

    public void Step(LocalDateTime time, bool isOpen, in Weather weather, in RoomSupply supply)
    {
        var people = People = isOpen ? PeopleAt(time) : 0;
        ElectricKw = lightsAndPlugsKw * (0.2 + 0.8 * Math.Sqrt(people / plan.Seats));
        var innerKw = ElectricKw + PersonKw * people;
        var wallKwM2 = plan.FacingDegrees is { } facing ? weather.OnWallKwM2(facing) : 0;
        var sunKw = GlazedShare * facadeM2 * GlassSolarShare * (wallKwM2 + Math.Min(wallKwM2, BlindsKwM2)) / 2;
        var radiantKw = RadiantShare * innerKw + sunKw;

        // The stack effect draws air through the facade, and a running fan's pressure keeps most of it out.
        var leakKgS = (facadeM2 + 0.02 * plan.AreaM2) * 1e-4 * Math.Sqrt(2 + Math.Abs(TempC - weather.TempC))
            * (supply.FlowKgS > 0 ? 0.3 : 1);
        var (floorKw, ceilingKw) = slab.Step(TempC, TempC, 0.35 * radiantKw);
        var netKw = supply.HeatKw + (1 - RadiantShare) * innerKw + floorKw + ceilingKw
            + furniture.Step(TempC, TempC, 0.65 * radiantKw).FrontKw
            + (wall?.Step(TempC, weather.TempC + SolAirKPerKwM2 * wallKwM2, 0).FrontKw ?? 0)
            + (GlazedShare * facadeM2 * GlassKwPerM2K + MoistAir.KjPerKgK * leakKgS) * (weather.TempC - TempC)
            + MoistAir.KjPerKgK * supply.FlowKgS * (supply.Air.TempC - TempC);

        var perKg = TestbedOffice.StepSeconds / airKg;
        TempC += perKg * netKw / (HeatOverAir * MoistAir.KjPerKgK);
        Co2Ppm += perKg * (1e6 * MoistAir.KgPerM3 * PersonCo2M3PerS * people
            + supply.FlowKgS * (supply.Air.Co2Ppm - Co2Ppm) + leakKgS * (Weather.Co2Ppm - Co2Ppm));
        Water += perKg / WaterOverAir
            * (PersonWaterKgS * people + supply.FlowKgS * (supply.Air.Water - Water) + leakKgS * (weather.Water - Water));
    }

    /// <summary>Each day has its own turnout and hours, and Fridays are quiet. Meetings are booked at random.</summary>
    private double PeopleAt(LocalDateTime time)
    {
        var (today, hour) = (noise[time.Date.ToDateOnly().DayNumber], SampleTables.HourOf(time));
        var seats = plan.Seats * (time.DayOfWeek == IsoDayOfWeek.Friday ? 0.7 : 1);
        if (plan.IsMeetingRoom)
            return time.Hour is >= 9 and < 17 and not 12 ? Math.Max(0, seats * today[time.Hour].Between(-0.7, 0.9)) : 0;

        var attendance = new Attendance(today[0].Between(8, 9), today[1].Between(16.5, 18), today[2].Between(0.2, 0.5));
        return seats * today[3].Between(0.6, 0.95) * attendance.ShareAt(hour);
    }
}
