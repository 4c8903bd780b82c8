using System.Text.Json.Nodes;
using HvacCloud.Control.Planning;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Api;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Api;
using HvacCloud.Service.Tests.Storage;
using static HvacCloud.Service.Tests.Api.TestApi;

namespace HvacCloud.Service.Tests.Compatibility;

/// <summary>Opens what each format's release stored, from tests/Compatibility. Those files are never changed.</summary>
public sealed class StoredFormatTests
{
    public static TheoryData<int> Versions => [.. Enumerable.Range(1, StoredFormat.Version)];

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Account_StoredInAnyFormat_GivesTheAnswersThatItGaveThen(int version)
    {
        var set = Specimen.Of(version);
        await using var api = await LoadAsync(set);

        foreach (var (route, then) in JsonNode.Parse(File.ReadAllText(set.Answers)).AsObject())
            AssertHolds(then, JsonNode.Parse((await api.SendAsync(route)).Text), route);

        Assert.Equal("gateway", (await api.OkAsync("GET /api/me", key: File.ReadAllText(set.Key).Trim())).Text("role"));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Account_StoredInAnyFormat_TakesNewRowsAndPlansOn(int version)
    {
        var set = Specimen.Of(version);
        await using var api = await LoadAsync(set);
        var building = await api.Get<BuildingStore>().FindAsync(Specimen.Id, Cancel);
        var next = Noon + ServiceSlots.Step;
        api.Now += ServiceSlots.Step;

        await api.MeasureAsync(Specimen.Id, next, [.. building.Config.Model.Zones.Select(zone => zone.Id)]);

        // A carryover may be dropped by a later release, but only by one that says so with its version.
        var stored = JsonNode.Parse(File.ReadAllText(Directory.GetFiles(set.Account, "*1200Z.json", SearchOption.AllDirectories)
            .Single(file => file.Contains("carryover", StringComparison.Ordinal))));
        var carried = await api.Get<CarryoverStore>().FindBeforeAsync(building.Ref, next, Cancel);
        Assert.Equal((int)stored["version"] == Carryover.CurrentVersion, carried?.Fits(building.Config, next) ?? false);
        Assert.NotEmpty((await api.PlanAsync(Specimen.Id, next)).Steps);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Folder_WrittenInAnyFormat_HoldsWhatItsAccountDoes(int version)
    {
        var set = Specimen.Of(version);
        await using var api = await StartAsync();
        var folder = BuildingFolder.Read(set.Folder);

        var building = await api.Get<BuildingStore>().PutAsync(folder.Config, Cancel);
        foreach (var table in TableSchema.All)
            await api.Get<RowStore>().MergeAsync(building, table, folder.Tables[table], Cancel);
        await api.Get<RowStore>().MergeFetchedAsync(building.Ref, Specimen.FetchedWeather, Cancel);

        Assert.Empty(folder.Warnings);
        var then = JsonNode.Parse(File.ReadAllText(set.Answers));
        var paths = RouteTable.Tables.Select(table => $"/{table.Path}").Append("");
        foreach (var route in paths.Select(path => $"GET {Specimen.Address}{path}").Where(then.AsObject().ContainsKey))
            AssertHolds(then[route], JsonNode.Parse((await api.SendAsync(route)).Text), route);
    }

    [Fact]
    public async Task Write_Today_StoresRowsAsTheNewestSpecimenHasThem()
    {
        var kept = Specimen.Of(StoredFormat.Version);
        if (!Directory.Exists(kept.Account))
        {
            await kept.WriteAsync(kept.Folder);
            Assert.Fail($"This format had no specimen. One has been written to {kept.Root}: read it, and commit it.");
        }

        using var scratch = new TempFolder();
        var fresh = new Specimen(scratch.Path);
        await fresh.WriteAsync(kept.Folder);

        static IEnumerable<string> RowsOf(Specimen set) =>
            Directory.GetFiles(Path.Combine(set.Account, "tables"), "hvacbuilding*")
            .SelectMany(File.ReadLines)
            .Where(entity => (string)JsonNode.Parse(entity)["PartitionKey"] is not ("keys" or "changes" or "live" or "served"));
        Assert.Equal(RowsOf(kept), RowsOf(fresh));
    }

    private static async Task<TestApi> LoadAsync(Specimen set)
    {
        var api = await StartAsync();
        await AccountImage.LoadAsync(api.Get<StorageAccount>(), set.Account);
        return api;
    }

    /// <summary>A later release may add members to an object, and change nothing else.</summary>
    private static void AssertHolds(JsonNode then, JsonNode now, string place)
    {
        if (then is JsonObject members && now is JsonObject)
        {
            foreach (var (name, value) in members)
                AssertHolds(value, now[name], $"{place}.{name}");
        }
        else if (then is JsonArray items && now is JsonArray others && items.Count == others.Count)
        {
            for (var i = 0; i < items.Count; i++)
                AssertHolds(items[i], others[i], $"{place}[{i}]");
        }
        else
        {
            Assert.True(JsonNode.DeepEquals(then, now), $"{place} was {then}, and is {now}");
        }
    }
}
