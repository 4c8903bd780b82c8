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

    /// <summary>The activity's own words, from under the layers that sub-orchestrations wrap around them.</summary>
    public static string Reason(this TaskFailedException exception)
    {
        var failure = exception.FailureDetails;
        while (failure.InnerFailure is { } inner)
            failure = inner;
        return ActivityFailureException.Summarise(failure.ErrorMessage);
    }

    private static async Task<bool> WaitToRetryAsync(RetryContext retry)
    {
        var withoutStorage = retry.LastFailure.ErrorType == typeof(StorageFailureException).FullName;
        if (retry.LastAttemptNumber >= (withoutStorage ? AttemptsWithoutStorage : Attempts))
            return false;

        await retry.OrchestrationContext.CreateTimer(TimeSpan.FromSeconds(retry.LastAttemptNumber), CancellationToken.None);
        return true;
    }
}
