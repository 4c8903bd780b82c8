using NodaTime;

namespace HvacCloud.Service.Planning;

/// <summary>Where the timer and the API ask for plans.</summary>
internal interface IPlanRequests
{
    /// <summary>
    /// Asks for a slot's plan, and returns once the request is safely queued. Its deadline runs from now. Asking again, even
    /// after the plan is stored, changes nothing.
    /// </summary>
    Task RequestAsync(string buildingId, Instant slot, CancellationToken cancellation);
}
