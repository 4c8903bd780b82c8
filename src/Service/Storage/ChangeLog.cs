using System.ComponentModel;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>Who made a change.</summary>
/// <param name="KeyId">Tells apart two keys of one name.</param>
internal sealed record Actor(string Name, string? KeyId = null)
{
    public static Actor Admin { get; } = new("admin");

    /// <summary>For what the service changes by itself.</summary>
    public static Actor Service { get; } = new("service");
}

internal sealed record Change(
    Instant Time,
    [property: Description("The key's name, or its id where it has none; or admin, or service.")] string Key,
    string Action,
    JsonNode? Before = null,
    JsonNode? After = null,
    string? KeyId = null);

/// <summary>Who changed what of a building, and when. It lies in the building's own table, and lasts as long.</summary>
internal sealed partial class ChangeLog(StorageAccount account, IClock clock, ILogger<ChangeLog> log)
{
    private const string Partition = "changes";
    private const int MaxSideCharacters = JsonEntity.MaxCharacters / 2 - 1024;

    private uint sequence;

    /// <summary>
    /// Records a change that has been made, unless it changed nothing. Neither this nor the change's own write may be cancelled,
    /// or a caller could escape the log by hanging up. A route calls <see cref="Api.Target.RecordChangeAsync"/>.
    /// </summary>
    /// <param name="action">A verb and its object, such as "set-mode".</param>
    /// <param name="before">Anything that is written as a JSON object, and holds no secret; null where there was nothing.</param>
    public async Task RecordAsync(BuildingRef building, Actor actor, string action, object? before, object? after)
    {
        var (was, now) = (ToJson(before), ToJson(after));
        if (JsonNode.DeepEquals(was, now))
            return;

        // First to the service's own log, which has it even if storage fails now.
        LogChange(building.Id, action, actor.Name);
        var change = new Change(clock.GetCurrentInstant(), actor.Name, action, Shorten(was), Shorten(now), actor.KeyId);
        var key = $"{KeyOf(change.Time)}-{~Interlocked.Increment(ref sequence):x8}{RandomNumberGenerator.GetHexString(8)}";
        await new EntityTable(account, building)
            .TryWriteAsync(JsonEntity.From(Partition, key, change), replaces: null, CancellationToken.None);
    }

    /// <summary>Newest first, from one time back to another, both included.</summary>
    /// <param name="cursor">That of an earlier answer's change, to begin there.</param>
    public IAsyncEnumerable<(string Cursor, Change Change)> ListAsync(
        BuildingRef building, Instant? from, Instant? to, string? cursor, CancellationToken cancel)
    {
        var (first, last) = (cursor ?? (to is null ? "0" : KeyOf(to.Value)), from is null ? "~" : KeyOf(from.Value) + "~");
        return new EntityTable(account, building)
            .QueryAsync($"PartitionKey eq {Partition} and RowKey ge {first} and RowKey le {last}", cancel)
            .Select(entity => (entity.RowKey, JsonEntity.Read<Change>(entity)));
    }

    /// <summary>
    /// Two documents with only the members that differ. A list of things with ids has only those that differ, each with its id;
    /// any other list, or one whose order has changed, is whole.
    /// </summary>
    public static (JsonNode? Before, JsonNode? After) Difference(JsonNode? before, JsonNode? after) => (before, after) switch
    {
        (JsonObject was, JsonObject now) => (Changed(was, now), Changed(now, was)),
        _ => (before, after),
    };

    private static JsonObject Changed(JsonObject side, JsonObject other, string? kept = null) => new(
        from member in side
        where member.Key == kept || !JsonNode.DeepEquals(member.Value, other[member.Key])
        select KeyValuePair.Create(member.Key, (member.Value, other[member.Key]) switch
        {
            (JsonObject one, JsonObject another) => Changed(one, another),
            (JsonArray one, JsonArray another) when KeepOrder(one, another) => Changed(one, another),
            _ => member.Value?.DeepClone(),
        }));

    private static JsonArray Changed(JsonArray side, JsonArray other)
    {
        var others = other.ToDictionary(item => IdOf(item)!);
        return
        [
            .. from item in side
               let counterpart = others.GetValueOrDefault(IdOf(item)!)
               where !JsonNode.DeepEquals(item, counterpart)
               select Changed(item.AsObject(), counterpart?.AsObject() ?? [], kept: "id"),
        ];
    }

    private static bool KeepOrder(JsonArray one, JsonArray other) =>
        one.Concat(other).All(item => IdOf(item) is not null)
        && one.Select(IdOf).Intersect(other.Select(IdOf)).SequenceEqual(other.Select(IdOf).Intersect(one.Select(IdOf)));

    private static string? IdOf(JsonNode? item) => (string?)(item as JsonObject)?["id"];

    private static JsonObject? ToJson(object? value) => JsonSerializer.SerializeToNode(value, StoredFormat.Json)?.AsObject();

    private static JsonObject? Shorten(JsonObject? side)
    {
        while (side?.ToJsonString().Length > MaxSideCharacters)
            side[side.MaxBy(member => member.Value?.ToJsonString().Length).Key] = "(too long for the log)";
        return side;
    }

    // A table is read in the order of its keys, so they count down.
    private static string KeyOf(Instant time) => $"{Instant.MaxValue.ToUnixTimeTicks() - time.ToUnixTimeTicks():D19}";

    [LoggerMessage(LogLevel.Information, "{BuildingId}: {Action} by {Key}")]
    private partial void LogChange(string buildingId, string action, string key);
}
