namespace HvacCloud.Solver.Model;

/// <summary>How a zone's equations are carried across one step.</summary>
internal enum Dynamics
{
    /// <summary>The differential equations as written.</summary>
    Continuous,

    /// <summary>One explicit step, the paper's form. It diverges once a step moves twice a zone's air mass.</summary>
    ForwardEuler,
}

/// <summary>A building's physics and equipment. Zones and AHUs are known everywhere by their index in these lists.</summary>
internal sealed record Building
{
    public required IReadOnlyList<Ahu> Ahus { get; init; }

    public required IReadOnlyList<Zone> Zones { get; init; }

    public IReadOnlyList<Wall> Walls { get; init; } = [];

    public int StepMinutes { get; init; } = 30;

    public int HorizonSteps { get; init; } = 10;

    public Dynamics Dynamics { get; init; } = Dynamics.Continuous;

    public double Co2GramsPerPersonHour { get; init; } = 31;

    public double StepSeconds => 60.0 * StepMinutes;

    public double StepHours => StepMinutes / 60.0;

    /// <summary>What one person adds to a zone's air, in ppm (by volume) × kg/s.</summary>
    public double Co2PpmKgPerPersonSecond => Co2GramsPerPersonHour / 3.6 * Air.MolarMassOverCo2;
}

internal enum Fuel
{
    Electricity,
    Gas,
}

/// <summary>An air handler: it brings a mix of outdoor and return air to its supply temperature.</summary>
internal sealed record Ahu
{
    public const string DefaultId = "ahu";
    public const double DefaultMinRunMinutes = 60;

    public string Id { get; init; } = DefaultId;

    /// <summary>The design supply temperature, and the coldest that may be planned.</summary>
    public required double SupplyTempC { get; init; }

    /// <summary>The warmest that may be planned; null where the supply temperature is fixed.</summary>
    public double? MaxSupplyTempC { get; init; }

    /// <summary>The least that the fan moves while it runs.</summary>
    public double MinFlowKgS { get; init; }

    public required double MaxFlowKgS { get; init; }

    /// <summary>How long the fan runs, at least, once it has started.</summary>
    public double MinRunMinutes { get; init; } = DefaultMinRunMinutes;

    /// <summary>The coldest that the mix of outdoor and return air may be, so that no coil freezes.</summary>
    public double? MinMixedAirC { get; init; }

    public required double MinOutdoorAirFraction { get; init; }

    public required double MaxOutdoorAirFraction { get; init; }

    public required double FanKwPerKgS2 { get; init; }

    public required double CoolingCop { get; init; }

    /// <summary>With gas, the boiler's efficiency.</summary>
    public double HeatingCop { get; init; } = 1;

    public Fuel HeatingFuel { get; init; }

    /// <summary>Null where reheat takes the heating coil's fuel.</summary>
    public Fuel? ReheatFuel { get; init; }

    /// <summary>Null where reheat is as efficient as the heating coil.</summary>
    public double? ReheatCop { get; init; }

    /// <summary>The measured fan, in place of <see cref="FanKwPerKgS2"/>.</summary>
    public FanCurve? FanCurve { get; init; }

    /// <summary>The measured cooling plant, in place of <see cref="CoolingCop"/>.</summary>
    public CoolingCurve? CoolingCurve { get; init; }

    /// <summary>Whether running the fan costs something by itself, so that stopping it is a decision.</summary>
    public bool CostsToRun() => MinFlowKgS > 0 || FanCurve?.IdleKw > 0;
}

/// <summary>A running fan's power, as a cubic in its flow.</summary>
internal sealed record FanCurve(double IdleKw, double KwPerKgS, double KwPerKgS2, double KwPerKgS3);

