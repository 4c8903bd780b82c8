using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Cli.Demo;

/// <summary>A demo building's past, planned in memory, so that its charts are full from the start.</summary>
internal sealed record DemoHistory(List<SiteReadings> Readings, List<SlotResult> Results)
{
    private static readonly Duration ReadingInterval = Duration.FromMinutes(10);

    /// <summary>Brings the site up to the present.</summary>
    public static async Task<DemoHistory> SimulateAsync(DemoSite site, IClock clock, CancellationToken cancel)
    {
        var (config, history) = (site.Folder.Config, new DemoHistory([], []));
        var known = BuildingData.Index(config, site.Folder.Tables).WithoutReadings();
        using var runner = new LocalSolveRunner();
        for (var now = clock.GetCurrentInstant(); site.Time <= now;)
        {
            var time = site.Time;
            if (time == ServiceSlots.Of(time))
            {
                known.Measurements.Add(site.Sense());
                var request = new SlotRequest(known, time) { Previous = history.Results.LastOrDefault()?.Carryover };
                history.Results.Add(await SlotPlanner.PlanAsync(request, runner, clock, cancel));
            }

            var readings = site.Advance(SetpointMaker.Make(LimitsInForce.Of(known, time), [history.Results[^1].Plan], [], time));
            if (time == Slots.Of(time, ReadingInterval) || site.Time > now)
            {
                history.Readings.Add(readings);
                known.Measurements.Add(readings.Zones);
                known.Ahus.Add(readings.Ahus);
            }
        }

        return history;
    }
}
