using System.Text.Json.Serialization;

namespace HvacCloud.Solver.Model;

/// <summary>Each zone's temperature and CO2 at one instant.</summary>
internal sealed record BuildingState(double[] TempC, double[] Co2Ppm)
{
    /// <summary>Each zone's masses, one zone after another; null where they are as warm as their zones.</summary>
    public double[]? MassC { get; init; }

    /// <summary>Each zone's moisture, as latent heat; null where none is followed.</summary>
    public double[]? MoistureKjPerKg { get; init; }

    public double MassAt(int zone, int mass) => MassC?[zone * Zone.MassCount + mass] ?? TempC[zone];
}

/// <summary>The weather and the prices during one step.</summary>
internal readonly record struct SiteConditions(
    double OutdoorTempC, double? OutdoorRhPct, double OutdoorCo2Ppm, double PricePerKwh)
{
    public double GasPricePerKwh { get; init; }

    /// <summary>The building's electricity that is not HVAC.</summary>
    public double OtherKw { get; init; }
}

/// <summary>One zone's loads during a step, and the band that it should lie in at the step's end.</summary>
/// <param name="FixedFlowKgS">A flow that the controller may not choose: an override's, or an uncontrolled zone's.</param>
internal readonly record struct ZoneConditions(
    double Occupants, double GainKw, double MinTempC, double MaxTempC, double? FixedFlowKgS = null)
{
    /// <summary>Whether the zone is open for use, even if nobody is expected.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsOpen { get; init; }

    /// <summary>
    /// The head count that the ventilation floor is for, where that is more than <see cref="Occupants"/>: a building code's air
    /// is not cut on the word of a CO2 sensor, which may have drifted.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double CodeOccupants { get; init; }

    /// <summary>How far inside the band a plan should stay, for what its model gets wrong.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double MarginK { get; init; }

    public bool IsOccupied() => IsOpen || Occupants > 0;

    public double VentilatedOccupants() => Math.Max(Occupants, CodeOccupants);
}

/// <summary>Everything about one step that the controller does not decide.</summary>
internal sealed record StepConditions(SiteConditions Site, ZoneConditions[] Zones)
{
    /// <summary>How many of the building's steps it lasts. Only an optimiser's far steps are longer than one.</summary>
    public int Length { get; init; } = 1;
}

/// <summary>The decisions held for one step: flow and reheat for each zone, and the rest for each AHU.</summary>
internal sealed record StepControls(double[] FlowKgS, double[] ReheatKw, double[] OutdoorAirFraction)
{
    /// <summary>Null where every AHU supplies at its design temperature, as in the paper.</summary>
    public double[]? SupplyTempC { get; init; }

    /// <summary>Null where every fan runs, as in the paper.</summary>
    public bool[]? FanOn { get; init; }

    /// <summary>The paper's decisions, all zero, to be filled in.</summary>
    public static StepControls Empty(Building building) =>
        new(new double[building.Zones.Count], new double[building.Zones.Count], new double[building.Ahus.Count]);

    /// <summary>Every decision: no flow, design supply temperatures and running fans.</summary>
    public static StepControls Whole(Building building) => Empty(building) with
    {
        SupplyTempC = [.. building.Ahus.Select(ahu => ahu.SupplyTempC)],
        FanOn = [.. building.Ahus.Select(_ => true)],
    };

    public double SupplyC(Building building, int ahu) => SupplyTempC?[ahu] ?? building.Ahus[ahu].SupplyTempC;

    public bool Runs(int ahu) => FanOn?[ahu] ?? true;

    public StepControls Copy() => new([.. FlowKgS], [.. ReheatKw], [.. OutdoorAirFraction])
    {
        SupplyTempC = (double[]?)SupplyTempC?.Clone(),
        FanOn = (bool[]?)FanOn?.Clone(),
    };
}
