using System.Text;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;
using NodaTime.Text;

namespace HvacCloud.Formats.Tests;

/// <summary>The small inputs that these tests share, and short ways to say what should come of them.</summary>
internal static class Given
{
    /// <summary>A building with every key that building.json has, and no value that is a default.</summary>
    public const string FullJson = """
        {
          "$schema": "./building.schema.json", "schemaVersion": 1,
          "id": "office-1", "timeZone": "Europe/Berlin", "stepMinutes": 15, "horizonSteps": 12, "units": "us",
          "dynamics": "forward-euler", "co2GramsPerPersonHour": 40,
          "ahus": [
            { "id": "east", "supplyTempC": 14, "maxFlowKgS": 3, "minOutdoorAirFraction": 0.1, "maxOutdoorAirFraction": 0.9,
              "fanKwPerKgS2": 0.2, "coolingCop": 3, "heatingCop": 2, "maxSupplyTempC": 18, "minFlowKgS": 0.4,
              "minRunMinutes": 90, "minMixedAirC": 6, "heatingFuel": "gas", "reheatFuel": "electricity", "reheatCop": 0.95 },
            { "id": "west", "supplyTempC": 15, "maxFlowKgS": 2, "minOutdoorAirFraction": 0.2, "maxOutdoorAirFraction": 1,
              "fanKwPerKgS2": 0.3, "coolingCop": 4 }],
          "zones": [
            { "id": "a", "ahu": "west", "floorAreaM2": 100, "airMassKg": 500, "heatCapacityKjPerK": 4000,
              "envelopeResistanceKPerKw": 10, "minFlowKgS": 0.1, "maxFlowKgS": 0.6, "maxReheatKw": 2, "maxDischargeTempC": 35,
              "minTempC": 21, "maxTempC": 24, "maxCo2Ppm": 900, "outdoorAirLsPerPerson": 2.5, "outdoorAirLsPerM2": 0.3,
              "co2Sensor": false, "controlled": false, "designOccupants": 5, "occupiedGainKw": 1.5, "unoccupiedGainKw": 0.25,
              "unoccupiedMinFlowKgS": 0.05, "maxHeatingFlowKgS": 0.4 },
            { "id": "b", "ahu": "east", "floorAreaM2": 50, "airMassKg": 200, "heatCapacityKjPerK": 2000,
              "envelopeResistanceKPerKw": 20, "minFlowKgS": 0, "maxFlowKgS": 0.3,
              "minTempC": 20, "maxTempC": 25, "maxCo2Ppm": 1000 }],
          "walls": [{ "between": ["a", "b"], "resistanceKPerKw": 14 }],
          "schedule": { "occupied": [{ "days": ["mon", "sun"], "from": "07:30", "to": "24:00" }], "holidays": ["2026-12-25"],
                        "unoccupiedMinTempC": 15, "unoccupiedMaxTempC": 30 },
          "tariff": { "currency": "EUR", "pricePerKwh": 0.2,
                      "periods": [{ "months": [6, 7], "days": ["fri"], "from": "22:00", "to": "06:00", "pricePerKwh": -0.05 }],
                      "gasPricePerKwh": 0.06, "billingDay": 12, "holidays": ["2026-07-03"],
                      "demandCharges": [{ "pricePerKw": 9,
                                          "periods": [{ "months": [7], "days": ["tue"], "from": "12:00", "to": "18:00" }] }] },
          "weather": { "latitude": 52.5, "longitude": 13.4 },
          "control": { "controller": "joint", "mode": "live", "deadlineSeconds": 90, "maxMeasurementAgeMinutes": 45,
                       "adalStep": "paper", "zonesPerActivity": 0 }
        }
        """;

    public static DateTimeZone Berlin => DateTimeZoneProviders.Tzdb["Europe/Berlin"];

    /// <summary>Zones a and b, and AHUs east and west, in Berlin.</summary>
    public static BuildingConfig Building { get; } = BuildingJson.Read(Text(FullJson));

    public static BuildingConfig WithZones(params string[] ids) => Building with
    {
        Model = Building.Model with { Zones = [.. ids.Select(id => Building.Model.Zones[1] with { Id = id })], Walls = [] },
    };

    public static InputText Text(string content, string place = "file") => InputText.From(Stream(content), place);

    public static MemoryStream Stream(string content) => new(Encoding.UTF8.GetBytes(content));

    /// <param name="time">Such as 2026-03-02T14:00.</param>
    public static Instant Utc(string time) => InstantPattern.ExtendedIso.Parse(time + (time.Length == 16 ? ":00Z" : "Z")).Value;

    /// <summary>Rows as "time key value,value", in UTC, in a fixed order.</summary>
    public static string[] Shown(this IEnumerable<Row> rows) => [.. rows.Select(Shown).Order(StringComparer.Ordinal)];

    public static double? At(this IEnumerable<Row> rows, string utc, Column column, string key = "") =>
        rows.Single(row => row.Time == Utc(utc) && row.Key == key)[column];

    public static void AssertRefused(Func<object> read, params string[] words) =>
        AssertHas(Assert.ThrowsAny<InputException>(read).Message, words);

    public static void AssertHas(string text, params string[] words) =>
        Assert.All(words, word => Assert.Contains(word, text, StringComparison.Ordinal));

    private static string Shown(Row row)
    {
        var values = row.Values.Select(value => value is { } number ? Numbers.Format(Math.Round(number, 6)) : "");
        return $"{InstantPattern.General.Format(row.Time)[..16]} {row.Key} {string.Join(',', values).TrimEnd(',')}";
    }
}
