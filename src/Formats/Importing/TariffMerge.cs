using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing;

/// <summary>Puts a tariff into building.json. The rest of the file stays as the user wrote it, comments included.</summary>
internal static class TariffMerge
{
    private const string Key = "tariff";

    public static FileToWrite Into(string folder, BuildingConfig config, Tariff tariff)
    {
        var path = BuildingFolder.PathOf(folder, BuildingJson.FileName);
        var json = InputText.FromFile(path).Bytes.AsSpan();
        var value = BuildingDocument.From(config with { Tariff = tariff }, schemaPath: null)[Key]!.DeepClone();
        var member = JsonLayout.Print(new JsonObject { [Key] = value }).Trim()[1..^1].Trim();

        var (start, end) = Locate(json);
        var inserted = (start == end ? ",\n  " + member : member).ReplaceLineEndings(json.Contains((byte)'\r') ? "\r\n" : "\n");
        var merged = Encoding.UTF8.GetString(json[..start]) + inserted + Encoding.UTF8.GetString(json[end..]);
        return new(path, writer => writer.Write(merged));
    }

    /// <summary>The bytes of the tariff's key and value; or, where there is none, the place after the last value.</summary>
    private static (int Start, int End) Locate(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json, JsonParser.Options);
        var end = 0;
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var (start, name) = ((int)reader.TokenStartIndex, reader.GetString());
            reader.Skip();
            end = (int)reader.BytesConsumed;
            if (Key.Equals(name, StringComparison.OrdinalIgnoreCase))
                return (start, end);
        }

        return (end, end);
    }
}
