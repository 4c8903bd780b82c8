using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Api;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Api;
using HvacCloud.Service.Tests.Storage;
using NodaTime;

namespace HvacCloud.Service.Tests.Compatibility;

/// <summary>One format's folder under tests/Compatibility, and how all but its building's folder is made from that.</summary>
internal sealed record Specimen(string Root)
{
    public const string Id = "specimen";
    public const string Address = $"/api/buildings/{Id}";

    private static readonly string[] Routes =
    [
        "", "/status", "/plans", "/plans/2026-03-02T11:00:00Z", "/plans/latest", "/plans/2026-03-02T13:00:00Z", "/overrides",
        "/keys",
        .. RouteTable.Tables.Select(table => $"/{table.Path}"),
    ];

    public static IReadOnlyList<Row> FetchedWeather { get; } =
        [.. Enumerable.Range(0, 2).Select(i => SiteTable.Schema.RowOf(TestApi.Noon + Duration.FromHours(4 * i), "", 20 + i, 50))];

    public string Folder => Path.Combine(Root, "folder");

    public string Account => Path.Combine(Root, "account");

    public string Answers => Path.Combine(Root, "answers.json");

    public string Key => Path.Combine(Root, "key.txt");

    public static Specimen Of(int version) => new(Path.Combine(Repository.Root, "tests", "Compatibility", $"format-{version}"));

    /// <summary>Puts one of everything that the service stores into an account, and saves the account and its answers.</summary>
    public async Task WriteAsync(string folder)
    {
        await using var api = await TestApi.StartAsync();
        await FillAsync(api, folder);
        File.WriteAllText(Key, await api.NewKeyAsync(Id, "gateway") + "\n");

        var answers = new JsonObject();
        foreach (var route in Routes.Select(path => $"GET {Address}{path}").Prepend("GET /api/buildings"))
            answers[route] = JsonSerializer.SerializeToNode(await api.OkAsync(route));
        var readable = new JsonSerializerOptions { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        File.WriteAllText(Answers, answers.ToJsonString(readable) + "\n");

        foreach (var (name, text) in await AccountImage.TakeAsync(api.Get<StorageAccount>()))
        {
            var path = Path.Combine(Account, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path));
            File.WriteAllText(path, text);
        }
    }

    private static async Task FillAsync(TestApi api, string folder)
    {
        // A zone that has gone, so that no zone's number is its index.
        await api.PutAsync(Id, "gone");
        await api.OkAsync($"PUT {Address}", File.ReadAllText(Path.Combine(folder, "building.json")));
        foreach (var (path, table) in RouteTable.Tables.Where(one => File.Exists(Path.Combine(folder, one.Table.FileName))))
            await api.OkAsync($"POST {Address}/{path}", File.ReadAllText(Path.Combine(folder, table.FileName)));
        var building = await api.Get<BuildingStore>().FindAsync(Id, TestApi.Cancel);
        await api.Get<RowStore>().MergeFetchedAsync(building.Ref, FetchedWeather, TestApi.Cancel);

        Assert.Empty((await api.PlanAsync(Id, TestApi.Noon - Duration.FromHours(1))).Steps);
        Assert.NotEmpty((await api.PlanAsync(Id, TestApi.Noon)).Violations);
        await api.OkAsync($"POST {Address}/plans", new { at = "2026-03-02T13:00Z" });
        await api.OkAsync(
            $"PUT {Address}/overrides/{Uri.EscapeDataString(building.Config.Model.Zones[0].Id)}",
            new { flowKgS = 0, minTempC = 19, maxTempC = 27, until = "2026-03-03T00:00Z" });
        await api.OkAsync($"GET {Address}/setpoints");
    }
}
