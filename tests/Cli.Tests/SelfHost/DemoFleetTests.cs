using System.Net.Http.Json;
using System.Text.Json;
using HvacCloud.Cli.Demo;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;
using NodaTime.Testing;

namespace HvacCloud.Cli.Tests.SelfHost;

public sealed class DemoFleetTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Serve_DemoWithADataFolder_ShowsPlannedBuildingsAndLeavesTheFolderAlone()
    {
        using var data = new TempFolder();
        using var service = await ServiceProcess.ServeAsync([], "--demo", "--data", data.Path);

        var fleet = await service.Client.Http.GetFromJsonAsync<JsonElement>("/api/buildings", Cancel);
        var plans = await service.Client.Http.GetFromJsonAsync<JsonElement>("/api/buildings/demo-madrid/plans", Cancel);

        var health = fleet.GetProperty("items").EnumerateArray().ToLookup(
            building => building.GetProperty("status").GetProperty("health").GetString(),
            building => building.GetProperty("id").GetString());
        Assert.Equal(5, health["ok"].Count() + health["degraded"].Count());
        Assert.Contains("demo-houston", health["degraded"]);
        Assert.Equal(["demo-singapore"], fleet.GetProperty("items").EnumerateArray()
            .Where(building => building.TryGetProperty("savings", out var savings) && savings.TryGetProperty("cost", out _))
            .Select(building => building.GetProperty("id").GetString()));
        Assert.InRange(plans.GetProperty("items").GetArrayLength(), 25, 26);
        Assert.Empty(Directory.GetFileSystemEntries(data.Path));
    }

    [Fact]
    public async Task ReportAsync_AsMinutesPass_FollowsAnOverrideAndPassesOverADeletedBuilding()
    {
        var clock = new FakeClock(Instant.FromUtc(2026, 7, 15, 11, 30));
        await using var service = await HostedService.StartAsync(
            customise: services => services.AddSingleton<IClock>(clock).AddSingleton<DemoFleet>());
        var fleet = service.Get<DemoFleet>();
        await fleet.SeedAsync(Duration.Zero, Duration.Zero, Cancel);
        var buildings = service.Get<BuildingStore>();
        var madrid = await buildings.FindAsync("demo-madrid", Cancel);
        var (zone, from) = (madrid.Config.Model.Zones[1].Id, clock.GetCurrentInstant() + Duration.FromMinutes(1));

        await buildings.DeleteAsync("demo-singapore", _ => { }, Cancel);
        await service.Get<OverrideStore>()
            .PutAsync(madrid, new(zone, 0.321, null, null, from + Duration.FromHours(1)), from, check: null, Cancel);
        clock.AdvanceMinutes(3);
        await fleet.ReportAsync(Cancel);

        var rows = await service.Get<RowStore>().ReadAsync(madrid, MeasurementTable.Schema, from, null, Cancel)
            .Where(row => row.Key == zone).ToListAsync(Cancel);
        Assert.Equal([0.321, 0.321, 0.321], rows.Select(row => row[MeasurementTable.FlowKgS].Value));
        Assert.Null(await buildings.FindAsync("demo-singapore", Cancel));
    }
}
