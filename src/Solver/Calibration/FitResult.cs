using System.Globalization;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>One value of the model, before and after.</summary>
/// <param name="Given">Null where building.json had none.</param>
/// <param name="Fitted">Null where the data cannot tell it, so that the given one stays.</param>
/// <param name="Deviation">The fitted value's standard deviation, in its own unit.</param>
internal sealed record FittedValue(double? Given, double? Fitted = null, double? Deviation = null)
{
    // A positive value is told when the data fix it to about a quarter, or roughly while ruling out the given one.
    private const double SharpLogDeviation = 0.25;
    private const double RoughLogDeviation = 0.7;
    private const double RulingOutDeviations = 2.5;

    private const int Digits = 3;

    /// <summary>A value that was fitted as its logarithm.</summary>
    public static FittedValue OfLogarithm(double given, Estimate? logarithm) =>
        logarithm is { } told && IsTold(told, Math.Log(given)) ? Of(given, told.Exp()) : new(given);

    /// <summary>Rounded, since no building is known to more digits.</summary>
    public static FittedValue Of(double? given, Estimate told) => new(given, Round(told.Value), Round(told.Deviation));

    private static bool IsTold(Estimate found, double given) =>
        found.Deviation <= SharpLogDeviation
        || (found.Deviation <= RoughLogDeviation && Math.Abs(found.Value - given) > RulingOutDeviations * found.Deviation);

    private static double Round(double value) =>
        double.Parse(value.ToString($"G{Digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}

/// <summary>Turns the gains that a zone's rows give into those that it had.</summary>
internal sealed record GainCorrection(double Factor, double OffsetKw)
{
    public double Apply(double gainKw) => Factor * gainKw + OffsetKw;
}

/// <param name="RowGains">Null where the zone's rows give no gains, or the data do not show them to be wrong.</param>
/// <param name="TempErrorK">Null where the zone's temperature could not be fitted.</param>
internal sealed record HeatFit(
    FittedValue HeatCapacityKjPerK,
    FittedValue EnvelopeResistanceKPerKw,
    FittedValue OccupiedGainKw,
    FittedValue UnoccupiedGainKw,
    GainCorrection? RowGains,
    TestErrors? TempErrorK)
{
    /// <summary>
    /// The zone with masses and shaped loads, where that predicts clearly better than building.json's few values can.
    /// </summary>
    public LearnedZone? Detailed { get; init; }

    /// <summary>Whether the data ask for a capacity that no such room has, so that the fit was refused.</summary>
    public bool IsImplausible { get; init; }

    public LearnedZone Learned(Zone zone) =>
        (Detailed ?? LearnedZone.AsGiven(ApplyTo(zone)) with { RowGains = RowGains }) with { TempErrorK = TempErrorK };

    /// <summary>A detailed zone's values mean nothing without its masses, so building.json does not get them.</summary>
    public Zone ApplyTo(Zone zone) => Detailed is not null ? zone : zone with
    {
        HeatCapacityKjPerK = HeatCapacityKjPerK.Fitted ?? zone.HeatCapacityKjPerK,
        EnvelopeResistanceKPerKw = EnvelopeResistanceKPerKw.Fitted ?? zone.EnvelopeResistanceKPerKw,
        OccupiedGainKw = OccupiedGainKw.Fitted ?? zone.OccupiedGainKw,
        UnoccupiedGainKw = UnoccupiedGainKw.Fitted ?? zone.UnoccupiedGainKw,
    };
}

internal sealed record Co2Fit(FittedValue AirMassKg, TestErrors? Co2ErrorPpm)
{
    public Zone ApplyTo(Zone zone) => zone with { AirMassKg = AirMassKg.Fitted ?? zone.AirMassKg };
}
