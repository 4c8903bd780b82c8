using System.Text.Json.Nodes;

namespace HvacCloud.Formats.Tests.Buildings;

internal static class JsonLeaves
{
    /// <summary>Every number, text and truth value in a document.</summary>
    public static IEnumerable<JsonNode> Of(JsonNode node) => node switch
    {
        JsonObject members => members.SelectMany(member => Of(member.Value)),
        JsonArray items => items.SelectMany(Of),
        _ => [node],
    };
}
