namespace HvacCloud.Gateway.Points;

/// <summary>
/// A point's unit. The service's value is the point's, less <paramref name="Zero"/>, times <paramref name="Scale"/>.
/// </summary>
internal sealed record PointUnit(string Name, double Scale = 1, double Zero = 0)
{
    public double ToService(double value) => Math.Round((value - Zero) * Scale, 6);

    public double FromService(double value) => value / Scale + Zero;

    public bool IsSameAs(PointUnit other) => Math.Abs(Scale / other.Scale - 1) < 1e-3 && Zero == other.Zero;
}

/// <summary>The values that a number may take, both ends included.</summary>
internal readonly record struct ValueRange(double Least, double Most)
{
    public static ValueRange All => new(double.NegativeInfinity, double.PositiveInfinity);

    public bool Contains(double value) => value >= Least && value <= Most;

    public double Clamp(double value) => Math.Clamp(value, Least, Most);

    public override string ToString() => $"{Least:G6} to {Most:G6}";
}

internal enum EquipmentKind
{
    Site,
    Zone,
    Ahu,
    ZoneOrAhu,
}

/// <summary>What a point stands for.</summary>
/// <param name="Plausible">In the service's unit.</param>
internal abstract record Quantity(string Name, EquipmentKind Of, ValueRange Plausible);

/// <summary>A column of one of the service's tables.</summary>
/// <param name="Route">Where its rows are posted, under the building's address.</param>
/// <param name="Accepted">What the service takes. It would refuse a whole request for one value outside.</param>
internal sealed record Measurement(
    string Name, EquipmentKind Of, ValueRange Plausible, string Route, string JsonName, ValueRange Accepted)
    : Quantity(Name, Of, Plausible);

/// <summary>A value that the service gives. One that is not plausible is never written, whatever the service says.</summary>
internal sealed record Setpoint(string Name, EquipmentKind Of, ValueRange Plausible) : Quantity(Name, Of, Plausible)
{
    public static readonly Setpoint Heating = new("heatingSetpointC", EquipmentKind.Zone, new(5, 30));
    public static readonly Setpoint Cooling = new("coolingSetpointC", EquipmentKind.Zone, new(15, 40));
    public static readonly Setpoint MinFlow = new("minFlowKgS", EquipmentKind.Zone, new(0, 25));
    public static readonly Setpoint Flow = new("flowKgS", EquipmentKind.ZoneOrAhu, new(0, 500));
    public static readonly Setpoint Reheat = new("reheatKw", EquipmentKind.Zone, new(0, 250));
    public static readonly Setpoint Co2 = new("co2SetpointPpm", EquipmentKind.Zone, new(400, 5000));
    public static readonly Setpoint SupplyTemp = new("supplyTempC", EquipmentKind.Ahu, new(5, 35));
    public static readonly Setpoint OutdoorAirFraction = new("outdoorAirFraction", EquipmentKind.Ahu, new(0, 1));
    public static readonly Setpoint MinOutdoorAir = new("minOutdoorAirKgS", EquipmentKind.Ahu, Flow.Plausible);
    public static readonly Setpoint FanOn = new("fanOn", EquipmentKind.Ahu, new(0, 1));

    public static IReadOnlyList<Setpoint> All =>
        [Heating, Cooling, MinFlow, Flow, Reheat, Co2, SupplyTemp, OutdoorAirFraction, MinOutdoorAir, FanOn];

    public bool IsThermostat => this == Heating || this == Cooling;

    /// <summary>A box's flow has a box's limits, though an AHU's goes by the same name.</summary>
    public ValueRange PlausibleFor(EquipmentKind kind) =>
        this == Flow && kind == EquipmentKind.Zone ? MinFlow.Plausible : Plausible;
}

/// <summary>A count that shows the building that the gateway is alive.</summary>
internal sealed record Heartbeat() : Quantity("heartbeat", EquipmentKind.Site, ValueRange.All);

/// <summary>One line of the point map.</summary>
/// <param name="Unit">The map's, or else the quantity's own.</param>
/// <param name="FindUnit">Gives the unit of some name, or null where that is no unit of this quantity.</param>
internal sealed record MapPoint(
    long Line, PointAddress Address, string Equipment, Quantity Quantity, PointUnit Unit, Func<string, PointUnit?> FindUnit)
{
    public bool IsUnitStated { get; init; } = true;

    /// <summary>The owner's limits for a setpoint, in the point's unit. A value is moved inside them.</summary>
    public ValueRange Limits { get; init; } = ValueRange.All;

    public string? Zone => Quantity.Of is EquipmentKind.Zone ? Equipment : null;

    /// <summary>The unit to use, given what the device says of it. A map that is silent leaves it to the device.</summary>
    /// <exception cref="PointException">Neither gives a unit for this quantity.</exception>
    public PointUnit UnitGiven(string? devices) => IsUnitStated || devices is null
        ? Unit
        : FindUnit(devices) ?? throw new PointException($"the device gives it in {devices}, so the map needs a unit or a factor");

    /// <summary>Why the map's unit is in doubt, or null.</summary>
    public string? Disagreement(string? devices) =>
        IsUnitStated && devices is not null && FindUnit(devices) is { } theirs && !theirs.IsSameAs(Unit)
            ? $"the map says {Unit.Name}, but the device says {devices}"
            : null;

    public override string ToString() => $"{Address} ({$"{Equipment} {Quantity.Name}".Trim()}, line {Line})";
}
