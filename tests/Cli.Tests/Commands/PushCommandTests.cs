using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using HvacCloud.Cli.Commands.Push;
using HvacCloud.Cli.Tests.SelfHost;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using NodaTime;
using Client = HvacCloud.Cli.Tests.SelfHost.ServiceClient;

namespace HvacCloud.Cli.Tests.Commands;

public sealed class PushCommandTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly BuildingFolder building = SampleBuildings.Benchmark(zones: 3);

    public PushCommandTests() => building.Write(folder.Path);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Push_AFolderWithAModel_SendsItUnlessTheServiceHasANewerOne()
    {
        await using var service = await HostedService.StartAsync();
        var model = new LearnedModel(3, building.FirstSlot(), [new(building.Config.Model.Zones[0].Id, 2500, 18)], []);
        async Task<Instant> PushModelAsync(LearnedModel pushed)
        {
            File.WriteAllText(folder[LearnedModel.FileName], pushed.Write());
            (await PushAsync($"{service.Client.Http.BaseAddress}", Client.AdminKey)).AssertDone();
            var stored = await service.Get<BuildingStore>().FindAsync(building.Config.Id, Cancel);
            return (await service.Get<ModelStore>().FindAsync(stored.Ref, Cancel)).CheckedAt;
        }

        var older = model with { CheckedAt = model.CheckedAt - Duration.FromDays(1) };
        Assert.Equal(model.CheckedAt, await PushModelAsync(model));
        Assert.Equal(model.CheckedAt, await PushModelAsync(older));
        Assert.Equal(older.CheckedAt, await PushModelAsync(older with { Pinned = true }));
    }

    [Fact]
    public async Task Push_ShiftedToNow_StoresEveryRowMovedByTheSameTime()
    {
        await using var service = await HostedService.StartAsync();
        var earliest = ServiceSlots.Of(SystemClock.Instance.GetCurrentInstant());
        var entry = new DemandResponseEvent("a/b", building.FirstSlot(), building.FirstSlot() + Duration.FromHours(3), 40, 2);
        File.WriteAllText(folder[EventsJson.FileName], EventsJson.Write([entry]));

        (await PushAsync($"{service.Client.Http.BaseAddress}", Client.AdminKey, "--shift-to-now")).AssertDone();

        var stored = await service.Get<BuildingStore>().FindAsync(building.Config.Id, Cancel);
        Task<List<Row>> ReadAsync(TableSchema table) =>
            service.Get<RowStore>().ReadAsync(stored, table, null, null, Cancel).ToListAsync(Cancel).AsTask();
        var first = (await ReadAsync(MeasurementTable.Schema))[0].Time;
        Assert.InRange(first, earliest, SystemClock.Instance.GetCurrentInstant());
        Assert.Equal(ServiceSlots.Of(first), first);
        var shift = first - building.Tables.Measurements.Min(row => row.Time);
        Assert.Equal(
            [entry with { From = entry.From + shift, To = entry.To + shift }],
            await service.Get<EventStore>().ListAsync(stored.Ref, Cancel).ToListAsync(Cancel));
        foreach (var table in TableSchema.All)
        {
            Assert.Equal(
                building.Tables[table].Select(row => Text(row, shift)).Order(),
                (await ReadAsync(table)).Select(row => Text(row, Duration.Zero)).Order());
        }
    }

    [Fact]
    public async Task Push_Refused_SaysWhyAndStoresNothing()
    {
        await using var service = await HostedService.StartAsync();
        var url = $"{service.Client.Http.BaseAddress}";

        var wrongKey = await PushAsync(url, "wrong");
        Assert.Equal(1, wrongKey.ExitCode);
        Assert.Contains("HVAC_KEY (401)", wrongKey.Errors);

        File.AppendAllText(folder["zones.csv"], "never,z1,1,1\n");
        (await PushAsync(url, Client.AdminKey)).AssertRefused("zones.csv", "line");

        (building with { Config = building.Config with { Model = building.Config.Model with { StepMinutes = 15 } } })
            .Write(folder.Path);
        (await PushAsync(url, Client.AdminKey)).AssertRefused("building.json", "30 minutes");

        Assert.Null(await service.Get<BuildingStore>().FindAsync(building.Config.Id, Cancel));
    }

    [Fact]
    public async Task Push_ServiceBusyForEveryOtherRequest_SendsEachBodyAgainWhole()
    {
        ConcurrentQueue<string> requests = [];
        await using var server = await LoopbackServer.StartAsync(async context =>
        {
            using var body = new StreamReader(context.Request.Body);
            requests.Enqueue($"{context.Request.Method} {context.Request.Path} {await body.ReadToEndAsync()}");
            context.Response.Headers.RetryAfter = "0";
            context.Response.ContentType = "application/json";
            context.Response.StatusCode = requests.Count % 2 == 1 ? 503 : context.Request.Method == "GET" ? 404 : 200;
        });

        (await PushAsync(server.Urls.Single(), "key")).AssertDone();

        Assert.All(requests.Chunk(2), tries => Assert.Equal(tries[0], tries[1]));
        Assert.Contains("measurements time,zone", requests.Last());
    }

    [Fact]
    public async Task Push_NoKeyNoAddressOrNoService_SaysWhich()
    {
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var url = $"http://{closed.LocalEndPoint}";

        (await PushAsync(url, "")).AssertRefused("HVAC_KEY");
        (await PushAsync("nowhere", "key")).AssertRefused("--url");
        var unreachable = await PushAsync(url, "key");

        Assert.Equal(1, unreachable.ExitCode);
        Assert.Contains("cannot be reached", unreachable.Errors);
    }

    [Fact]
    public void Split_ALargeFolder_GivesSmallBatchesWithTheMeasurementsLast()
    {
        var rows = Enumerable.Range(0, 30_000)
            .Select(i => new Row(Instant.FromUnixTimeSeconds(i), new string('長', 200), [1 / 3.0, 1, 2, 3])).ToList();

        var batches = RowBatch.Split(new([], rows, rows, [AhuTable.Schema.RowOf(rows[0].Time, "ahu", 0.5)])).ToList();

        Assert.All(batches, batch => Assert.InRange(3L * batch.ToCsv(Duration.Zero).Length, 1, Limits.RequestBytes / 8));
        Assert.Equal(rows, batches.SkipWhile(batch => batch.Table != MeasurementTable.Schema).SelectMany(batch => batch.Rows));
        Assert.Equal(60_001, batches.Sum(batch => batch.Rows.Count));
    }

    private static string Text(Row row, Duration shift) => $"{row.Time + shift} {row.Key} {string.Join(' ', row.Values)}";

    private Task<HvacRun> PushAsync(string url, string key, params string[] more) =>
        Hvac.RunAsync(new Dictionary<string, string> { ["HVAC_KEY"] = key }, ["push", folder.Path, "--url", url, .. more]);
}
