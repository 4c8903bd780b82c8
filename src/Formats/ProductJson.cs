using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using NodaTime;
using NodaTime.Serialization.SystemTextJson;
using NodaTime.Text;

namespace HvacCloud.Formats;

/// <summary>How the product writes JSON: camelCase names, kebab-case choices, no nulls, and times with an offset.</summary>
internal static class ProductJson
{
    /// <summary>UTC, with its offset written out, since not every client's parser takes "Z".</summary>
    public static IPattern<Instant> TimePattern { get; } =
        InstantPattern.CreateWithInvariantCulture("uuuu'-'MM'-'dd'T'HH':'mm':'ss;FFFFFFFFF'+00:00'");

    public static JsonSerializerOptions Compact { get; } = Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    public static JsonSerializerOptions Indented { get; } = new(Compact) { WriteIndented = true };

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.MaxDepth = Limits.JsonDepth;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        options.Converters.Add(new TimeConverter());
        options.Converters.Add(NodaConverters.LocalDateConverter);
        return options;
    }

    /// <summary>A time for a JSON writer, which would otherwise spell the offset's plus sign as an escape.</summary>
    public static JsonEncodedText Encode(Instant time) =>
        JsonEncodedText.Encode(TimePattern.Format(time), JavaScriptEncoder.UnsafeRelaxedJsonEscaping);

    private sealed class TimeConverter : NodaConverterBase<Instant>
    {
        protected override Instant ReadJsonImpl(ref Utf8JsonReader reader, JsonSerializerOptions options) =>
            OffsetDateTimePattern.ExtendedIso.Parse(reader.GetString()!).Value.ToInstant();

        protected override void WriteJsonImpl(Utf8JsonWriter writer, Instant value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Encode(value));
    }
}
