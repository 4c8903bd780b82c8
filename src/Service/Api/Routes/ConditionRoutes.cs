using System.ComponentModel;
using HvacCloud.Control;
using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Gateway;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using HvacCloud.Solver.Model;
using Microsoft.AspNetCore.Http;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>What a plan assumes of the step that starts at a time.</summary>
/// <param name="PricePerKwh">Absent where the building has no price at all.</param>
/// <param name="MinTempC">The named zone's band at the step's end, before overrides.</param>
internal sealed record AssumedStep(
    Instant Time, double OutdoorTempC, double? PricePerKwh = null, double? MinTempC = null, double? MaxTempC = null);

/// <summary>The temperatures that a zone should lie between.</summary>
internal sealed record ZoneBand(string Zone, double MinTempC, double MaxTempC);

/// <summary>The forecasts as plans read them: the rows, else the schedule and the tariff, else the past.</summary>
internal static class ConditionRoutes
{
    private const int LongestDays = 31;

    private static readonly Duration Day = Duration.FromDays(1);

    public static async Task<Page<AssumedStep>> ListAsync(
        Target target,
        [Description("Adds this zone's comfort band.")] string? zone,
        [AsParameters] TimeRange range,
        [AsParameters] Paging paging,
        WindowReader rows,
        IClock clock,
        CancellationToken cancel)
    {
        var (building, config) = (target.Building, target.Building.Config);
        var (from, to) = range.In(config.TimeZone);
        var start = ServiceSlots.Of(from ?? clock.GetCurrentInstant());
        var last = to ?? start + config.Step * (config.Model.HorizonSteps - 1);
        var first = paging.Cursor is { } cursor ? ServiceSlots.Of(Paging.TimeOf(cursor)) : start;
        if (last - first > Day * LongestDays)
            throw new InputException("to", $"it is more than {LongestDays} days after 'from'.");

        // A row holds for a day, and yesterday's stand in for today's. The one after the end says how long the last holds.
        Zone[] zones = zone is null ? [] : [target.ZoneNamed(zone)];
        var window = (From: first - Day * 2, To: last + Day);
        var site = await rows.ReadForecastsAsync(building, SiteTable.Schema, window.From, window.To, cancel);
        var bands = zone is null ? [] : await rows.ReadForecastsAsync(building, ZoneTable.Schema, window.From, window.To, cancel);
        bands.RemoveAll(row => row.Key != zone);
        var data = BuildingData.Index(config with { Model = config.Model with { Zones = zones } }, new(site, bands, [], []));

        var steps = Enumerable.Range(0, Math.Max(0, Slots.Between(first, last, config.Step) + 1))
            .Select(step => Assume(data, first + config.Step * step)).OfType<AssumedStep>();
        return await paging.TakeAsync(steps.ToAsyncEnumerable(), step => Paging.CursorOf(step.Time));
    }

    /// <summary>Of this instant. A plan's bands are those of its steps' ends, which differ near opening and closing.</summary>
    public static async Task<Page<ZoneBand>> ListBandsAsync(
        Target target, WindowReader rows, EventStore events, OverrideStore overrides, IClock clock, CancellationToken cancel)
    {
        var (building, model, now) = (target.Building, target.Building.Config.Model, clock.GetCurrentInstant());
        var tables = new BuildingTables([], await rows.ReadBandsAsync(building, now, cancel), [], [])
        {
            Events = await events.ListAsync(target.Ref, cancel).ToListAsync(cancel),
        };
        var wishes = Override.ByZone(model, await overrides.ListAsync(building, now, cancel), now);
        var bands = new Forecaster(BuildingData.Index(building.Config, tables)).BandsAt(now)
            .Zip(wishes, (band, wish) => band.With(wish?.MinTempC, wish?.MaxTempC));
        return new([.. model.Zones.Zip(bands, (zone, band) => new ZoneBand(zone.Id, band.MinTempC, band.MaxTempC))]);
    }

    private static AssumedStep? Assume(BuildingData data, Instant time)
    {
        var forecaster = new Forecaster(data);
        if (forecaster.Step(time) is not var (site, zones))
            return null;

        var hasPrice = forecaster.Warnings.All(warning => warning.Code != WarningCodes.NoPrice);
        var step = new AssumedStep(time, site.OutdoorTempC, hasPrice ? site.PricePerKwh : null);
        return zones is [var zone] ? step with { MinTempC = zone.MinTempC, MaxTempC = zone.MaxTempC } : step;
    }
}
