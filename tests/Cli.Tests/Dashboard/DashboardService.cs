using System.Net.Http.Json;
using System.Text.Json;
using HvacCloud.Cli.Tests.SelfHost;
using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using NodaTime;
using NodaTime.Testing;

namespace HvacCloud.Cli.Tests.Dashboard;

/// <summary>
/// The real service, for tests that each bring buildings of their own. Its clock stands at 11:10 on a Wednesday in Madrid. The
/// browser's does not, so every test also shows that a device's wrong clock does no harm.
/// </summary>
public sealed class DashboardService(Chromium chromium) : IAsyncLifetime, IStartupFilter
{
    private static readonly Instant Slot = Instant.FromUtc(2026, 7, 15, 9, 0);

    private readonly FakeClock clock = new(Slot + Duration.FromMinutes(10));

    internal HostedService Host { get; private set; }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync() => Host = await HostedService.StartAsync(
        customise: services => services.AddSingleton<NodaTime.IClock>(clock).AddSingleton<IStartupFilter>(this));

    public ValueTask DisposeAsync() => Host?.DisposeAsync() ?? ValueTask.CompletedTask;

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app => next(app.Use((context, rest) =>
    {
        context.Response.Headers.Date = $"{clock.GetCurrentInstant().ToDateTimeOffset():R}";
        return rest(context);
    }));

    /// <summary>An open office with a band of 21 to 24 °C, whose rooms have been as warm for two hours.</summary>
    internal static BuildingFolder Office(string id, ControlMode mode = ControlMode.Live, double tempC = 23, int zones = 3)
    {
        var folder = SampleBuildings.Office(zones, seed: 1, new() { Id = id, Climate = Climate.Summer, Start = Slot });
        var model = folder.Config.Model with
        {
            Zones = [.. folder.Config.Model.Zones.Select(zone => zone with { MinTempC = 21, MaxTempC = 24 })],
        };
        Row[] readings =
        [
            .. from age in Enumerable.Range(0, 5).Reverse()
               from zone in model.Zones
               select MeasurementTable.Schema.RowOf(Slot - folder.Config.Step * age, zone.Id, tempC + 0.01 * age, 600 + age),
        ];
        return new(
            folder.Config with { Model = model, Control = folder.Config.Control with { Mode = mode } },
            BuildingTables.From(table => table == MeasurementTable.Schema ? readings : folder.Tables[table]));
    }

    /// <summary>Stores it with a plan for now, which its gateway has fetched. Planning here spares the engine's waits.</summary>
    internal async Task<Plan> AddAsync(BuildingFolder folder)
    {
        var building = await Host.Get<BuildingStore>().PutAsync(folder.Config, Cancel);
        foreach (var table in TableSchema.All)
            await Host.Get<RowStore>().MergeAsync(building, table, folder.Tables[table], Cancel);

        using var runner = new LocalSolveRunner();
        var (plan, carryover) = await SlotPlanner.PlanAsync(
            new SlotRequest(BuildingData.Index(folder.Config, folder.Tables), Slot), runner, clock, Cancel);
        await Host.Get<CarryoverStore>().CreateAsync(building.Ref, carryover, Cancel);
        await Host.Get<PlanStore>().CreateAsync(building.Ref, plan, Cancel);
        await Host.Client.GetAsync(folder, "setpoints");
        return plan;
    }

    internal async Task<string> NewKeyAsync(string id, string role)
    {
        using var response = await Host.Client.Http.PostAsJsonAsync(
            $"/api/buildings/{id}/keys", new { role, name = "Night shift" }, Cancel);
        return (await response.Content.ReadFromJsonAsync<JsonElement>(Cancel)).GetProperty("key").GetString();
    }

    /// <param name="place">What the address names, such as "building=a&amp;zone=b".</param>
    internal async Task<Tab> OpenAsync(
        string place, string key = ServiceClient.AdminKey, BrowserNewContextOptions? options = null)
    {
        var tab = await chromium.OpenAsync(Host.Client.Http.BaseAddress.AbsoluteUri, options);
        await tab.GoToAsync(place);
        await tab.SignInAsync(key);
        return tab;
    }

    /// <summary>Adds a building, and opens the page of its first zone.</summary>
    internal async Task<Tab> OpenZoneAsync(BuildingFolder folder, BrowserNewContextOptions? options = null)
    {
        await AddAsync(folder);
        return await OpenAsync($"building={folder.Config.Id}&zone={folder.Config.Model.Zones[0].Id}", options: options);
    }
}

[CollectionDefinition]
public sealed class SharedDashboardService : ICollectionFixture<DashboardService>;
