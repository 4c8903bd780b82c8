using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Calibration;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Calibration;

/// <summary>What a calibration found, as <c>calibrate --json</c> prints it.</summary>
/// <param name="LookAheadHours">How far ahead of a reading the errors were measured, at most.</param>
internal sealed record CalibrationReport(
    string BuildingId,
    Instant From,
    Instant To,
    double LookAheadHours,
    IReadOnlyList<ZoneCalibration> Zones,
    IReadOnlyList<WallCalibration> Walls,
    IReadOnlyList<PlanWarning> Warnings)
{
    /// <summary>Null without any meter.</summary>
    public LearnedPower? Power { get; init; }
}

internal sealed record ZoneCalibration(
    string Id,
    FittedValue HeatCapacityKjPerK,
    FittedValue EnvelopeResistanceKPerKw,
    FittedValue OccupiedGainKw,
    FittedValue UnoccupiedGainKw,
    FittedValue AirMassKg,
    GainCorrection? RowGains,
    TestErrors? TempErrorK,
    TestErrors? Co2ErrorPpm)
{
    public ZoneCalibration(string id, HeatFit heat, Co2Fit co2)
        : this(
            id, heat.HeatCapacityKjPerK, heat.EnvelopeResistanceKPerKw, heat.OccupiedGainKw, heat.UnoccupiedGainKw, co2.AirMassKg,
            heat.RowGains, heat.TempErrorK, co2.Co2ErrorPpm) =>
        Masses = heat.Detailed is { FastMass: { } fast, SlowMass: { } slow } ? [fast, slow] : null;

    /// <summary>Given for a zone whose values go to model.json alone, since they mean nothing without these.</summary>
    public IReadOnlyList<ThermalMass>? Masses { get; }

    /// <summary>The keys of building.json whose values the data cannot tell, and which stay as they were given.</summary>
    public IEnumerable<string> Kept =>
        new (string Key, FittedValue Value)[]
        {
            ("heatCapacityKjPerK", HeatCapacityKjPerK),
            ("envelopeResistanceKPerKw", EnvelopeResistanceKPerKw),
            ("occupiedGainKw", OccupiedGainKw),
            ("unoccupiedGainKw", UnoccupiedGainKw),
            ("airMassKg", AirMassKg),
        }.Where(each => each.Value.Fitted is null).Select(each => each.Key);
}

internal sealed record WallCalibration(IReadOnlyList<string> Between, FittedValue ResistanceKPerKw);
