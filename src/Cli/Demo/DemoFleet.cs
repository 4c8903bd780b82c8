using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Tables;
using HvacCloud.Service;
using HvacCloud.Service.Api;
using HvacCloud.Service.Learning;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NodaTime;

namespace HvacCloud.Cli.Demo;

/// <summary>Plays the gateways of the demo's buildings: each minute, it fetches setpoints and sends readings.</summary>
internal sealed class DemoFleet(
    BuildingStore buildings,
    RowStore rows,
    PlanStore plans,
    CarryoverStore carryovers,
    SetpointSource source,
    LiveSlots live,
    FleetSavings savings,
    RefitQueue refits,
    IClock clock,
    ILogger<DemoFleet> log) : BackgroundService
{
    public static readonly Duration History = Duration.FromHours(12);

    /// <summary>Whenever it starts, this gives the own controls the five whole days that a baseline needs.</summary>
    public static readonly Duration Trial = Duration.FromDays(17);

    private static readonly Duration ForecastReach = Duration.FromHours(18);
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly List<(DemoSite Site, StoredBuilding Building)> fleet = [];

    public static void AddTo(IServiceCollection services) =>
        services.AddSingleton<DemoFleet>().AddHostedService(provider => provider.GetRequiredService<DemoFleet>());

    /// <summary>Stores the buildings with their past. Call it first: the host's first tick must find them whole.</summary>
    public async Task SeedAsync(Duration history, Duration trial, CancellationToken cancel)
    {
        var sites = DemoSites.Before(ServiceSlots.Of(clock.GetCurrentInstant()), history, trial);
        var stored = await Task.WhenAll(sites.Select(site => Task.Run(() => SeedAsync(site, cancel), cancel)));
        fleet.AddRange(sites.Zip(stored));
    }

    /// <summary>Brings every building up to the clock.</summary>
    public async Task ReportAsync(CancellationToken cancel)
    {
        foreach (var (site, seeded) in fleet)
        {
            // One that has been deleted, or given other zones, is no longer the demo's.
            while (site.Time <= clock.GetCurrentInstant()
                && await buildings.FindAsync(seeded.Ref, cancel) is { } building && HasSameEquipment(building, seeded))
            {
                await ReportAsync(site, building, cancel);
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            try
            {
                await ReportAsync(stoppingToken);
            }
            catch (StorageUnavailableException exception)
            {
                log.WillRetry("The demo's readings", exception.Message);
            }

            await Task.Delay(Pause, stoppingToken);
        }
    }

    private static bool HasSameEquipment(StoredBuilding building, StoredBuilding seeded) =>
        building.Config.Model.Zones.Select(zone => (zone.Id, zone.Controlled))
            .SequenceEqual(seeded.Config.Model.Zones.Select(zone => (zone.Id, zone.Controlled)))
        && building.Config.Model.Ahus.Select(ahu => ahu.Id).SequenceEqual(seeded.Config.Model.Ahus.Select(ahu => ahu.Id));

    private async Task<StoredBuilding> SeedAsync(DemoSite site, CancellationToken cancel)
    {
        var start = site.Time;
        var past = await DemoHistory.SimulateAsync(site, clock, cancel);
        var building = await buildings.PutAsync(site.Folder.Config, cancel);
        await SendForecastsAsync(site, building, start, cancel);
        await SendReadingsAsync(building, past.Readings, cancel);

        // The newest carryover is the only one that the next slot and the status read.
        await carryovers.CreateAsync(building.Ref, past.Results[^1].Carryover, cancel);
        foreach (var result in past.Results)
            await plans.CreateAsync(building.Ref, result.Plan, cancel);
        await live.RecordPollAsync(building.Ref, clock.GetCurrentInstant(), !building.Config.IsInControlAt(site.Time), cancel);
        if (site.TrialEnd > start)
        {
            await savings.JudgeAsync(building, default, cancel);
            await refits.SendAsync(new(building.Ref), cancel);
        }

        return building;
    }

    private async Task ReportAsync(DemoSite site, StoredBuilding building, CancellationToken cancel)
    {
        var time = site.Time;
        if (time == ServiceSlots.Of(time))
            await SendForecastsAsync(site, building, time, cancel);

        var setpoints = await source.GetAsync(building, time, followed: true, cancel);
        await live.RecordPollAsync(building.Ref, time, setpoints.Release, cancel);
        await SendReadingsAsync(building, [site.Advance(setpoints)], cancel);
    }

    private async Task SendForecastsAsync(DemoSite site, StoredBuilding building, Instant from, CancellationToken cancel)
    {
        foreach (var table in (TableSchema[])[SiteTable.Schema, ZoneTable.Schema])
        {
            var due = site.Folder.Tables[table].Where(row => row.Time >= from && row.Time <= site.Time + ForecastReach);
            await rows.MergeAsync(building, table, [.. due], cancel);
        }
    }

    private async Task SendReadingsAsync(StoredBuilding building, List<SiteReadings> readings, CancellationToken cancel)
    {
        await rows.MergeAsync(building, MeasurementTable.Schema, [.. readings.SelectMany(each => each.Zones)], cancel);
        await rows.MergeAsync(building, AhuTable.Schema, [.. readings.SelectMany(each => each.Ahus)], cancel);
        await rows.MergeAsync(building, MeterTable.Schema, [.. readings.SelectMany(each => each.Meters)], cancel);
    }
}
