using HvacCloud.Formats;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of PUT …/events/{eventId}.</summary>
internal sealed record EventBody(Instant From, Instant To, double? MaxKw = null, double? WidenK = null, string? Id = null);

/// <summary>The grid's demand-response events. One within the current plan's reach has the slot planned again.</summary>
internal static class EventRoutes
{
    public static async Task<DemandResponseEvent> PutAsync(
        Target target, string eventId, HttpRequest request, EventStore events, [AsParameters] Replanning replanning)
    {
        var body = await RequestBody.ReadObjectAsync(request, EventsJson.Keys);
        var entry = EventsJson.Read(body, target.Building.Config.TimeZone, target.NameInPath("events") ?? eventId);
        var before = await events.PutAsync(target.Ref, entry, CancellationToken.None);
        await target.RecordChangeAsync("set-event", before, entry);

        // Even where nothing changed: the caller may be trying again because the first request broke off just here.
        await replanning.RequestAsync(target.Building, before, entry);
        return entry;
    }

    public static async Task<IResult> DeleteAsync(
        Target target, string eventId, EventStore events, [AsParameters] Replanning replanning)
    {
        var deleted = await events.DeleteAsync(target.Ref, target.NameInPath("events") ?? eventId, CancellationToken.None);
        await target.RecordChangeAsync("delete-event", deleted, null);
        await replanning.RequestAsync(target.Building, deleted);
        return TypedResults.NoContent();
    }

    public static Task<Page<DemandResponseEvent>> ListAsync(
        Target target, [AsParameters] TimeRange range, [AsParameters] Paging paging, EventStore events, CancellationToken cancel)
    {
        var (from, to) = range.In(target.Building.Config.TimeZone);
        return paging.TakeSortedAsync(
            events.ListAsync(target.Ref, cancel).Where(entry => !(entry.To < from || entry.From > to)),
            entry => $"{RowEntities.RowKeyBefore(entry.From)}{entry.Id}");
    }
}

/// <summary>Has the current slot planned again, where changed events reach into its horizon.</summary>
internal sealed record Replanning(IPlanRequests Requests, PlanStore Plans, ActivityStore Activity, IClock Clock)
{
    public async Task RequestAsync(StoredBuilding building, params DemandResponseEvent?[] changed)
    {
        var (config, cancel) = (building.Config, CancellationToken.None);
        var slot = SlotTimer.SlotOf(Clock.GetCurrentInstant().ToDateTimeOffset());
        if (!changed.Any(entry => entry?.RecoveredAt() > slot && entry.From <= slot + config.Step * config.Model.HorizonSteps))
            return;

        // A building's first plan is for the timer or a caller to ask for, once its rows are all there.
        var known = await Activity.ReadAsync(building.Ref, cancel);
        if (known.WhySkipped(building.Summary) is null
            && (known.LastPlan is not null || await Plans.WasRequestedAsync(building.Ref, slot, preview: false, cancel)))
        {
            await Requests.RequestAgainAsync(building.Ref.Id, slot, cancel);
        }
    }
}
