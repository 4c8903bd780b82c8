using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HvacCloud.Formats.Json;

/// <summary>
/// Prints JSON for people to edit: indented, but with each item of a list on one line, so that zones read as a table.
/// </summary>
internal static class JsonLayout
{
    private const string Indent = "  ";

    // Names stay legible in any script. The text is a file or a JSON response, and never part of a page.
    private static readonly JsonSerializerOptions Legible = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Null members are left out.</summary>
    public static string Print(JsonObject document) => Block(document, "") + "\n";

    private static string Block(JsonNode node, string margin) => node switch
    {
        JsonObject members => Lines('{', Members(members, value => Block(value, margin + Indent)), '}', margin),
        JsonArray and [JsonObject, ..] => Lines('[', node.AsArray().Select(Inline), ']', margin),
        _ => Inline(node),
    };

    private static string Inline(JsonNode? node) => node switch
    {
        JsonObject members => $"{{ {string.Join(", ", Members(members, Inline))} }}",
        JsonArray items => $"[{string.Join(", ", items.Select(Inline))}]",
        _ => node!.ToJsonString(Legible),
    };

    private static IEnumerable<string> Members(JsonObject members, Func<JsonNode, string> print) =>
        members.Where(member => member.Value is not null).Select(member => $"\"{member.Key}\": {print(member.Value!)}");

    private static string Lines(char open, IEnumerable<string> lines, char close, string margin) =>
        $"{open}\n{string.Join(",\n", lines.Select(line => margin + Indent + line))}\n{margin}{close}";
}
