using HvacCloud.Service.Storage;
using Microsoft.DurableTask;

namespace HvacCloud.Service.Planning.Running;

/// <summary>How orchestrations call activities. Every activity may safely run twice, so all are retried.</summary>
internal static class ActivityCalls
{
    private const int Attempts = 3;
    private const int AttemptsWithoutStorage = 40;

    private static readonly TaskOptions Retried = TaskOptions.FromRetryHandler(WaitToRetryAsync);

    public static Task<T> CallAsync<T>(this TaskOrchestrationContext context, string activity, object input) =>
        context.CallActivityAsync<T>(activity, input, Retried);

    /// <summary>The activity's own words.</summary>
    public static string Reason(this TaskFailedException exception) =>
        ActivityFailureException.Summarise(Innermost(exception.FailureDetails).ErrorMessage);

    // A sub-orchestration wraps a failure, and so does the Functions worker, in an AggregateException.
    private static TaskFailureDetails Innermost(TaskFailureDetails failure) =>
        failure.InnerFailure is { } inner ? Innermost(inner) : failure;

    private static async Task<bool> WaitToRetryAsync(RetryContext retry)
    {
        var withoutStorage = Innermost(retry.LastFailure).ErrorType == typeof(StorageFailureException).FullName;
        if (retry.LastAttemptNumber >= (withoutStorage ? AttemptsWithoutStorage : Attempts))
            return false;

        await retry.OrchestrationContext.CreateTimer(TimeSpan.FromSeconds(retry.LastAttemptNumber), CancellationToken.None);
        return true;
    }
}

/// <summary>
/// What an activity throws to the engine: one short line. The engine keeps a failure in a table property of 64 KiB, and an
/// orchestration whose history cannot be saved never ends.
/// </summary>
internal class ActivityFailureException(string message) : Exception(message)
{
    private const int MaxLength = 300;

    public static ActivityFailureException From(Exception exception) => exception is StorageUnavailableException
        ? new StorageFailureException(Summarise(exception.Message))
        : new ActivityFailureException(Summarise(exception.Message));

    public static string Summarise(string message)
    {
        var line = message.ReplaceLineEndings("\n").Split('\n', 2)[0];
        return line.Length <= MaxLength
            ? line
            : line[..(char.IsHighSurrogate(line[MaxLength - 1]) ? MaxLength - 1 : MaxLength)] + "…";
    }
}

/// <summary>Storage did not answer, or was busy: unlike other failures, it is worth waiting out.</summary>
internal sealed class StorageFailureException(string message) : ActivityFailureException(message);
