using System.Runtime.CompilerServices;
using Azure;

namespace HvacCloud.Service.Storage;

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
