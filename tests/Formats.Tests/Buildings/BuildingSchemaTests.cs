using System.Text.Json.Nodes;
using HvacCloud.Formats.Buildings;

namespace HvacCloud.Formats.Tests.Buildings;

/// <summary>Holds the schema to the reader by trying each of its statements on a building with every key.</summary>
public sealed class BuildingSchemaTests
{
    private static readonly JsonNode Schema = JsonNode.Parse(BuildingSchema.Json);
    private readonly JsonNode document = JsonNode.Parse(FullJson);

    [Fact]
    public void Properties_OfEveryObject_AreTheKeysThatAreReadAndWritten()
    {
        var written = JsonNode.Parse(BuildingJson.Write(Building, "./building.schema.json"));

        Assert.Equal(12, Objects(Schema, written).Count());
        foreach (var (schema, value) in Objects(Schema, written).Concat(Objects(Schema, document)))
        {
            // The one key that cannot stand beside the others.
            var keys = Keys(value).Concat(schema == Schema ? ["ahu"] : []);
            Assert.Equal(keys.Order(), Keys(schema["properties"]).Order());
            Assert.False((bool)schema["additionalProperties"]);
        }
    }

    [Fact]
    public void Required_OfEveryObject_AreTheKeysThatTheReaderMisses()
    {
        // These are needed only because this building has two AHUs.
        string[] conditional = ["$.ahus", "$.ahus[0].id", "$.zones[0].ahu"];
        foreach (var (schema, owner, key) in Properties().FindAll(one => !conditional.Contains(one.Owner[one.Key].GetPath())))
        {
            var isRequired = schema.Parent.Parent["required"]?.AsArray().Any(name => (string)name == key) ?? false;
            Assert.True(isRequired == ReadWith(owner, key, null).Contains("is missing", StringComparison.Ordinal), key);
        }
    }

    [Fact]
    public void Bounds_OfEveryNumber_AreTheReaders()
    {
        var numbers = Properties().Where(one => one.Schema["minimum"] is not null && one.Key != "schemaVersion").ToList();

        Assert.True(numbers.Count > 35);
        foreach (var (schema, owner, key) in numbers)
        {
            var (least, most, refusal) = ((double)schema["minimum"], (double)schema["maximum"], $"'{key}' must be");
            Assert.DoesNotContain(refusal, ReadWith(owner, key, least), StringComparison.Ordinal);
            Assert.DoesNotContain(refusal, ReadWith(owner, key, most), StringComparison.Ordinal);
            AssertHas(ReadWith(owner, key, Math.BitDecrement(least)), refusal);
            AssertHas(ReadWith(owner, key, Math.BitIncrement(most)), refusal);
        }
    }

    [Fact]
    public void Choices_OfEveryEnum_AreTheReaders()
    {
        var enums = Properties().Where(one => one.Schema["enum"] is not null).ToList();

        Assert.Equal(7, enums.Count);
        foreach (var (schema, owner, key) in enums)
            AssertHas(ReadWith(owner, key, "?"), $"one of {string.Join(", ", schema["enum"].AsArray())}, but");
    }

    [Fact]
    public void Defaults_OfEveryKey_AreWhatLeavingItOutGives()
    {
        var defaults = Properties().Where(one => one.Schema["default"] is not null).ToList();

        Assert.True(defaults.Count > 15);
        foreach (var (schema, owner, key) in defaults)
            Assert.Equal(ReadWith(owner, key, null), ReadWith(owner, key, schema["default"].DeepClone()));
    }

    /// <summary>The building as it is written back with one value changed, or else the refusal.</summary>
    private string ReadWith(JsonNode owner, string key, JsonNode value)
    {
        var original = owner[key];
        owner[key] = value;
        try
        {
            return BuildingJson.Write(BuildingJson.Read(Given.Text(document.ToJsonString())));
        }
        catch (InputException refusal)
        {
            return refusal.Message;
        }
        finally
        {
            owner[key] = original;
        }
    }

    private List<(JsonNode Schema, JsonNode Owner, string Key)> Properties() =>
    [
        .. Objects(Schema, document).SelectMany(
            one => Keys(one.Value).Select(key => (one.Schema["properties"][key], one.Value, key))),
    ];

    /// <summary>Each object of a document with its schema; of a list, only the first.</summary>
    private static IEnumerable<(JsonNode Schema, JsonNode Value)> Objects(JsonNode schema, JsonNode value) => value switch
    {
        _ when (string)schema["$ref"] is { } path => Objects(Schema["$defs"][path.Split('/')[^1]], value),
        JsonArray items => Objects(schema["items"], items[0]),
        JsonObject members => members
            .SelectMany(member => Objects(schema["properties"][member.Key], member.Value))
            .Append((schema, value)),
        _ => [],
    };

    private static List<string> Keys(JsonNode node) => [.. node.AsObject().Select(member => member.Key)];
}
