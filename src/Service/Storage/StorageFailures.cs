using System.Runtime.CompilerServices;
using Azure;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Identity;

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

    // A managed identity fails to give a token for a while after it is made, and whenever its endpoint is busy.
    private static bool IsOutage(HttpMessage message, Exception exception) =>
        !message.CancellationToken.IsCancellationRequested
        && exception is RequestFailedException or AggregateException or IOException or OperationCanceledException
            or AuthenticationFailedException;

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

/// <summary>Paces a read, change and conditional write that other writers may beat.</summary>
internal static class Contention
{
    private const int MaxTries = 30;

    /// <summary>Waits for a random and growing time after a lost try, and gives up after a few seconds of them.</summary>
    public static Task BackOffAsync(int lostTries, CancellationToken cancel) => lostTries < MaxTries
        ? Task.Delay(Random.Shared.Next(20 * lostTries), cancel)
        : throw new StorageUnavailableException("Too many changes to this building arrived at once.");
}

internal static class Listings
{
    /// <summary>A listing that is empty, not an error, where its table or container has yet to be made.</summary>
    public static async IAsyncEnumerable<T> OrNoneIfAbsent<T>(
        this AsyncPageable<T> listing, [EnumeratorCancellation] CancellationToken cancel)
        where T : notnull
    {
        await using var items = listing.GetAsyncEnumerator(cancel);
        while (await MoveNextAsync(items))
            yield return items.Current;
    }

    private static async ValueTask<bool> MoveNextAsync<T>(IAsyncEnumerator<T> items)
    {
        try
        {
            return await items.MoveNextAsync();
        }
        catch (RequestFailedException exception) when (exception.Status == 404)
        {
            return false;
        }
    }
}
