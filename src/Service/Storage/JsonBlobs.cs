using System.Globalization;
using System.Text.Json;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;

namespace HvacCloud.Service.Storage;

/// <summary>A value as it was read, with the tag that a conditional write of it needs.</summary>
internal sealed record Tagged<T>(T Value, ETag ETag);

/// <summary>A container of JSON documents. It is made by the first write, and reads as empty until then.</summary>
internal sealed class JsonBlobs(BlobServiceClient service, string name)
{
    private const string FormatKey = "format";
    private const string SummaryKey = "summary";

    private readonly BlobContainerClient container = service.GetBlobContainerClient(name);

    public async Task<Tagged<T>?> FindAsync<T>(string blob, CancellationToken cancel)
    {
        try
        {
            BlobDownloadResult found = await container.GetBlobClient(blob).DownloadContentAsync(cancel);
            CheckFormat(found.Details.Metadata, blob);
            return new(found.Content.ToObjectFromJson<T>(StoredFormat.Json)!, found.Details.ETag);
        }
        catch (RequestFailedException exception) when (exception.Status == 404)
        {
            return null;
        }
    }

    public async Task<bool> ExistsAsync(string blob, CancellationToken cancel) =>
        await container.GetBlobClient(blob).ExistsAsync(cancel);

    /// <summary>Writes a whole document or nothing.</summary>
    /// <param name="replaces">The tag of the version to replace, or null to write only where there is none.</param>
    /// <param name="summary">What a listing shows of the document. As its metadata, it is written with it or not at all.</param>
    /// <returns>The new tag, or null where another writer came first.</returns>
    public async Task<ETag?> TryWriteAsync<T>(string blob, T value, ETag? replaces, object? summary, CancellationToken cancel)
    {
        var content = BinaryData.FromObjectAsJson(value, StoredFormat.Json);
        var options = new BlobUploadOptions
        {
            Conditions = replaces is null ? new() { IfNoneMatch = ETag.All } : new() { IfMatch = replaces },
            HttpHeaders = new() { ContentType = "application/json" },
            Metadata = new Dictionary<string, string>
            {
                [FormatKey] = StoredFormat.Version.ToString(CultureInfo.InvariantCulture),
            },
        };
        if (summary is not null)
            options.Metadata[SummaryKey] = JsonSerializer.Serialize(summary, StoredFormat.Json);

        try
        {
            return (await container.GetBlobClient(blob).UploadAsync(content, options, cancel)).Value.ETag;
        }
        catch (RequestFailedException exception) when (exception.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            await container.CreateIfNotExistsAsync(cancellationToken: cancel);
            return await TryWriteAsync(blob, value, replaces, summary, cancel);
        }
        catch (RequestFailedException exception) when (IsLostRace(exception))
        {
            return null;
        }
    }

    /// <returns>False where the blob is absent, or no longer has the given tag.</returns>
    public async Task<bool> TryDeleteAsync(string blob, ETag? tag, CancellationToken cancel)
    {
        try
        {
            return await container.DeleteBlobIfExistsAsync(blob, conditions: new() { IfMatch = tag }, cancellationToken: cancel);
        }
        catch (RequestFailedException exception) when (IsLostRace(exception))
        {
            return false;
        }
    }

    /// <summary>The blobs under a prefix with their metadata, in the order of their names.</summary>
    public IAsyncEnumerable<BlobItem> ListAsync(string prefix, CancellationToken cancel) =>
        container.GetBlobsAsync(BlobTraits.Metadata, BlobStates.None, prefix, cancel).OrNoneIfAbsent(cancel);

    public static T SummaryOf<T>(BlobItem blob)
    {
        CheckFormat(blob.Metadata, blob.Name);
        return JsonSerializer.Deserialize<T>(blob.Metadata[SummaryKey], StoredFormat.Json)!;
    }

    private static void CheckFormat(IDictionary<string, string> metadata, string blob) => StoredFormat.Check(
        metadata.TryGetValue(FormatKey, out var format) ? int.Parse(format, CultureInfo.InvariantCulture) : null, blob);

    private static bool IsLostRace(RequestFailedException exception) =>
        exception.Status == 412
        || exception.ErrorCode == BlobErrorCode.BlobAlreadyExists
        || exception.ErrorCode == BlobErrorCode.BlobNotFound;
}
