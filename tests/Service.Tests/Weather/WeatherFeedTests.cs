using System.Collections.Concurrent;
using System.Text.Json;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Api;
using HvacCloud.Service.Tests.Fixtures;
using HvacCloud.Service.Weather;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace HvacCloud.Service.Tests.Weather;

public sealed class WeatherFeedTests : IAsyncLifetime
{
    private const string Site = "/api/buildings/a/forecasts/site";

    private readonly ConcurrentQueue<RequestDelegate> answers = [];
    private readonly ConcurrentQueue<string> asked = [];
    private RequestDelegate otherwise = Forecast(1, 2, 3);
    private TimeSpan tryTimeout = TimeSpan.FromMinutes(2);
    private WebApplication server;
    private TestApi api;

    public async ValueTask InitializeAsync()
    {
        server = await LoopbackServer.StartAsync(context =>
        {
            asked.Enqueue(context.Request.Path + context.Request.QueryString);
            return (answers.TryDequeue(out var answer) ? answer : otherwise)(context);
        });
        var settings = SettingsFor($"{server.Urls.Single()}?apikey=k") with { Pause = TimeSpan.Zero };
        api = await TestApi.StartAsync(customise: services => services
            .AddHvacWeather(new ConfigurationManager())
            .AddTransient(_ => settings with { TryTimeout = tryTimeout }));
        await PutAsync("a", 50.25, -10);
    }

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        if (api is not null)
            await api.DisposeAsync();
    }

    [Fact]
    public async Task Refresh_AfterPassingFaults_StoresTheForecastAndThePlanUsesIt()
    {
        await api.MeasureAsync("a", TestApi.Noon);
        Assert.Equal(202, (await api.SendAsync("POST /api/buildings/a/plans")).Status);

        await RefreshAsync("a", Status(503), Status(429), Forecast(10, 11, 12));

        Assert.Equal([10, 11, 12], await TemperaturesAsync());
        Assert.Equal(3, asked.Count);
        Assert.StartsWith("/v1/forecast?apikey=k&latitude=50.25&longitude=-10&hourly=temperature_2m,", asked.First());
        Assert.NotEqual(PlanStatus.Failed, (await api.PlanAsync("a", TestApi.Noon)).Status);
    }

    [Fact]
    public async Task Refresh_TheSun_IsStoredForTheHourOverWhichItShone()
    {
        // Open-Meteo gives the mean of the hour before each time.
        await RefreshAsync("a", Text("""
            { "utc_offset_seconds": 0, "hourly": {
                "time": ["2026-03-02T12:00", "2026-03-02T13:00", "2026-03-02T14:00"],
                "temperature_2m": [10, 11, 12], "shortwave_radiation": [0, 400, 250] } }
            """));

        Assert.Contains("shortwave_radiation", asked.First());
        Assert.Equal([400, 250, null], (await api.ListAsync(Site)).Select(row => row.Number("solarWM2")));
    }

    [Fact]
    public async Task Refresh_FeedRefusesOrAnswersNonsense_KeepsTheLastGoodForecastAndGivesItToANewNeighbour()
    {
        await RefreshAsync("a", Forecast(10, 11, 12));
        api.Now += Duration.FromHours(4);
        await PutAsync("b", 50.251, -10);

        await RefreshAsync("a", Status(400));
        foreach (var text in new[] { "<html>", """{ "hourly": { "time": [] } }""", new(' ', 5 << 20) })
            await RefreshAsync("a", Text(text));
        await RefreshAsync("b", Status(400));

        Assert.Equal(6, asked.Count);
        Assert.Equal([10, 11, 12], await TemperaturesAsync());
        Assert.Equal(3, (await api.ListAsync("/api/buildings/b/forecasts/site")).Count);
    }

    [Fact]
    public async Task Refresh_FeedHangs_GivesUp()
    {
        (otherwise, tryTimeout) = (Hang, TimeSpan.FromMilliseconds(50));

        await RefreshAsync("a");

        Assert.Empty(await TemperaturesAsync());
    }

    [Fact]
    public async Task Refresh_BesidePostedRows_ReplacesOnlyItsOwn()
    {
        await RefreshAsync("a", Forecast(10, 11, 12));
        await api.OkAsync($"POST {Site}", "time,outdoor_temp_c,price_per_kwh\n2026-03-02T12:00Z,,0.3\n2026-03-02T13:00Z,30,\n");

        api.Now += Duration.FromHours(4);
        await RefreshAsync("a", Forecast(20, 21, 22));

        Assert.Equal([20, 30, 22], await TemperaturesAsync());
        Assert.Equal(0.3, (await api.ListAsync(Site))[0].Number("pricePerKwh"));
    }

    [Fact]
    public async Task Refresh_AFleetAtOnce_MakesOneCallForEachNeighbourhoodAndOneAtATime()
    {
        var (open, overlapped) = (0, false);
        otherwise = async context =>
        {
            overlapped |= Interlocked.Increment(ref open) > 1;
            await Task.Delay(10);
            Interlocked.Decrement(ref open);
            await Forecast(1, 2, 3)(context);
        };
        var fleet = await Task.WhenAll(Enumerable.Range(0, 12).Select(i => PutAsync($"b{i}", i % 4 + i / 4 * 0.005, 8)));

        await Task.WhenAll(fleet.Select(id => RefreshAsync(id)));
        api.Now += ServiceSlots.Step;
        await Task.WhenAll(fleet.Select(id => RefreshAsync(id)));

        Assert.Equal((4, false), (asked.Count, overlapped));
        foreach (var id in fleet)
            Assert.Equal(3, (await api.ListAsync($"/api/buildings/{id}/forecasts/site")).Count);
    }

    [Fact]
    public async Task Refresh_BuildingMovedOrWithoutAPlace_AsksForTheNewPlaceOrNothing()
    {
        await RefreshAsync("a");
        await RefreshAsync(await PutAsync("a", -33.9, 151.2), Forecast(30, 31, 32));
        await api.PutAsync("b");
        await RefreshAsync("b");

        Assert.Equal([30, 31, 32], await TemperaturesAsync());
        Assert.Equal(2, asked.Count);
    }

    [Fact]
    public async Task Renew_EachHalfHour_SpreadsTheCallsOverTwoHoursAndLeavesNoneToAPlan()
    {
        string[] fleet = ["a", .. await Task.WhenAll(Enumerable.Range(0, 11).Select(i => PutAsync($"b{i}", i, 8)))];
        await api.Get<WeatherFeed>().RenewFleetAsync(TestApi.Cancel);

        List<int> calls = [];
        for (var round = 0; round < 4; round++)
        {
            asked.Clear();
            api.Now += ServiceSlots.Step;
            await api.Get<WeatherFeed>().RenewFleetAsync(TestApi.Cancel);
            calls.Add(asked.Count);
        }

        asked.Clear();
        api.Now += ServiceSlots.Step;
        await Task.WhenAll(fleet.Select(id => RefreshAsync(id)));

        Assert.Equal(fleet.Length, calls.Sum());
        Assert.All(calls, count => Assert.InRange(count, 0, fleet.Length * 3 / 4));
        Assert.Empty(asked);
    }

    [Fact]
    public async Task Renew_QuotaSpent_StopsCalling()
    {
        otherwise = Status(429);
        await Task.WhenAll(Enumerable.Range(0, 11).Select(i => PutAsync($"b{i}", i, 8)));

        await api.Get<WeatherFeed>().RenewFleetAsync(TestApi.Cancel);

        Assert.Equal(4, asked.Distinct().Count());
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

    [Fact]
    public void Settings_ASubscriptionsKey_NamesTheCustomersHost() => Assert.Equal(
        "https://customer-api.open-meteo.com/v1/forecast?apikey=a%26b", SettingsFor("", key: "a&b").Endpoint.AbsoluteUri);

    private static WeatherSettings SettingsFor(string url, string key = "") => WeatherSettings.FromConfiguration(
        new ConfigurationManager { [WeatherSettings.Setting] = url, [WeatherSettings.KeySetting] = key });

    private async Task<string> PutAsync(string id, double latitude, double longitude)
    {
        var building = Offices.Json(id);
        building["weather"] = JsonSerializer.SerializeToNode(new { latitude, longitude });
        await api.OkAsync($"PUT /api/buildings/{id}", building);
        return id;
    }

    /// <summary>The server gives these answers in turn.</summary>
    private async Task RefreshAsync(string id, params RequestDelegate[] given)
    {
        foreach (var answer in given)
            answers.Enqueue(answer);
        await api.Get<WeatherFeed>().RefreshAsync(await api.Get<BuildingStore>().FindAsync(id, TestApi.Cancel), TestApi.Cancel);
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
