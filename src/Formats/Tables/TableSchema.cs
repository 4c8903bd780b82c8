namespace HvacCloud.Formats.Tables;

/// <summary>A column of numbers, and its place in <see cref="Row.Values"/>.</summary>
internal sealed record Column(int Index, string Name);

/// <summary>The shape of a table, which the readers, the writers and the store all work from.</summary>
/// <param name="Name">The file's name, without ".csv".</param>
/// <param name="KeyColumn">The column that names a zone or an AHU, where there is one.</param>
internal sealed record TableSchema(string Name, string? KeyColumn, IReadOnlyList<Column> Columns)
{
    public string FileName => Name + ".csv";
}

/// <summary>site.csv: the forecast of weather and price.</summary>
internal static class SiteTable
{
    public static readonly Column OutdoorTempC = new(0, "outdoor_temp_c");
    public static readonly Column OutdoorRhPct = new(1, "outdoor_rh_pct");
    public static readonly Column OutdoorCo2Ppm = new(2, "outdoor_co2_ppm");
    public static readonly Column PricePerKwh = new(3, "price_per_kwh");
    public static readonly TableSchema Schema = new("site", null, [OutdoorTempC, OutdoorRhPct, OutdoorCo2Ppm, PricePerKwh]);
}

/// <summary>zones.csv: the forecast of each zone's loads and band.</summary>
internal static class ZoneTable
{
    public static readonly Column Occupants = new(0, "occupants");
    public static readonly Column GainKw = new(1, "gain_kw");
    public static readonly Column MinTempC = new(2, "min_temp_c");
    public static readonly Column MaxTempC = new(3, "max_temp_c");
    public static readonly TableSchema Schema = new("zones", "zone", [Occupants, GainKw, MinTempC, MaxTempC]);
}

/// <summary>measurements.csv: each zone's readings.</summary>
internal static class MeasurementTable
{
    public static readonly Column TempC = new(0, "temp_c");
    public static readonly Column Co2Ppm = new(1, "co2_ppm");
    public static readonly Column FlowKgS = new(2, "flow_kg_s");
    public static readonly Column ReheatKw = new(3, "reheat_kw");
    public static readonly TableSchema Schema = new("measurements", "zone", [TempC, Co2Ppm, FlowKgS, ReheatKw]);
}

/// <summary>ahus.csv: each AHU's readings. The fan's state is 0 or 1.</summary>
internal static class AhuTable
{
    public static readonly Column OutdoorAirFraction = new(0, "outdoor_air_fraction");
    public static readonly Column SupplyTempC = new(1, "supply_temp_c");
    public static readonly Column FanOn = new(2, "fan_on");
    public static readonly TableSchema Schema = new("ahus", "ahu", [OutdoorAirFraction, SupplyTempC, FanOn]);
}
