using System.Text.Json;
using NodaTime;

namespace HvacCloud.Formats.Tests;

public sealed class ProductJsonTests
{
    [Fact]
    public void Serialize_Time_KeepsItsPlusSignAndReadsBack()
    {
        var json = JsonSerializer.Serialize(Utc("2026-03-02T14:30"), ProductJson.Compact);

        Assert.Equal("\"2026-03-02T14:30:00+00:00\"", json);
        Assert.Equal(Utc("2026-03-02T14:30"), JsonSerializer.Deserialize<Instant>(json, ProductJson.Compact));
    }

    [Theory]
    [InlineData("\"soon\"")]
    [InlineData("12")]
    [InlineData("null")]
    public void Deserialize_NoTime_IsAJsonError(string json) =>
        Assert.ThrowsAny<JsonException>(() => JsonSerializer.Deserialize<Instant>(json, ProductJson.Compact));
}
