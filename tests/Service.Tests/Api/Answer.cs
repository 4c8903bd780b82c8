using System.Text.Json;

namespace HvacCloud.Service.Tests.Api;

internal sealed record Answer(HttpResponseMessage Response, string Text)
{
    public int Status => (int)Response.StatusCode;

    public JsonElement Json => JsonElement.Parse(Text);

    public string ETag => Response.Headers.ETag?.Tag;

    /// <summary>Problem details with this status, no stack trace, and all of these words in the detail.</summary>
    public void AssertProblem(int status, params string[] words)
    {
        Assert.True(Status == status, $"Expected {status}, got {Status}: {Text}");
        Assert.Equal("application/problem+json", Response.Content.Headers.ContentType?.MediaType);
        Assert.Equal(status, Json.Number("status"));
        Assert.NotEmpty(Json.Text("title"));
        Assert.DoesNotContain("   at ", Text, StringComparison.Ordinal);
        Assert.All(words, word => Assert.Contains(word, Json.Text("detail"), StringComparison.Ordinal));
    }
}

internal static class JsonShorthand
{
    /// <summary>Null where the object has no such member.</summary>
    public static string Text(this JsonElement json, string name) =>
        json.TryGetProperty(name, out var value) ? value.GetString() : null;

    public static double? Number(this JsonElement json, string name) =>
        json.TryGetProperty(name, out var value) ? value.GetDouble() : null;

    public static List<JsonElement> List(this JsonElement json, string name) => [.. json.GetProperty(name).EnumerateArray()];
}
