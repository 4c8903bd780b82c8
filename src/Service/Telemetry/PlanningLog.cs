using HvacCloud.Formats.Plans;
using Microsoft.Extensions.Logging;
using NodaTime;

namespace HvacCloud.Service.Telemetry;

/// <summary>Everything that planning logs, each event with a lasting id and named fields.</summary>
internal static partial class PlanningLog
{
    [LoggerMessage(1, LogLevel.Information, "Queued {Queued} of {Buildings} buildings for {Slot}")]
    public static partial void SlotQueued(this ILogger log, Instant slot, int queued, int buildings);

    [LoggerMessage(2, LogLevel.Information,
        "Planned {BuildingId} for {Slot}: {Status} by {Controller} in {Rounds} rounds, {LatenessSeconds:F1} s after the request")]
    public static partial void PlanStored(
        this ILogger log,
        string buildingId,
        Instant slot,
        PlanStatus status,
        string controller,
        int rounds,
        double latenessSeconds);

    [LoggerMessage(3, LogLevel.Warning, "No plan for {BuildingId} at {Slot}: {Reason}")]
    public static partial void PlanFailed(this ILogger log, string buildingId, Instant slot, string reason);

    [LoggerMessage(4, LogLevel.Warning, "{Activity} of {Run} failed: {Reason} ({ErrorType}) {StackTrace}")]
    public static partial void ActivityFailed(
        this ILogger log, string activity, string run, string reason, string errorType, string? stackTrace);

    [LoggerMessage(5, LogLevel.Error, "A queue message could not be read, and was moved to {Queue}")]
    public static partial void RequestSetAside(this ILogger log, string queue);

    [LoggerMessage(6, LogLevel.Warning, "{Work} failed, and will be tried again: {Reason}")]
    public static partial void WillRetry(this ILogger log, string work, string reason);

    [LoggerMessage(7, LogLevel.Information, "Purged {RowEntities} row entities, {Blobs} blobs and {Tables} tables")]
    public static partial void DataPurged(this ILogger log, int rowEntities, int blobs, int tables);

    [LoggerMessage(8, LogLevel.Information, "Purged {Histories} orchestration histories")]
    public static partial void HistoriesPurged(this ILogger log, int histories);

    [LoggerMessage(9, LogLevel.Warning, "The durable worker was restarted after a storage outage")]
    public static partial void WorkerRestarted(this ILogger log);

    [LoggerMessage(10, LogLevel.Information, "Refitted {BuildingId} in {Seconds:F1} s, and {Outcome} its model")]
    public static partial void ModelRefitted(this ILogger log, string buildingId, string outcome, double seconds);

    [LoggerMessage(11, LogLevel.Warning, "{BuildingId} could not be refitted today, and keeps its model: {Reason}")]
    public static partial void RefitFailed(this ILogger log, string buildingId, string reason);
}
