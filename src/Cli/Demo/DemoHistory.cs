using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Cli.Demo;

/// <summary>A demo building's past, planned in memory, so that its charts are full from the start.</summary>
/// <param name="Results">Those since its trial, if it had one.</param>
internal sealed record DemoHistory(List<SiteReadings> Readings, List<SlotResult> Results)
{
    /// <summary>Brings the site up to the present.</summary>
    public static async Task<DemoHistory> SimulateAsync(DemoSite site, IClock clock, CancellationToken cancel)
    {
        var (config, history) = (site.Folder.Config, new DemoHistory([], []));
        var known = BuildingData.Index(config, site.Folder.Tables).WithoutReadings();
        var trial = config with { Control = config.Control with { Mode = ControlMode.Trial } };
        SlotResult? latest = null;
        using var runner = new LocalSolveRunner();
        for (var now = clock.GetCurrentInstant(); site.Time <= now;)
        {
            var (time, inTrial) = (site.Time, site.Time < site.TrialEnd);
            if (time == ServiceSlots.Of(time) && (!inTrial || trial.IsInControlAt(time)))
            {
                known.Measurements.Add(site.Sense());
                latest = await SlotPlanner.PlanAsync(new(known, time) { Previous = latest?.Carryover }, runner, clock, cancel);
                if (!inTrial)
                    history.Results.Add(latest);
            }

            var limits = LimitsInForce.Of(known, time) with { Config = inTrial ? trial : config };
            var readings = site.Advance(SetpointMaker.Make(limits, latest is null ? [] : [latest.Plan], [], time));
            if (time != Slots.Of(time, DemoSite.MeterInterval) && site.Time <= now)
                readings = readings with { Zones = [], Ahus = [] };
            history.Readings.Add(readings);
            known.Measurements.Add(readings.Zones);
            known.Ahus.Add(readings.Ahus);
            known.Meters.Add(readings.Meters);
        }

        return history;
    }
}
