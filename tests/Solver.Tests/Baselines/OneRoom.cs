using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tests.Baselines;

/// <summary>A single room whose steady states can be worked out by hand.</summary>
internal sealed record OneRoom
{
    public Zone Zone { get; init; } = new()
    {
        Id = "room",
        FloorAreaM2 = 100,
        AirMassKg = 340,
        HeatCapacityKjPerK = 3000,
        EnvelopeResistanceKPerKw = 10,
        MinFlowKgS = 0,
        MaxFlowKgS = 1,
        MinTempC = 21,
        MaxTempC = 24,
        MaxCo2Ppm = 1000,
    };

    public Ahu Ahu { get; init; } = new()
    {
        SupplyTempC = 14,
        MaxFlowKgS = 1,
        MinOutdoorAirFraction = 0.1,
        MaxOutdoorAirFraction = 1,
        FanKwPerKgS2 = 1,
        CoolingCop = 3,
    };

    public SiteConditions Site { get; init; } = new(OutdoorTempC: 34, OutdoorRhPct: null, OutdoorCo2Ppm: 400, PricePerKwh: 0.2);

    public ZoneConditions Loads { get; init; } = new(Occupants: 0, GainKw: 2, MinTempC: 21, MaxTempC: 24);

    public double TempC { get; init; } = 24;

    public double Co2Ppm { get; init; } = 400;

    /// <param name="change">Makes one step differ from the others.</param>
    public Problem Problem(Func<int, ZoneConditions, ZoneConditions> change = null) => new(
        new Building { Ahus = [Ahu], Zones = [Zone] },
        new BuildingState([TempC], [Co2Ppm]),
        [.. Enumerable.Range(0, 10).Select(step => new StepConditions(Site, [change?.Invoke(step, Loads) ?? Loads]))]);
}
