using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using HvacCloud.Service.Planning.Running;

namespace HvacCloud.Service.Planning.Solving;

/// <summary>
/// The blobs of each run: its frozen inputs, and scratch for what is too large for a message. None ever changes.
/// </summary>
internal sealed class RunBlobs(BlobContainerClient container)
{
    public const int RequestsAtOnce = 8;

    private const string Scratch = "scratch-";

    public static string NewScratchName() => $"{Scratch}{Guid.NewGuid():N}";

    /// <returns>False if the blob was already there, and was left as it is.</returns>
    public async Task<bool> CreateAsync(Run run, string name, BinaryData content, CancellationToken cancellation)
    {
        try
        {
            await Blob(run, name).UploadAsync(content, overwrite: false, cancellation);
            return true;
        }
        catch (RequestFailedException exception) when (exception.ErrorCode == BlobErrorCode.BlobAlreadyExists)
        {
            return false;
        }
        catch (RequestFailedException exception) when (exception.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            await container.CreateIfNotExistsAsync(cancellationToken: cancellation);
            return await CreateAsync(run, name, content, cancellation);
        }
    }

    public async Task<BinaryData> ReadAsync(Run run, string name, CancellationToken cancellation) =>
        (await Blob(run, name).DownloadContentAsync(cancellation)).Value.Content;

    public async Task<ReadOnlyMemory<byte>> ReadAsync(Run run, BlobRange range, CancellationToken cancellation)
    {
        var options = new BlobDownloadOptions { Range = new HttpRange(range.Offset, range.Length) };
        return (await Blob(run, range.Blob).DownloadContentAsync(options, cancellation)).Value.Content;
    }

    public Task DeleteScratchAsync(Run run, CancellationToken cancellation) =>
        DeleteAsync($"{run.Name}/{Scratch}", DateTimeOffset.MaxValue, cancellation);

    /// <summary>Deletes every run's blobs that were stored before a time.</summary>
    public Task PurgeAsync(DateTimeOffset before, CancellationToken cancellation) => DeleteAsync("", before, cancellation);

    private async Task DeleteAsync(string prefix, DateTimeOffset before, CancellationToken cancellation)
    {
        var old = container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, cancellation)
            .Where(blob => blob.Properties.LastModified < before);
        try
        {
            await Parallel.ForEachAsync(
                old,
                new ParallelOptions { MaxDegreeOfParallelism = RequestsAtOnce, CancellationToken = cancellation },
                async (blob, token) => await container.DeleteBlobIfExistsAsync(blob.Name, cancellationToken: token));
        }
        catch (RequestFailedException exception) when (exception.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            // Nothing has run yet.
        }
    }

    private BlobClient Blob(Run run, string name) => container.GetBlobClient($"{run.Name}/{name}");
}
