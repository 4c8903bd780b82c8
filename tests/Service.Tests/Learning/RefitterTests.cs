using HvacCloud.Control.Calibration;
using HvacCloud.Control.Data;
using HvacCloud.Control.Samples.Testbed;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Learning;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Api;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.Extensions.Configuration;
using NodaTime;

namespace HvacCloud.Service.Tests.Learning;

public sealed class RefitterTests
{
    private const string Building = "/api/buildings/testbed";
    private const string Model = $"{Building}/model";

    private static readonly BuildingFolder Office = TestbedSample.WithHistory(new() { Zones = 2, HistoryDays = 5 }).Folder;

    private static Instant End => Office.Tables.Measurements[^1].Time;

    [Fact]
    public async Task Refit_NightAfterNight_LearnsWhatTheFolderWould_AndReplacesOnlyAWorseModelThatIsNotPinned()
    {
        await using var api = await StartAsync(Office);
        var building = await api.OkAsync($"GET {Building}");
        var expected = Learner.Refit(BuildingData.Index(Office.Config, Office.Tables), TestApi.Cancel);

        Assert.Equal(1, await RefitDueAsync(api));
        Assert.Equal(expected.Write(), (await ModelAsync(api)).Write());
        var error = (await api.OkAsync($"GET {Building}/status")).GetProperty("model").List("zones")[1].GetProperty("fourHours");
        Assert.Equal(expected.Zones[1].TempErrorK.FourHours.Fitted, error.Number("errorK").Value, 1e-3);
        Assert.Equal(0, await RefitDueAsync(api));

        var worse = expected with { Zones = [.. expected.Zones.Select(zone => zone with { HeatCapacityKjPerK = 1e5 })] };
        await api.OkAsync($"PUT {Model}", (worse with { Pinned = true }).Write());
        await NextNightAsync(api);
        Assert.Equal((2, 1e5), VersionAndCapacity(await ModelAsync(api)));

        await api.OkAsync($"PUT {Model}/pinned", new { pinned = false });
        await NextNightAsync(api);
        Assert.Equal(3, (await ModelAsync(api)).Version);
        Assert.InRange((await ModelAsync(api)).Zones[0].HeatCapacityKjPerK / expected.Zones[0].HeatCapacityKjPerK, 0.8, 1.25);
        Assert.Equal(2, (await api.ListAsync($"{Building}/changes")).Count(change => change.Text("action") == "refit-model"));
        Assert.Equal(building.GetRawText(), (await api.OkAsync($"GET {Building}")).GetRawText());
    }

    [Fact]
    public async Task Refit_NotBegunWellBeforeTheNextTick_IsLeftForTheNextHalfHour()
    {
        await using var api = await StartAsync(LastHours());
        await api.Get<RefitQueue>().QueueDueAsync(TestApi.Cancel);

        api.Now += Duration.FromMinutes(10);
        Assert.Equal(1, await DeliverAsync(api));
        Assert.Null(await ModelAsync(api));

        Assert.Equal(1, await RefitDueAsync(api));
        Assert.All((await ModelAsync(api)).Zones, zone => Assert.NotNull(zone.Note));
    }

    [Fact]
    public async Task Refit_ThatHasEndedItsProcessThreeTimes_WaitsForTheNextNightUnlessAskedFor()
    {
        await using var api = await StartAsync(LastHours());
        var stored = await api.Get<BuildingStore>().FindAsync(Office.Config.Id, TestApi.Cancel);
        await api.Get<ActivityStore>().RecordRefitAsync(stored.Ref, new(Tries: 3), TestApi.Cancel);

        Assert.Equal((1, 0), (await RefitDueAsync(api), await RefitDueAsync(api)));
        await api.Get<Refitter>().HandleAsync("not a message", TestApi.Cancel);
        Assert.Null(await ModelAsync(api));

        Assert.Equal(202, (await api.SendAsync($"POST {Model}/refit")).Status);
        await DeliverAsync(api);
        Assert.Equal(1, (await ModelAsync(api)).Version);
    }

    [Fact]
    public void NextAfter_AFleet_IsSpreadEvenlyOverTheSmallHoursOfEachBuildingsNextDay()
    {
        var due = Enumerable.Range(0, 600)
            .Select(index => RefitQueue.NextAfter(End + Duration.FromHours(2), Office.Config with { Id = $"b{index}" }))
            .CountBy(time => (time - End).TotalHours - 24).ToList();

        Assert.Equal(Enumerable.Range(0, 12).Select(slot => slot / 2.0), due.Select(slot => slot.Key).Order());
        Assert.All(due, slot => Assert.InRange(slot.Value, 25, 75));
    }

    private static BuildingFolder LastHours() =>
        Office with { Tables = TestbedSample.Since(Office.Tables, End - Duration.FromHours(2)) };

    private static (int, double) VersionAndCapacity(LearnedModel model) => (model.Version, model.Zones[0].HeatCapacityKjPerK);

    private static async Task<TestApi> StartAsync(BuildingFolder folder)
    {
        var connection = await TestStorage.NewAccountAsync();
        await folder.StoreInAsync(connection);
        var api = await TestApi.StartAsync(connection, services => services.AddHvacPlanning(new ConfigurationManager()));
        api.Now = End + Duration.FromMinutes(15);
        return api;
    }

    private static async Task<LearnedModel> ModelAsync(TestApi api) => await api.Get<ModelStore>().FindAsync(
        (await api.Get<BuildingStore>().FindAsync(Office.Config.Id, TestApi.Cancel)).Ref, TestApi.Cancel);

    private static async Task NextNightAsync(TestApi api)
    {
        api.Now += Duration.FromHours(30);
        Assert.Equal(1, await RefitDueAsync(api));
    }

    private static async Task<int> RefitDueAsync(TestApi api)
    {
        await api.Get<RefitQueue>().QueueDueAsync(TestApi.Cancel);
        return await DeliverAsync(api);
    }

    /// <returns>How many messages the queue held.</returns>
    private static async Task<int> DeliverAsync(TestApi api)
    {
        var queue = api.Get<StorageAccount>().Queues.GetQueueClient(StorageNames.RefitQueue);
        var messages = (await queue.ReceiveMessagesAsync(10, TimeSpan.FromHours(1), TestApi.Cancel)).Value;
        foreach (var message in messages)
            await api.Get<Refitter>().HandleAsync(message.MessageText, TestApi.Cancel);
        return messages.Length;
    }
}
