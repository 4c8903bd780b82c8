using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json;
using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Plans;
using HvacCloud.Service.Api;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using NodaTime;

namespace HvacCloud.Service.Tests.Api;

/// <summary>
/// The routes on a real server and real storage, under a clock that the test sets. Requests for plans are only noted: the test
/// says when one is made.
/// </summary>
internal sealed class TestApi : IAsyncDisposable, IClock, IPlanRequests
{
    public const string AdminKey = "the-admin-key-of-the-tests";

    public static readonly Instant Noon = Instant.FromUtc(2026, 3, 2, 12, 0);

    private WebApplication app;

    public Instant Now { get; set; } = Noon + Duration.FromMinutes(1);

    public HttpClient Http { get; private set; }

    public ConcurrentQueue<(string Id, Instant Slot)> Requested { get; } = [];

    public ConcurrentQueue<Instant> RequestedAgain { get; } = [];

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static async Task<TestApi> StartAsync(string connection = null, Action<IServiceCollection> customise = null)
    {
        var api = new TestApi();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        api.AddTo(builder.Services, connection ?? await TestStorage.NewAccountAsync());
        customise?.Invoke(builder.Services);
        api.app = builder.Build();
        api.app.UseHvacApi();
        await api.app.StartAsync(Cancel);
        api.Http = new() { BaseAddress = new(api.app.Urls.Single()), Timeout = TimeSpan.FromMinutes(5) };
        return api;
    }

    public void AddTo(IServiceCollection services, string connection) => services
        .AddLogging(log => log.AddSimpleConsole().SetMinimumLevel(LogLevel.Error).AddFilter("Polly", LogLevel.None))
        .AddSingleton<IClock>(this)
        .AddSingleton<IPlanRequests>(this)
        .AddHvacStorage(StorageAccount.FromConnectionString(connection), new ConfigurationManager())
        .AddHvacApi(AdminKey);

    public T Get<T>() => app.Services.GetRequiredService<T>();

    /// <param name="route">Such as "PUT /api/buildings/a".</param>
    /// <param name="body">Text that begins with "time" is CSV, other text is JSON, and anything else is written as JSON.</param>
    public async Task<Answer> SendAsync(
        string route, object body = null, string key = AdminKey, params (string, string)[] headers)
    {
        var parts = route.Split(' ', 2);
        using var request = new HttpRequestMessage(new(parts[0]), parts[1]);
        request.Content = body switch
        {
            null or HttpContent => (HttpContent)body,
            string text => new StringContent(
                text, Encoding.UTF8, text.StartsWith("time", StringComparison.Ordinal) ? "text/csv" : "application/json"),
            _ => new StringContent(JsonSerializer.Serialize(body), Encoding.UTF8, "application/json"),
        };
        request.Headers.Authorization = key is null ? null : new("Bearer", key);
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);

        var response = await Http.SendAsync(request, Cancel);
        return new(response, await response.Content.ReadAsStringAsync(Cancel));
    }

    public async Task<JsonElement> OkAsync(string route, object body = null, string key = AdminKey)
    {
        var answer = await SendAsync(route, body, key);
        Assert.True(answer.Response.IsSuccessStatusCode, $"{route}: {answer.Status} {answer.Text}");
        return answer.Response.StatusCode == HttpStatusCode.NoContent ? default : answer.Json;
    }

    /// <summary>A whole list, by following "next".</summary>
    public async Task<List<JsonElement>> ListAsync(string address, string key = AdminKey)
    {
        List<JsonElement> items = [];
        for (var pages = 0; address is not null; pages++)
        {
            Assert.True(pages < 100, $"The list does not end: {address}");
            var page = await OkAsync($"GET {address}", key: key);
            items.AddRange(page.GetProperty("items").EnumerateArray());
            address = page.TryGetProperty("next", out var next) ? next.GetString() : null;
        }

        return items;
    }

    public async Task<string> NewKeyAsync(string id, string role) =>
        (await OkAsync($"POST /api/buildings/{id}/keys", new { role })).Text("key");

    /// <summary>Plans a slot from what is stored, and stores the plan.</summary>
    public async Task<Plan> PlanAsync(string id, Instant slot)
    {
        var building = await Get<BuildingStore>().FindAsync(id, Cancel);
        var previous = await Get<CarryoverStore>().FindBeforeAsync(building.Ref, slot, Cancel);
        var tables =
            await Get<WindowReader>().ReadAsync(building, RowWindow.For(building.Config, learned: null, slot, previous), Cancel);
        var request = new SlotRequest(BuildingData.Index(building.Config, tables), slot) { Previous = previous };
        var (plan, carryover) = await SlotPlanner.PlanAsync(request, new LocalSolveRunner(1), this, Cancel);
        await Get<CarryoverStore>().CreateAsync(building.Ref, carryover, Cancel);
        return await Get<PlanStore>().CreateAsync(building.Ref, plan, Cancel);
    }

    public Instant GetCurrentInstant() => Now;

    public Task RequestAsync(string buildingId, Instant slot, bool preview, CancellationToken cancellation)
    {
        Requested.Enqueue((buildingId, slot));
        return Task.CompletedTask;
    }

    public Task RequestAgainAsync(string buildingId, Instant slot, CancellationToken cancellation)
    {
        RequestedAgain.Enqueue(slot);
        return Task.CompletedTask;
    }

    public async ValueTask DisposeAsync()
    {
        Http?.Dispose();
        if (app is not null)
            await app.DisposeAsync();
    }
}
