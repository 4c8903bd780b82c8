using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Azure.Data.Tables;
using Azure.Storage.Blobs.Models;
using HvacCloud.Service.Storage;

namespace HvacCloud.Service.Tests.Storage;

/// <summary>
/// All the blobs and entities of an account as text files, by name, made and loaded with Azure's own clients alone:
/// "blobs/CONTAINER/NAME" with "….metadata" beside it, and "tables/NAME.jsonl" with an entity on each line.
/// </summary>
internal static class AccountImage
{
    private const string Metadata = ".metadata";

    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static async Task<SortedDictionary<string, string>> TakeAsync(StorageAccount account)
    {
        var files = new SortedDictionary<string, string>(StringComparer.Ordinal);
        await foreach (var item in account.Blobs.GetBlobContainersAsync(cancellationToken: Cancel))
        {
            var container = account.Blobs.GetBlobContainerClient(item.Name);
            await foreach (var blob in container.GetBlobsAsync(BlobTraits.Metadata, BlobStates.None, "", Cancel))
            {
                var name = $"blobs/{item.Name}/{blob.Name}";
                files[name] = (await container.GetBlobClient(blob.Name).DownloadContentAsync(Cancel)).Value.Content.ToString();
                files[name + Metadata] = string.Concat(
                    blob.Metadata.OrderBy(pair => pair.Key).Select(pair => $"{pair.Key}: {pair.Value}\n"));
            }
        }

        await foreach (var table in account.Tables.QueryAsync(cancellationToken: Cancel))
        {
            var entities = account.Tables.GetTableClient(table.Name).QueryAsync<TableEntity>(cancellationToken: Cancel);
            files[$"tables/{table.Name}.jsonl"] = string.Concat(await entities.Select(LineOf).ToListAsync(Cancel));
        }

        return files;
    }

    public static async Task LoadAsync(StorageAccount account, string folder)
    {
        foreach (var file in Directory.GetFiles(Path.Combine(folder, "blobs"), "*.json", SearchOption.AllDirectories))
        {
            var parts = Path.GetRelativePath(folder, file).Replace('\\', '/').Split('/', 3);
            var container = account.Blobs.GetBlobContainerClient(parts[1]);
            var metadata = File.ReadLines(file + Metadata).Select(line => line.Split(": ", 2))
                .ToDictionary(pair => pair[0], pair => pair[1]);
            await container.CreateIfNotExistsAsync(cancellationToken: Cancel);
            await container.GetBlobClient(parts[2]).UploadAsync(file, new BlobUploadOptions { Metadata = metadata }, Cancel);
        }

        foreach (var file in Directory.GetFiles(Path.Combine(folder, "tables")))
        {
            var table = account.Tables.GetTableClient(Path.GetFileNameWithoutExtension(file));
            await table.CreateAsync(Cancel);
            foreach (var line in File.ReadLines(file))
                await table.AddEntityAsync(EntityOf(line), Cancel);
        }
    }

    private static string LineOf(TableEntity entity) =>
        JsonSerializer.Serialize(
            entity.Where(cell => cell.Key is not ("odata.etag" or "Timestamp")).ToDictionary(), Readable) + "\n";

    private static TableEntity EntityOf(string line) => new(JsonNode.Parse(line).AsObject().ToDictionary(
        cell => cell.Key,
        cell => cell.Value.GetValueKind() switch
        {
            JsonValueKind.String => (object)(string)cell.Value,
            JsonValueKind.Number => (int)cell.Value,
            _ => (bool)cell.Value,
        }));
}