/// <summary>
/// The electricity for a cooling load Q: (<paramref name="KwPerKw"/> + <paramref name="KwPerKwK"/> (T_out − 25 °C)) (Q +
/// <paramref name="PartLoadPerKw"/> Q²).
/// </summary>
/// <param name="LatentShare">How much of the outdoor air's moisture above the coil's shows in the load.</param>
/// <param name="FanHeatShare">How much of the fan's power warms the air.</param>
internal sealed record CoolingCurve(
    double KwPerKw, double KwPerKwK, double PartLoadPerKw, double LatentShare, double FanHeatShare)
{
    public const double RatedOutdoorC = 25;

    /// <summary>In cold weather a chiller's lift is held up, so its efficiency stops rising.</summary>
    public const double ColdestOutdoorC = 10;

    /// <summary>
    /// How many times their air's moisture the rooms hold, with what their surfaces absorb; 0 where that is left out.
    /// </summary>
    public double MoistureCapacity { get; init; }

    public double KwPerKwAt(double outdoorC) => KwPerKw + KwPerKwK * (Math.Max(outdoorC, ColdestOutdoorC) - RatedOutdoorC);
}

/// <summary>Floors, walls or furniture that exchange heat with one zone's air, and follow it with a delay.</summary>
internal readonly record struct ThermalMass(double ConductanceKwPerK, double TimeConstantHours);

/// <summary>A room, or a group of rooms, and the VAV box that feeds it.</summary>
internal sealed record Zone
{
    public const int MassCount = 2;

    public required string Id { get; init; }

    /// <summary>The index of the AHU that feeds the zone.</summary>
    public int Ahu { get; init; }

    public required double FloorAreaM2 { get; init; }

    public required double AirMassKg { get; init; }

    public required double HeatCapacityKjPerK { get; init; }

    public required double EnvelopeResistanceKPerKw { get; init; }

    /// <summary>Besides <see cref="HeatCapacityKjPerK"/>. The default is no mass at all.</summary>
    public ThermalMass FastMass { get; init; }

    public ThermalMass SlowMass { get; init; }

    public required double MinFlowKgS { get; init; }

    public required double MaxFlowKgS { get; init; }

    /// <summary>Null where <see cref="MinFlowKgS"/> holds at all times.</summary>
    public double? UnoccupiedMinFlowKgS { get; init; }

    /// <summary>The most that the box opens in order to heat; null where that is <see cref="MaxFlowKgS"/>.</summary>
    public double? MaxHeatingFlowKgS { get; init; }

    public double MaxReheatKw { get; init; }

    public double MaxDischargeTempC { get; init; } = 32;

    public required double MinTempC { get; init; }

    public required double MaxTempC { get; init; }

    public required double MaxCo2Ppm { get; init; }

    public double OutdoorAirLsPerPerson { get; init; }

    public double OutdoorAirLsPerM2 { get; init; }

    public bool Co2Sensor { get; init; } = true;

    /// <summary>False for a zone that is only a load: its flow is given, and its comfort is not ours to hold.</summary>
    public bool Controlled { get; init; } = true;

    public double? DesignOccupants { get; init; }

    /// <summary>The most people that the zone is seen to hold, where that has been learned.</summary>
    public double? PeakOccupants { get; init; }

    public double? OccupiedGainKw { get; init; }

    public double? UnoccupiedGainKw { get; init; }

    public ThermalMass MassAt(int index) => index == 0 ? FastMass : SlowMass;

    public bool HasMass() => FastMass.ConductanceKwPerK + SlowMass.ConductanceKwPerK > 0;

    public double LeastFlowKgS(bool occupied) => occupied ? MinFlowKgS : UnoccupiedMinFlowKgS ?? MinFlowKgS;

    /// <summary>The ventilation floor: the outdoor air that the zone must get while anyone is in it.</summary>
    public double OutdoorAirNeededKgS(double occupants) =>
        occupants > 0 ? Air.KgPerLitre * (OutdoorAirLsPerPerson * occupants + OutdoorAirLsPerM2 * FloorAreaM2) : 0;

    /// <summary>The most reheat that each kg/s of supply air can carry: no air, no heat.</summary>
    public double ReheatKwPerKgS(double supplyC) => Air.SpecificHeatKjPerKgK * Math.Max(0, MaxDischargeTempC - supplyC);

    /// <summary>The most reheat that the box can give at a flow.</summary>
    public double MostReheatKw(double flowKgS, double supplyC) =>
        Math.Min(MaxReheatKw, ReheatKwPerKgS(supplyC) * Math.Min(flowKgS, MaxHeatingFlowKgS ?? flowKgS));
}

/// <summary>A wall between the zones with two indices, which may belong to different AHUs.</summary>
internal readonly record struct Wall(int ZoneA, int ZoneB, double ResistanceKPerKw);
