using System.Text.Json;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats;

/// <summary>The grid's request to hold the building's meter down for a while.</summary>
/// <param name="WidenK">How far each side of every band gives way, from the event's start until an hour after its end.</param>
internal sealed record DemandResponseEvent(string Id, Instant From, Instant To, double? MaxKw, double? WidenK)
{
    /// <summary>When the bands are their usual width again. The hour lets rooms come back without a new peak.</summary>
    public Instant RecoveredAt() => To + Duration.FromHours(1);
}

/// <summary>Reads and writes events.json.</summary>
internal static class EventsJson
{
    public const string FileName = "events.json";

    private const int LongestId = 100;
    private const int LongestDays = 7;

    public static string[] Keys => ["id", "from", "to", "maxKw", "widenK"];

    public static IReadOnlyList<DemandResponseEvent> ReadList(JsonItem list, DateTimeZone zone)
    {
        var events = new Dictionary<string, DemandResponseEvent>(StringComparer.Ordinal);
        foreach (var item in list.AsList())
        {
            var read = Read(item, zone);
            if (!events.TryAdd(read.Id, read))
                throw item.Error($"the event id {Spelling.Quote(read.Id)} is a duplicate: each needs its own.");
        }

        return [.. events.Values];
    }

    /// <param name="givenId">The id that the event's address gives it, where it has one.</param>
    public static DemandResponseEvent Read(JsonItem item, DateTimeZone zone, string? givenId = null)
    {
        item.WithKeys(Keys);
        var id = givenId ?? item.Required("id").AsText();
        if (item["id"] is { } own && own.AsText() != id)
            throw own.Expected($"{Spelling.Quote(id)}, as in the address");
        if (string.IsNullOrWhiteSpace(id) || id.Length > LongestId)
            throw item.Error($"an event's id has 1 to {LongestId} characters.");

        var (from, to) = (ReadTime(item.Required("from"), zone), ReadTime(item.Required("to"), zone));
        if (to <= from || to > from + Duration.FromDays(LongestDays))
            throw item.Required("to").Expected($"after 'from', by {LongestDays} days at most");
        return new(id, from, to, item["maxKw"]?.AsNumber(new(0, 1e7)), item["widenK"]?.AsNumber(new(0, 10)));
    }

    public static string Write(IEnumerable<DemandResponseEvent> events) =>
        JsonSerializer.Serialize(events, ProductJson.Indented) + "\n";

    private static Instant ReadTime(JsonItem time, DateTimeZone zone) =>
        Times.Parse(time.AsText(), zone, $"{time.Place}, line {time.Line}");
}
