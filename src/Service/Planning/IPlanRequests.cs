using NodaTime;

namespace HvacCloud.Service.Planning;

/// <summary>Where the timer and the API ask for plans.</summary>
internal interface IPlanRequests
{
    /// <summary>
    /// Asks for a slot's plan, and returns once the request is safely queued. Its deadline runs from now. Asking again, even
    /// after the plan is stored, changes nothing.
    /// </summary>
    /// <param name="preview">Whether the plan is only to look at, as one is whose slot has not begun.</param>
    Task RequestAsync(string buildingId, Instant slot, bool preview, CancellationToken cancellation);

    /// <summary>Asks for a plan from what is stored now, to replace the one that the slot has or is about to get.</summary>
    Task RequestAgainAsync(string buildingId, Instant slot, CancellationToken cancellation);
}
