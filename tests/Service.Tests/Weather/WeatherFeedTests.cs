using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Api;
using HvacCloud.Service.Weather;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging.Abstractions;

namespace HvacCloud.Service.Tests.Weather;

public sealed class WeatherFeedTests : IAsyncLifetime
{
    private const string Site = "/api/buildings/a/forecasts/site";

    private readonly ConcurrentQueue<RequestDelegate> answers = [];
    private readonly ConcurrentQueue<string> asked = [];
    private WebApplication server;
    private TestApi api;

    public async ValueTask InitializeAsync()
    {
        api = await TestApi.StartAsync();
        var building = Offices.Json("a");
        building["weather"] = JsonNode.Parse("""{ "latitude": 50.25, "longitude": -10 }""");
        await api.OkAsync("PUT /api/buildings/a", building);

        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        server = builder.Build();
        server.Run(context =>
        {
            asked.Enqueue(context.Request.Path + context.Request.QueryString);
            return answers.TryDequeue(out var answer) ? answer(context) : Hang(context);
        });
        await server.StartAsync(TestApi.Cancel);
    }

    public async ValueTask DisposeAsync()
    {
        if (api is not null)
            await api.DisposeAsync();
        if (server is not null)
            await server.DisposeAsync();
    }

    [Fact]
    public async Task Refresh_AfterPassingFaults_StoresTheForecastAndThePlanUsesIt()
    {
        await api.MeasureAsync("a", TestApi.Noon);
        Assert.Equal(202, (await api.SendAsync("POST /api/buildings/a/plans")).Status);

        await RefreshAsync("a", Status(503), Text("<html>"), Forecast(10, 11, 12));

        Assert.Equal([10, 11, 12], await TemperaturesAsync());
        Assert.Equal(3, asked.Count);
        Assert.StartsWith("/v1/forecast?apikey=k&latitude=50.25&longitude=-10&hourly=temperature_2m,", asked.First());
        Assert.NotEqual(PlanStatus.Failed, (await api.PlanAsync("a", TestApi.Noon)).Status);
    }

    [Fact]
    public async Task Refresh_FeedFailsOrHangs_KeepsTheLastGoodForecast()
    {
        await RefreshAsync("a", Forecast(10, 11, 12));

        await RefreshAsync("a", Status(400));
        Assert.Equal(2, asked.Count);
        await RefreshAsync("a", Status(429), Text("""{ "hourly": { "time": [] } }"""), Text(new string(' ', 5 << 20)));
        Assert.Equal(5, asked.Count);
        await RefreshAsync("a");

        Assert.Equal([10, 11, 12], await TemperaturesAsync());
    }

    [Fact]
    public async Task Refresh_BesidePostedRows_ReplacesOnlyItsOwn()
    {
        await RefreshAsync("a", Forecast(10, 11, 12));
        await api.OkAsync($"POST {Site}", "time,outdoor_temp_c,price_per_kwh\n2026-03-02T12:00Z,,0.3\n2026-03-02T13:00Z,30,\n");

        await RefreshAsync("a", Forecast(20, 21, 22));

        Assert.Equal([20, 30, 22], await TemperaturesAsync());
        Assert.Equal(0.3, (await api.ListAsync(Site))[0].Number("pricePerKwh"));
    }

    [Fact]
    public async Task Refresh_BuildingWithoutAPlace_AsksNothing()
    {
        await api.PutAsync("b");

        await RefreshAsync("b", Forecast(10, 11, 12));

        Assert.Empty(asked);
    }

    [Fact]
    public async Task Refresh_ARealAnswer_GivesItsKnownValues()
    {
        await RefreshAsync("a", Text(File.ReadAllText(Repository.Reference("data", "weather", "open-meteo_forecast.json"))));

        var rows = await api.ListAsync(Site);
        var known = rows.Single(row => row.Text("time") == "2026-03-02T11:00:00+00:00");
        Assert.Equal((72, 9.4, 67), (rows.Count, known.Number("outdoorTempC"), known.Number("outdoorRhPct")));
    }

    [Fact]
    public void Settings_NoAddress_IsRefused() => Assert.Throws<InputException>(() => SettingsFor("file:///weather.json"));

    private static WeatherSettings SettingsFor(string url) =>
        WeatherSettings.FromConfiguration(new ConfigurationManager { [WeatherSettings.Setting] = url });

    /// <summary>The server gives these answers in turn. With none it hangs, and only then is the feed impatient.</summary>
    private async Task RefreshAsync(string id, params RequestDelegate[] given)
    {
        foreach (var answer in given)
            answers.Enqueue(answer);
        var settings = SettingsFor($"{server.Urls.Single()}?apikey=k") with
        {
            Pause = TimeSpan.Zero,
            TryTimeout = TimeSpan.FromSeconds(given.Length == 0 ? 0.1 : 120),
        };
        using var feed = new WeatherFeed(settings, api.Get<RowStore>(), NullLogger<WeatherFeed>.Instance);
        await feed.RefreshAsync(await api.Get<BuildingStore>().FindAsync(id, TestApi.Cancel), TestApi.Cancel);
    }

    private async Task<IEnumerable<double?>> TemperaturesAsync() =>
        (await api.ListAsync(Site)).Select(row => row.Number("outdoorTempC"));

    private static RequestDelegate Forecast(params int[] temps) => Text($$"""
        { "utc_offset_seconds": 3600, "hourly": {
            "time": ["2026-03-02T13:00", "2026-03-02T14:00", "2026-03-02T15:00"],
            "temperature_2m": [{{string.Join(',', temps)}}] } }
        """);

    private static RequestDelegate Text(string text) => context => context.Response.WriteAsync(text);

    private static RequestDelegate Status(int status) => Results.StatusCode(status).ExecuteAsync;

    private static Task Hang(HttpContext context) => Task.Delay(Timeout.Infinite, context.RequestAborted);
}
