using System.Collections.Concurrent;
using System.Text.Json;
using HvacCloud.Gateway.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Gateway.Tests.Fixtures;

/// <summary>The routes that a gateway uses, with answers that a test chooses. The command's tests use the real service.</summary>
internal sealed class ScriptedService : IAsyncDisposable
{
    public const string Building = "office";

    private readonly WebApplication app;
    private readonly HttpClient http = new();
    private readonly TimeProvider clock;
    private int requests;
    private int setpointRequests;

    private ScriptedService(TimeProvider clock)
    {
        this.clock = clock;
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        app = builder.Build();
        app.Use((context, next) =>
        {
            Interlocked.Increment(ref requests);
            context.Response.Headers.Date = $"{this.clock.GetUtcNow() + ClockError:R}";
            return Interruption is { } instead ? instead.ExecuteAsync(context) : next(context);
        });

        var building = app.MapGroup($"/api/buildings/{Building}");
        building.MapGet("", () => new { ahu = new { }, zones = Zones.Select(id => new { id }) });
        building.MapGet("/setpoints", () =>
        {
            var answer = Setpoints;
            Interlocked.Increment(ref setpointRequests);
            return answer;
        });
        building.MapPut("/gateways/{name}/faults", (JsonElement body) => { Faults = body.GetProperty("faults"); });
        building.MapPost("/{**route}", (string route, JsonElement[] rows) =>
        {
            if (rows.Any(Refuses))
                return Results.Problem("A row is bad.", statusCode: 400);
            Array.ForEach(rows, row => Rows.Enqueue((route, row)));
            return Results.Json(new { rows = rows.Length });
        });
    }

    public string Url => app.Urls.Single();

    public ServiceApi Api => new(http, $"{Url}/api/buildings/{Building}");

    public IReadOnlyList<string> Zones { get; set; } = ["a", "b", "c"];

    public object Setpoints { get; set; } = new { release = true, reason = "The building is in shadow mode." };

    /// <summary>The answer to every request, while there is one.</summary>
    public IResult? Interruption { get; set; }

    public Func<JsonElement, bool> Refuses { get; set; } = _ => false;

    public TimeSpan ClockError { get; set; }

    public ConcurrentQueue<(string Route, JsonElement Row)> Rows { get; } = [];

    public JsonElement? Faults { get; private set; }

    public int Requests => requests;

    public int SetpointRequests => setpointRequests;

    public static IResult Away => Results.StatusCode(StatusCodes.Status503ServiceUnavailable);

    public static async Task<ScriptedService> StartAsync(TimeProvider? clock = null)
    {
        var service = new ScriptedService(clock ?? TimeProvider.System);
        await service.app.StartAsync();
        return service;
    }

    /// <summary>Gives every zone the same values, and the AHU its own.</summary>
    public void GoLive(
        double heatingC = 21, double coolingC = 24, double flowKgS = 0.3, TimeSpan? lease = null, bool fanOn = true) =>
        Setpoints = new
        {
            release = false,
            validUntil = clock.GetUtcNow() + (lease ?? TimeSpan.FromMinutes(40)),
            ahus = new[] { new { id = "ahu", outdoorAirFraction = 0.25, minOutdoorAirKgS = 0.6, supplyTempC = 13, fanOn } },
            zones = Zones.Select(id => new
            {
                id,
                flowKgS,
                heatingSetpointC = heatingC,
                coolingSetpointC = coolingC,
                minFlowKgS = flowKgS,
                co2SetpointPpm = fanOn ? 900 : (int?)null,
            }),
        };

    public void Release() => Setpoints = new { release = true, validUntil = clock.GetUtcNow().AddMinutes(40) };

    /// <summary>A column's values as they came.</summary>
    public List<double> Values(string name, string? zone = null) =>
    [
        .. Rows.Select(posted => posted.Row)
            .Where(row => row.TryGetProperty(name, out _) && (zone is null || row.GetProperty("zone").GetString() == zone))
            .Select(row => row.GetProperty(name).GetDouble()),
    ];

    public async ValueTask DisposeAsync()
    {
        http.Dispose();
        await app.DisposeAsync();
    }
}
