using System.Diagnostics;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using HvacCloud.Control.Samples;
using HvacCloud.Formats.Buildings;
using HvacCloud.SelfHost.Azurite;

namespace HvacCloud.Fleet;

/// <summary>What rows do to a <c>hvac serve</c> on its own Azurite: how large they make it, and how they delay polls.</summary>
internal static class StorageLoad
{
    private const int Zones = 20;
    private const int BulkBytes = 63_000_000;

    /// <summary>Long enough for Azurite to save twice.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(12);

    /// <summary>One building's gateway polls five times a second while another building is sent a bulk of readings.</summary>
    public static async Task MeasureAsync(CancellationToken cancellation)
    {
        var data = Directory.CreateTempSubdirectory("hvac-fleet-").FullName;
        using (var serve = await ServeProcess.StartAsync(["--data", data], counting: false, cancellation))
        {
            var zones = await PutAsync(serve.Http, "bulk", cancellation);
            await PutAsync(serve.Http, "polling", cancellation);
            using var made = await serve.Http.PostAsJsonAsync("polling/keys", new { role = "gateway" }, cancellation);
            var key = (await made.Content.ReadFromJsonAsync<JsonElement>(cancellation)).GetProperty("key").GetString();
            using var gateway = new HttpClient { BaseAddress = serve.Http.BaseAddress };
            gateway.DefaultRequestHeaders.Authorization = new("Bearer", key);
            var (csv, rows) = Readings(zones);
            await gateway.GetStringAsync("polling/setpoints", cancellation);

            var posting = PostAsync(serve.Http, csv, cancellation);
            List<double> waits = [];
            while (!posting.IsCompleted)
            {
                var began = Stopwatch.GetTimestamp();
                await gateway.GetStringAsync("polling/setpoints", cancellation);
                waits.Add(Stopwatch.GetElapsedTime(began).TotalSeconds);
                await Task.Delay(200, cancellation);
            }

            Console.WriteLine($"{csv.Length / 1e6:0} MB posted in {(await posting).TotalSeconds:0} s; of {waits.Count} polls, "
                + $"the median took {waits.Order().ElementAt(waits.Count / 2):0.00} s and the slowest {waits.Max():0.00} s");
            Console.WriteLine($"Azurite saves {AzuriteFolder.TableBytesIn(data) / rows} bytes for each of the {rows} rows");
        }

        await Task.Delay(Settling, cancellation);
        Directory.Delete(data, recursive: true);
    }

    private static async Task<string[]> PutAsync(HttpClient http, string id, CancellationToken cancellation)
    {
        var config = SampleBuildings.Benchmark(Zones).Config with { Id = id };
        using var body = new StringContent(BuildingJson.Write(config), Encoding.UTF8, "application/json");
        (await http.PutAsync(id, body, cancellation)).EnsureSuccessStatusCode();
        return [.. config.Model.Zones.Select(zone => zone.Id)];
    }

    private static async Task<TimeSpan> PostAsync(HttpClient http, string csv, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        using var body = new StringContent(csv, Encoding.UTF8, "text/csv");
        using var answer = await http.PostAsync("bulk/measurements", body, cancellation);
        if (!answer.IsSuccessStatusCode)
            throw new InvalidOperationException(await answer.Content.ReadAsStringAsync(cancellation));

        var took = Stopwatch.GetElapsedTime(began);
        await Task.Delay(Settling, cancellation);
        return took;
    }

    private static (string Csv, int Rows) Readings(string[] zones)
    {
        var (csv, random, rows) = (new StringBuilder("time,zone,temp_c,co2_ppm,flow_kg_s,reheat_kw\n"), new Random(1), 0);
        for (var time = new DateTime(2026, 1, 1); csv.Length < BulkBytes; time = time.AddMinutes(5), rows += zones.Length)
        {
            csv.AppendJoin("", zones.Select(zone => $"{time:s}Z,{zone},{21 + 3 * random.NextDouble():0.00},"
                + $"{random.Next(450, 1000)},{random.NextDouble() / 2:0.000},0\n"));
        }

        return (csv.ToString(), rows);
    }
}
