using Azure;
using Azure.Core;
using Azure.Core.Pipeline;

namespace HvacCloud.Service.Storage;

/// <summary>Storage did not do its work, through no fault of the caller's: status 503 over HTTP.</summary>
internal sealed class StorageUnavailableException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>Turns the clients' many ways of giving up, once their retries are spent, into one exception.</summary>
internal sealed class OutagePolicy : HttpPipelinePolicy
{
    public override async ValueTask ProcessAsync(HttpMessage message, ReadOnlyMemory<HttpPipelinePolicy> pipeline)
    {
        try
        {
            await ProcessNextAsync(message, pipeline);
        }
        catch (Exception exception) when (IsOutage(message, exception))
        {
            throw Unreachable(message, exception);
        }

        CheckAnswer(message);
    }

    public override void Process(HttpMessage message, ReadOnlyMemory<HttpPipelinePolicy> pipeline)
    {
        try
        {
            ProcessNext(message, pipeline);
        }
        catch (Exception exception) when (IsOutage(message, exception))
        {
            throw Unreachable(message, exception);
        }

        CheckAnswer(message);
    }

    private static bool IsOutage(HttpMessage message, Exception exception) =>
        !message.CancellationToken.IsCancellationRequested
        && exception is RequestFailedException or AggregateException or IOException or OperationCanceledException;

    private static StorageUnavailableException Unreachable(HttpMessage message, Exception cause) =>
        new($"Storage at {Host(message)} cannot be reached: {cause.GetBaseException().Message}", cause);

    private static void CheckAnswer(HttpMessage message)
    {
        if (message.Response.Status is 401 or 403)
            throw new StorageUnavailableException($"Storage at {Host(message)} refuses the service's credentials.");
        if (message.Response.Status is 429 or >= 500)
            throw new StorageUnavailableException(
                $"Storage at {Host(message)} is failing with status {message.Response.Status}.");
    }

    // Never the whole address: its query may hold a shared access signature.
    private static string Host(HttpMessage message) => $"{message.Request.Uri.Host}:{message.Request.Uri.Port}";
}
