using Azure;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using NodaTime;
using NodaTime.Text;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of POST …/plans.</summary>
/// <param name="At">Any time in the slot to plan; the current slot unless given.</param>
internal sealed record PlanBody(Instant? At = null);

/// <summary>A plan that has been asked for, and where it will be.</summary>
internal sealed record PlanPending(Instant Slot, string Location);

/// <summary>Asks for plans and reads them. What is stored is the truth: no route asks an orchestration how it is doing.</summary>
internal static class PlanRoutes
{
    public static async Task<IResult> PostAsync(
        Target target, HttpRequest request, IPlanRequests requests, PlanStore plans, ActivityStore activity, IClock clock)
    {
        var (now, cancel) = (clock.GetCurrentInstant(), request.HttpContext.RequestAborted);
        var body = await RequestBody.ReadObjectAsync(request, "at");
        var slot = ServiceSlots.Of(body["at"] is { } at ? Times.Parse(at.AsText(), target.Building.Config.TimeZone, "at") : now);
        await RefuseIfSkippedAsync(target, activity, cancel);

        // Queued first: a request that is on record is then sure to be worked on.
        await requests.RequestAsync(target.Ref.Id, slot, preview: slot > now, cancel);
        await plans.RecordRequestAsync(target.Ref, slot, preview: slot > now, now, cancel);
        return Pending(target, slot, request.HttpContext.Response);
    }

    public static async Task<IResult> GetAsync(
        Target target, string slot, HttpContext context, PlanStore plans, ActivityStore activity, IClock clock)
    {
        var cancel = context.RequestAborted;
        var start = ServiceSlots.Of(Times.Parse(slot, target.Building.Config.TimeZone, "the slot"));
        if (await plans.FindAsync(target.Ref, start, cancel) is { } plan)
        {
            // The status is written just after the plan. Whoever has seen the plan must not then find the status behind it.
            if (!((await activity.ReadAsync(target.Ref, cancel)).LastPlan?.Slot >= start) && start <= clock.GetCurrentInstant())
                await plans.NoteAsync(target.Ref, plan, cancel);
            return Stored(target, plan, context);
        }

        // Once the plan itself has been asked for, its preview is no answer.
        if (!await plans.WasRequestedAsync(target.Ref, start, preview: false, cancel))
        {
            if (await plans.FindPreviewAsync(target.Ref, start, cancel) is { } preview)
                return Stored(target, preview, context, tagSuffix: "-preview");
            if (!await plans.WasRequestedAsync(target.Ref, start, preview: true, cancel))
                throw ApiException.NotFound($"There is no plan for the slot {ProductJson.TimePattern.Format(start)}.");
        }

        // Switched off since the request, the building gets no plan, and its caller must not wait for ever.
        await RefuseIfSkippedAsync(target, activity, cancel);
        return Pending(target, start, context.Response);
    }

    public static async Task<IResult> GetLatestAsync(
        Target target, HttpContext context, PlanStore plans, ActivityStore activity) =>
        (await activity.ReadAsync(target.Ref, context.RequestAborted)).LastPlan is { } last
        && await plans.FindAsync(target.Ref, last.Slot, context.RequestAborted) is { } plan
            ? Stored(target, plan, context)
            : throw ApiException.NotFound("The building has no plan yet.");

    public static Task<Page<PlanSummary>> ListAsync(
        Target target, [AsParameters] TimeRange range, [AsParameters] Paging paging, PlanStore plans, CancellationToken cancel)
    {
        var (from, to) = range.In(target.Building.Config.TimeZone);
        var start = paging.Cursor is { } cursor ? Paging.TimeOf(cursor) : from;
        return paging.TakeAsync(plans.ListAsync(target.Ref, start, to, cancel), plan => Paging.CursorOf(plan.Slot));
    }

    private static async Task RefuseIfSkippedAsync(Target target, ActivityStore activity, CancellationToken cancel)
    {
        if ((await activity.ReadAsync(target.Ref, cancel)).WhySkipped(target.Building.Summary) is { } reason)
            throw new ApiException(StatusCodes.Status409Conflict, $"The building is not planned, since {reason}.");
    }

    // A stored plan is only ever replaced whole, so what names it is a strong tag.
    private static IResult Stored(Target target, Plan plan, HttpContext context, string tagSuffix = "") => Preconditions.Read(
        context,
        new ETag($"{target.Ref.Generation}-{plan.Slot.ToUnixTimeSeconds()}-"
            + $"{plan.RevisedAt?.ToUnixTimeTicks() ?? plan.CreatedAt.ToUnixTimeSeconds()}{tagSuffix}"),
        () => TypedResults.Ok(plan));

    private static IResult Pending(Target target, Instant slot, HttpResponse response)
    {
        var location = $"{target.Address}/plans/{InstantPattern.General.Format(slot)}";
        response.Headers.RetryAfter = "1";
        return Results.Accepted(location, new PlanPending(slot, location));
    }
}
