using System.Text;
using System.Text.Json;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Json;

/// <summary>Reads JSON as people edit it, with comments and trailing commas, and keeps each value's line.</summary>
internal ref struct JsonParser
{
    private readonly InputText text;
    private Utf8JsonReader reader;
    private int countedBytes;
    private long line = 1;

    private JsonParser(InputText text)
    {
        this.text = text;
        reader = new(text.Bytes, Options);
    }

    /// <summary>One deeper than our limit, so that the refusal is ours and names it.</summary>
    public static JsonReaderOptions Options =>
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, MaxDepth = Limits.JsonDepth + 1 };

    /// <param name="takeItem">
    /// Where given, it gets the items of a document that is a list, one by one, and they are not kept.
    /// </param>
    public static JsonItem Parse(InputText text, Action<JsonItem>? takeItem = null)
    {
        if (text.Bytes.AsSpan().Trim(" \t\r\n"u8).IsEmpty)
            throw new InputException(text.Place, "it is empty, but should hold JSON.");
        try
        {
            var parser = new JsonParser(text);
            parser.reader.Read();
            var document = parser.ReadValue("", takeItem);
            parser.reader.Read();
            return document;
        }
        catch (JsonException exception)
        {
            var cause = exception.Message.Split(" LineNumber:")[0];
            throw new InputException(text.Place, exception.LineNumber + 1, $"this is not valid JSON. {cause}");
        }
    }

    private JsonItem ReadValue(string name, Action<JsonItem>? takeItem = null)
    {
        CountLines();
        return reader.TokenType switch
        {
            JsonTokenType.StartObject => new(text.Place, line, name, JsonValueKind.Object, "", ReadChildren(name, null)),
            JsonTokenType.StartArray => new(text.Place, line, name, JsonValueKind.Array, "", ReadChildren(name, takeItem)),
            JsonTokenType.String => new(text.Place, line, name, JsonValueKind.String, ReadString(), []),
            JsonTokenType.Number =>
                new(text.Place, line, name, JsonValueKind.Number, Encoding.UTF8.GetString(reader.ValueSpan), []),
            JsonTokenType.True => new(text.Place, line, name, JsonValueKind.True, "true", []),
            JsonTokenType.False => new(text.Place, line, name, JsonValueKind.False, "false", []),
            _ => new(text.Place, line, name, JsonValueKind.Null, "null", []),
        };
    }

    private List<JsonItem> ReadChildren(string name, Action<JsonItem>? takeItem)
    {
        if (reader.CurrentDepth >= Limits.JsonDepth)
            throw new InputException(text.Place, line, $"the JSON is nested deeper than the limit of {Limits.JsonDepth}.");
        var children = new List<JsonItem>();
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            if (reader.TokenType == JsonTokenType.PropertyName)
            {
                name = ReadString();
                reader.Read();
            }

            if (takeItem is null)
                children.Add(ReadValue(name));
            else
                takeItem(ReadValue(name));
        }

        return children;
    }

    private string ReadString()
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            CountLines();
            throw new InputException(text.Place, line, "a text holds something that is no Unicode character.");
        }
    }

    private void CountLines()
    {
        var start = (int)reader.TokenStartIndex;
        line += text.Bytes.AsSpan(countedBytes..start).Count((byte)'\n');
        countedBytes = start;
    }
}
