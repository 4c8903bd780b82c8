using System.ComponentModel;
using HvacCloud.Control.Savings;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>What the meters show.</summary>
internal static class SavingsRoutes
{
    public static Task<SavingsResult> GetAsync(
        Target target,
        [AsParameters] TimeRange range,
        [Description("Every day from this time on counts as live.")] string? since,
        FleetSavings savings,
        CancellationToken cancel)
    {
        var zone = target.Building.Config.TimeZone;
        var (from, to) = range.In(zone);
        return savings.JudgeAsync(target.Building, new(TimeRange.Parse(since, zone, "since"), from, to), cancel);
    }

    public static async Task<MonthPeak> GetPeakAsync(Target target, RowStore rows, IClock clock, CancellationToken cancel)
    {
        var (config, now) = (target.Building.Config, clock.GetCurrentInstant());
        var month = MonthPeak.Unread(config, now);
        var meters = rows.ReadAsync(target.Building, MeterTable.Schema, config.StartOf(month.From), now, cancel);
        return month.With(config, await meters.ToListAsync(cancel));
    }
}
