using System.Runtime.InteropServices;
using System.Text.Json;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using Microsoft.Extensions.Logging;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>A learned model, as the change log shows it.</summary>
internal sealed record ModelStamp(int Version, Instant CheckedAt, bool Pinned)
{
    public static ModelStamp? Of(LearnedModel? model) => model is null ? null : new(model.Version, model.CheckedAt, model.Pinned);
}

/// <summary>
/// Each building's model.json. No version is used twice in a building's life, since a carryover's estimates hold only for the
/// model of their version.
/// </summary>
internal sealed partial class ModelStore(StorageAccount account, ILogger<ModelStore> log)
{
    private readonly JsonBlobs blobs = new(account.Blobs, StorageNames.Slots);

    public static string BlobOf(BuildingRef building) => StorageNames.SlotsOf(building) + LearnedModel.FileName;

    public async Task<LearnedModel?> FindAsync(BuildingRef building, CancellationToken cancel) =>
        Open(building, (await blobs.FindAsync<Document>(BlobOf(building), cancel))?.Value);

    /// <summary>Changes or removes the model, with no change of another writer's lost.</summary>
    /// <param name="change">
    /// From what is stored, if anything. It is called again after a lost race, and may throw to refuse. A model whose version is
    /// not the stored one's gets the next.
    /// </param>
    /// <exception cref="InputException">The new model could not be read back, and was not stored.</exception>
    public async Task<(LearnedModel? Before, LearnedModel? After)> ChangeAsync(
        BuildingRef building, Func<LearnedModel?, LearnedModel?> change, CancellationToken cancel)
    {
        for (var tries = 1; ; tries++)
        {
            var stored = await blobs.FindAsync<Document>(BlobOf(building), cancel);
            var (before, lastVersion) = (Open(building, stored?.Value), stored?.Value.LastVersion ?? 0);
            var after = change(before);
            if (ReferenceEquals(before, after))
                return (before, after);
            if (after is not null && after.Version != before?.Version)
                after = after with { Version = ++lastVersion };

            var document = new Document(
                lastVersion, after is null ? null : JsonSerializer.SerializeToElement(after, ProductJson.Compact));
            after = Read(document);
            if (await blobs.TryWriteAsync(BlobOf(building), document, stored?.ETag, summary: null, cancel) is not null)
                return (before, after);
            await Contention.BackOffAsync(tries, cancel);
        }
    }

    private static LearnedModel? Read(Document? document) => document?.Model is { } json
        ? LearnedModel.Read(new MemoryStream(JsonMarshal.GetRawUtf8Value(json).ToArray()), LearnedModel.FileName)
        : null;

    /// <summary>A later release's model must not stop the plans after a rollback.</summary>
    private LearnedModel? Open(BuildingRef building, Document? document)
    {
        try
        {
            return Read(document);
        }
        catch (InputException exception)
        {
            LogUnreadable(building.Id, exception.Message);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Warning, "{BuildingId} is planned from building.json until its next refit: {Reason}")]
    private partial void LogUnreadable(string buildingId, string reason);

    private sealed record Document(int LastVersion, JsonElement? Model);
}
