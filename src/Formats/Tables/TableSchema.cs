using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>A column of numbers, and its place in <see cref="Row.Values"/>.</summary>
/// <param name="Stem">The name without its unit, which a file may follow with another.</param>
/// <param name="Forecast">The values that a forecast may take. A reading has none: a wrong one is a fault, not bad input.</param>
internal sealed record Column(int Index, string Name, string Stem, Measure Measure, Bounds? Forecast = null);

/// <summary>The shape of a table, which the readers, the writers and the store all work from.</summary>
/// <param name="Name">The file's name, without ".csv".</param>
/// <param name="KeyColumn">The column that names a zone or an AHU, where there is one.</param>
internal sealed record TableSchema(string Name, string? KeyColumn, IReadOnlyList<Column> Columns)
{
    public const string TimeColumn = "time";

    public static IReadOnlyList<TableSchema> All =>
        [SiteTable.Schema, ZoneTable.Schema, MeasurementTable.Schema, AhuTable.Schema, MeterTable.Schema];

    public string FileName => Name + ".csv";

    /// <summary>A row that holds one value.</summary>
    public Row RowOf(Instant time, string key, Column column, double value)
    {
        var values = new double?[Columns.Count];
        values[column.Index] = value;
        return new(time, key, values);
    }

    /// <summary>A row that holds values for the first columns, and none for the rest.</summary>
    public Row RowOf(Instant time, string key, params ReadOnlySpan<double?> firstValues)
    {
        var values = new double?[Columns.Count];
        firstValues.CopyTo(values);
        return new(time, key, values);
    }
}

/// <summary>site.csv: the forecast of weather and price.</summary>
internal static class SiteTable
{
    public static readonly Column OutdoorTempC = new(0, "outdoor_temp_c", "outdoor_temp", Measure.Temperature, new(-90, 70));
    public static readonly Column OutdoorRhPct = new(1, "outdoor_rh_pct", "outdoor_rh", Measure.Percentage, new(0, 110));
    public static readonly Column OutdoorCo2Ppm = new(2, "outdoor_co2_ppm", "outdoor_co2", Measure.Concentration, new(0, 1e5));
    public static readonly Column PricePerKwh = new(3, "price_per_kwh", "price", Measure.Price, new(-1e9, 1e9));

    /// <summary>Global horizontal irradiance. A pyranometer reads a little below zero at night.</summary>
    public static readonly Column SolarWM2 = new(4, "solar_w_m2", "solar", Measure.Irradiance, new(-50, 2000));
    public static readonly Column GasPricePerKwh = new(5, "gas_price_per_kwh", "gas_price", Measure.Price, new(-1e9, 1e9));

    /// <summary>All of the building's electricity that is not HVAC.</summary>
    public static readonly Column OtherKw = new(6, "other_kw", "other", Measure.Power, new(-1e7, 1e7));

    public static readonly TableSchema Schema =
        new("site", null, [OutdoorTempC, OutdoorRhPct, OutdoorCo2Ppm, PricePerKwh, SolarWM2, GasPricePerKwh, OtherKw]);
}

/// <summary>zones.csv: the forecast of each zone's loads and band.</summary>
internal static class ZoneTable
{
    public static readonly Column Occupants = new(0, "occupants", "occupants", Measure.People, new(0, 1e6));
    public static readonly Column GainKw = new(1, "gain_kw", "gain", Measure.Power, new(-1e6, 1e6));
    public static readonly Column MinTempC = new(2, "min_temp_c", "min_temp", Measure.Temperature, new(-100, 100));
    public static readonly Column MaxTempC = new(3, "max_temp_c", "max_temp", Measure.Temperature, new(-100, 100));
    public static readonly TableSchema Schema = new("zones", "zone", [Occupants, GainKw, MinTempC, MaxTempC]);

    /// <summary>Whether some values are a row of this table whose band has its bottom above its top.</summary>
    public static bool HasCrossedBand(TableSchema table, double?[] values) =>
        ReferenceEquals(table, Schema) && values[MinTempC.Index] > values[MaxTempC.Index];
}

/// <summary>measurements.csv: each zone's readings.</summary>
internal static class MeasurementTable
{
    public static readonly Column TempC = new(0, "temp_c", "temp", Measure.Temperature);
    public static readonly Column Co2Ppm = new(1, "co2_ppm", "co2", Measure.Concentration);
    public static readonly Column FlowKgS = new(2, "flow_kg_s", "flow", Measure.AirFlow);
    public static readonly Column ReheatKw = new(3, "reheat_kw", "reheat", Measure.Power);
    public static readonly TableSchema Schema = new("measurements", "zone", [TempC, Co2Ppm, FlowKgS, ReheatKw]);
}

/// <summary>ahus.csv: each AHU's readings. The fan's state is 0 or 1.</summary>
internal static class AhuTable
{
    public static readonly Column OutdoorAirFraction = new(0, "outdoor_air_fraction", "outdoor_air", Measure.Fraction);
    public static readonly Column SupplyTempC = new(1, "supply_temp_c", "supply_temp", Measure.Temperature);
    public static readonly Column FanOn = new(2, "fan_on", "fan_on", Measure.State);
    public static readonly Column FanKw = new(3, "fan_kw", "fan", Measure.Power);
    public static readonly Column MixedTempC = new(4, "mixed_temp_c", "mixed_temp", Measure.Temperature);
    public static readonly Column ReturnTempC = new(5, "return_temp_c", "return_temp", Measure.Temperature);

    public static readonly TableSchema Schema =
        new("ahus", "ahu", [OutdoorAirFraction, SupplyTempC, FanOn, FanKw, MixedTempC, ReturnTempC]);
}

/// <summary>meters.csv: the building's meters, as means from a row's time to the next row.</summary>
internal static class MeterTable
{
    /// <summary>All of the building's electricity, HVAC included.</summary>
    public static readonly Column BuildingKw = new(0, "building_kw", "building", Measure.Power);
    public static readonly Column HvacKw = new(1, "hvac_kw", "hvac", Measure.Power);
    public static readonly Column GasKw = new(2, "gas_kw", "gas", Measure.Power);

    /// <summary>1 while the building followed plans, and 0 while it ran itself.</summary>
    public static readonly Column Live = new(3, "live", "live", Measure.State);
    public static readonly TableSchema Schema = new("meters", null, [BuildingKw, HvacKw, GasKw, Live]);
}
