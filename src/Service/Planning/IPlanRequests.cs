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
}
