using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>What has been learned of one zone. A part that is null stays as the building's description has it.</summary>
internal sealed record LearnedZone(string Id, double HeatCapacityKjPerK, double EnvelopeResistanceKPerKw)
{
    public ThermalMass? FastMass { get; init; }

    public ThermalMass? SlowMass { get; init; }

    public double? OccupiedGainKw { get; init; }

    public double? UnoccupiedGainKw { get; init; }

    public GainCorrection? RowGains { get; init; }

    /// <summary>The further gain, as the weights of the <see cref="LoadShapes"/>.</summary>
    public double[]? GainKwByShape { get; init; }

    public LearnedOccupancy? Occupancy { get; init; }

    /// <summary>On the newest days that no fit has seen; null for a zone that could not be fitted.</summary>
    public TestErrors? TempErrorK { get; init; }

    /// <summary>Why it could not be fitted, or why its fit is in doubt.</summary>
    public string? Note { get; init; }

    public static LearnedZone AsGiven(Zone zone) => new(zone.Id, zone.HeatCapacityKjPerK, zone.EnvelopeResistanceKPerKw)
    {
        OccupiedGainKw = zone.OccupiedGainKw,
        UnoccupiedGainKw = zone.UnoccupiedGainKw,
    };

    public Zone ApplyTo(Zone zone) => TempErrorK is null ? zone with { PeakOccupants = Occupancy?.Peak } : zone with
    {
        HeatCapacityKjPerK = HeatCapacityKjPerK,
        EnvelopeResistanceKPerKw = EnvelopeResistanceKPerKw,
        FastMass = FastMass ?? default,
        SlowMass = SlowMass ?? default,
        OccupiedGainKw = OccupiedGainKw ?? zone.OccupiedGainKw,
        UnoccupiedGainKw = UnoccupiedGainKw ?? zone.UnoccupiedGainKw,
        PeakOccupants = Occupancy?.Peak,
    };
}

/// <summary>A zone's people, from its CO2.</summary>
/// <param name="ByShape">The usual head count, as the weights of the calendar's <see cref="LoadShapes"/>.</param>
/// <param name="Peak">What few steps pass.</param>
internal sealed record LearnedOccupancy(double[] ByShape, double Peak);

internal sealed record LearnedAhu(string Id, FanCurve? FanCurve, CoolingCurve? CoolingCurve, double HeatingCop, double? ReheatCop)
{
    public static LearnedAhu Of(Ahu ahu) => new(ahu.Id, ahu.FanCurve, ahu.CoolingCurve, ahu.HeatingCop, ahu.ReheatCop);

    public Ahu ApplyTo(Ahu ahu) =>
        ahu with { FanCurve = FanCurve, CoolingCurve = CoolingCurve, HeatingCop = HeatingCop, ReheatCop = ReheatCop };
}

/// <summary>The equipment, and the rest of the building's load.</summary>
internal sealed record LearnedPower(IReadOnlyList<LearnedAhu> Ahus)
{
    /// <summary>The electricity that is not HVAC, as the weights of the calendar's <see cref="LoadShapes"/>.</summary>
    public double[]? OtherKwByShape { get; init; }

    /// <summary>The root mean square error of the meters' power in occupied hours, on days that no fit has seen.</summary>
    public double? ErrorKw { get; init; }
}
