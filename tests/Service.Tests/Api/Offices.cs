using System.Text.Json;
using System.Text.Json.Nodes;
using HvacCloud.Formats;
using NodaTime;

namespace HvacCloud.Service.Tests.Api;

/// <summary>A plain building, and the rows that make it ready to plan, as a client would send them.</summary>
internal static class Offices
{
    /// <summary>Names that mean something to a key, an address, a filter, a CSV file or a page.</summary>
    public static readonly string[] AwkwardNames =
    [
        "L2/Room #4?", "O'Neil 5%", "会議室𐐷", "a/b", "a%2Fb", "A/B", "x\\y", "\"q\", r", "1+1=2&3", "</script><b>", "/lead//trail/",
        new string('長', 256),
    ];

    public static JsonNode Json(string id, params string[] zones) => JsonSerializer.SerializeToNode(new
    {
        id,
        timeZone = "Europe/Berlin",
        horizonSteps = 4,
        ahu = new
        {
            supplyTempC = 14,
            maxFlowKgS = 0.5 * Math.Max(3, zones.Length),
            minOutdoorAirFraction = 0.2,
            maxOutdoorAirFraction = 1,
            fanKwPerKgS2 = 0.1,
            coolingCop = 3,
        },
        zones = (zones.Length > 0 ? zones : ["north", "south", "core"]).Select(zone => new
        {
            id = zone,
            floorAreaM2 = 100,
            airMassKg = 360,
            heatCapacityKjPerK = 3000,
            envelopeResistanceKPerKw = 20,
            minFlowKgS = 0.05,
            maxFlowKgS = 0.5,
            minTempC = 21,
            maxTempC = 25,
            maxCo2Ppm = 1000,
        }),
        control = new { controller = "rules" },
    });

    public static string Iso(this Instant time) => ProductJson.TimePattern.Format(time);

    public static Task<JsonElement> PutAsync(this TestApi api, string id, params string[] zones) =>
        api.OkAsync($"PUT /api/buildings/{id}", Json(id, zones));

    public static Task<JsonElement> ForecastAsync(this TestApi api, string id, Instant from, int hours) => api.OkAsync(
        $"POST /api/buildings/{id}/forecasts/site",
        Enumerable.Range(0, hours)
            .Select(hour => new { time = (from + Duration.FromHours(hour)).Iso(), outdoorTempC = 28, pricePerKwh = 0.2 }));

    public static Task<JsonElement> MeasureAsync(this TestApi api, string id, Instant time, params string[] zones) => api.OkAsync(
        $"POST /api/buildings/{id}/measurements",
        (zones.Length > 0 ? zones : ["north", "south", "core"])
            .Select(zone => new { time = time.Iso(), zone, tempC = 24, co2Ppm = 600 }));

    /// <summary>A building with a day's forecast and readings at noon.</summary>
    public static async Task ReadyAsync(this TestApi api, string id, params string[] zones)
    {
        await api.PutAsync(id, zones);
        await api.ForecastAsync(id, TestApi.Noon, 24);
        await api.MeasureAsync(id, TestApi.Noon, zones);
    }
}
