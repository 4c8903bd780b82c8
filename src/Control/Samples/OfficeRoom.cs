using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Samples;

/// <summary>One zone of the sample office, sized by the rules of thumb that a designer would use.</summary>
/// <param name="FacingDegrees">Where its windows face, west of south; null for an inner room.</param>
internal sealed record OfficeRoom(string Name, double AreaM2, double? FacingDegrees, double M2PerPerson)
{
    private const double CeilingM = 2.8;
    private const double DepthM = 5;
    private const double FacadeKwPerM2K = 1.1e-3;
    private const double InnerLeakKwPerM2K = 0.04e-3;
    private const double SolarShareOfFacade = 0.13;
    private const double PersonKw = 0.075;
    private const double LightsAndPlugsKwPerM2 = 0.013;
    private const double StandbyKwPerM2 = 0.002;
    private const double DesignSunKwPerM2 = 0.6;
    private const double DesignOutdoorRiseK = 11;
    private const double DesignSupplyDropK = 11;
    private const double SizingMargin = 1.35;

    /// <summary>A storey. The core comes first, since it touches every other room.</summary>
    public static IReadOnlyList<OfficeRoom> Storey { get; } =
    [
        new("core", 420, null, 14),
        new("south", 160, 0, 14),
        new("meeting", 45, null, 3),
        new("north", 160, 180, 14),
        new("east", 100, -90, 14),
        new("west", 100, 90, 14),
    ];

    public bool IsMeetingRoom => M2PerPerson < 5;

    public double Seats => Math.Round(AreaM2 / M2PerPerson);

    public double FacadeM2 => FacingDegrees is null ? 0 : AreaM2 / DepthM * (CeilingM + 0.8);

    private double EnvelopeKwPerK => FacadeKwPerM2K * FacadeM2 + InnerLeakKwPerM2K * AreaM2;

    /// <summary>The room of a zone, storey after storey.</summary>
    public static OfficeRoom At(int zone) => Storey[zone % Storey.Count];

    public double GainKw(double occupants, double sunKwPerM2)
    {
        var inUse = occupants > 0 ? 0.5 + 0.5 * occupants / Seats : 0;
        return PersonKw * occupants + AreaM2 * (StandbyKwPerM2 + inUse * LightsAndPlugsKwPerM2)
            + SolarShareOfFacade * FacadeM2 * sunKwPerM2;
    }

    public Zone ToZone(string id, int ahu, double kjPerM2K)
    {
        var designKw = GainKw(Seats, DesignSunKwPerM2) + EnvelopeKwPerK * DesignOutdoorRiseK;
        var flowKgS = Math.Round(SizingMargin * designKw / (Air.SpecificHeatKjPerKgK * DesignSupplyDropK), 2);
        return new Zone
        {
            Id = id,
            Ahu = ahu,
            FloorAreaM2 = AreaM2,
            AirMassKg = Math.Round(1000 * Air.KgPerLitre * CeilingM * AreaM2),
            HeatCapacityKjPerK = Math.Round(kjPerM2K * AreaM2),
            EnvelopeResistanceKPerKw = Math.Round(1 / EnvelopeKwPerK, 1),
            MinFlowKgS = 0,
            MaxFlowKgS = flowKgS,

            // Enough to bring 60 % of the design flow to the highest discharge temperature.
            MaxReheatKw = Math.Round(11.5 * flowKgS, 1),
            MinTempC = 21,
            MaxTempC = 24,
            MaxCo2Ppm = 1000,
            OutdoorAirLsPerPerson = 2.5,
            OutdoorAirLsPerM2 = 0.3,
            DesignOccupants = Seats,
            OccupiedGainKw = Math.Round(GainKw(Seats, DesignSunKwPerM2 / 3), 2),
            UnoccupiedGainKw = Math.Round(GainKw(0, 0), 2),
        };
    }
}
