using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using NodaTime;

namespace HvacCloud.Service.Api;

/// <summary>
/// Answers a poll that storage is slow for with what the same key was last given, which is what its gateway would go on writing
/// while it waited. Azurite answers nothing while it saves, and that takes seconds once it holds many rows. Only a host that is
/// its storage's one writer may register this, since an answer must be forgotten with each change and each new plan.
/// </summary>
internal sealed class LastSetpoints
{
    private static readonly Duration Oldest = Duration.FromMinutes(3);

    private readonly ConcurrentDictionary<(string Building, string KeyHash), Answer> answers = new();

    /// <summary>How often each building has changed. An answer holds only for the count at which its poll began.</summary>
    private readonly ConcurrentDictionary<string, long> versions = new();

    private readonly IClock clock;

    public LastSetpoints(PlanStore plans, IClock clock)
    {
        this.clock = clock;
        plans.Stored += Forget;
    }

    public TimeSpan LongestWait { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>The filter of the setpoints' route. It sees an answer that was made in time, before that is written.</summary>
    public static async ValueTask<object?> FilterAsync(EndpointFilterInvocationContext invocation, EndpointFilterDelegate next)
    {
        var result = await next(invocation);
        if (result is Setpoints setpoints)
            invocation.HttpContext.Features.Get<Action<Setpoints>>()?.Invoke(setpoints);
        return result;
    }

    /// <summary>Runs before the key is checked, since that needs storage too. Only a key that has passed has an answer.</summary>
    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (context.GetRouteValue("id") is not string building)
            return next(context);

        var metadata = context.GetEndpoint()!.Metadata;
        if (metadata.GetMetadata<IEndpointNameMetadata>()?.EndpointName == nameof(Setpoints))
            return PollAsync(building, context, next);

        // A gateway reports readings and faults between its polls, and they act only through the next plan.
        var isForecast = metadata.GetMetadata<TableSchema>() is { } table && RowStore.IsForecast(table);
        var isReport = Access.To(context.GetEndpoint()).Role == Role.Gateway && !isForecast;
        if (!isReport && !HttpMethods.IsGet(context.Request.Method))
        {
            context.Response.OnStarting(() =>
            {
                if (context.Features.Get<Caller>() is not null)
                    Forget(building);
                return Task.CompletedTask;
            });
        }

        return next(context);
    }

    private void Forget(string building) => versions.AddOrUpdate(building, 1, (_, version) => version + 1);

    private async Task PollAsync(string building, HttpContext context, RequestDelegate next)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(context.Request.Headers.Authorization.ToString()));
        var key = (building, Convert.ToHexString(hash));
        var (aborted, now, version) = (context.RequestAborted, clock.GetCurrentInstant(), versions.GetValueOrDefault(building));
        if (answers.GetValueOrDefault(key) is not { } last || last.Version != version || now >= last.Expires)
            last = null;

        using var slow = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        slow.CancelAfter(last is null ? Timeout.InfiniteTimeSpan : LongestWait);
        context.RequestAborted = slow.Token;
        context.Features.Set<Action<Setpoints>>(setpoints =>
        {
            context.RequestAborted = aborted;
            answers[key] = new(setpoints, version, Instant.Min(now + Oldest, setpoints.ValidUntil));
        });
        try
        {
            await next(context);
        }
        catch (OperationCanceledException) when (last is not null && slow.IsCancellationRequested)
        {
            context.Response.Headers.CacheControl = "no-store";
            await context.Response.WriteAsJsonAsync(last.Setpoints, aborted);
        }
        finally
        {
            context.RequestAborted = aborted;
        }
    }

    private sealed record Answer(Setpoints Setpoints, long Version, Instant Expires);
}
