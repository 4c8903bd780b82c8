using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;
using HvacCloud.Service.Api;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.OpenApi;

namespace HvacCloud.Service.Tests.Api;

public sealed partial class ApiDescriptionTests
{
    [Fact]
    public async Task Document_Served_IsValidAndHasEveryRoute()
    {
        await using var api = await TestApi.StartAsync();

        var served = await api.SendAsync("GET /api/openapi.json", key: null);

        var (document, diagnostic) = OpenApiDocument.Parse(served.Text, "json");
        Assert.Empty(diagnostic.Errors);
        Assert.Equal(api.Get<EndpointDataSource>().Endpoints.Count, document.Paths.Sum(path => path.Value.Operations.Count));
        Assert.All(Reference().Matches(served.Text), match => Resolve(served.Json, match.Groups[1].Value));
        var operations = document.Paths.SelectMany(path => path.Value.Operations.Values.Select(one => (path.Key, one)));
        foreach (var (path, operation) in operations)
        {
            var named = (operation.Parameters ?? [])
                .Where(one => one is { In: ParameterLocation.Path, Required: true }).Select(one => $"{{{one.Name}}}");
            Assert.Equal(path.Split('/').Where(part => part.StartsWith('{')).Order(), named.Order());
            Assert.Equal(path is "/api/health" or "/api/openapi.json", operation.Security is null or []);
        }
    }

    [Fact]
    public async Task Schemas_AgainstRealAnswers_Hold()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a");
        await api.PlanAsync("a", TestApi.Noon);
        await api.NewKeyAsync("a", "viewer");
        await api.OkAsync("PUT /api/buildings/a/overrides/north", new { flowKgS = 0.1, until = "2026-03-03T00:00Z" });
        await api.OkAsync("PUT /api/buildings/a/model", ModelRoutesTests.Learned.Write());
        var document = await api.OkAsync("GET /api/openapi.json");

        foreach (var path in document.GetProperty("paths").EnumerateObject().Where(path => path.Name != "/api/openapi.json"))
        {
            if (!path.Value.TryGetProperty("get", out var operation))
                continue;
            var answer = await api.OkAsync($"GET {path.Name.Replace("{id}", "a").Replace("{slot}", "2026-03-02T12:00Z")}");
            var content = Resolve(operation, "responses/200/content").GetProperty("application/json");
            AssertFits(answer, content.GetProperty("schema"), document, path.Name);
        }
    }

    [Fact]
    public async Task Pipeline_OnAHostWithNoServer_ServesTheDocumentAndProblems()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        await using var api = new TestApi();
        api.AddTo(builder.Services, await TestStorage.NewAccountAsync());
        builder.Services.AddSingleton(_ => new DiagnosticListener("tests"));
        using var host = builder.Build();
        var pipeline = new ApplicationBuilder(host.Services).UseHvacApi().Build();
        async Task<JsonElement> GetAsync(string path)
        {
            using var body = new MemoryStream();
            await pipeline(new DefaultHttpContext
            {
                RequestServices = host.Services,
                Request = { Method = "GET", Path = path },
                Response = { Body = body },
            });
            return JsonElement.Parse(body.ToArray());
        }

        Assert.True(
            (await GetAsync("/api/openapi.json")).GetProperty("paths").TryGetProperty("/api/buildings/{id}/setpoints", out _));
        Assert.Equal(401, (await GetAsync("/api/buildings")).Number("status"));
        Assert.Equal(404, (await GetAsync("/api/nothing")).Number("status"));
    }

    private static JsonElement Resolve(JsonElement root, string pointer) =>
        pointer.Split('/').Aggregate(root, (at, name) => at.GetProperty(name));

    /// <summary>Every member is described, with its type, and every one that is required is there.</summary>
    private static void AssertFits(JsonElement value, JsonElement schema, JsonElement document, string place)
    {
        if (schema.Text("$ref") is { } reference)
        {
            AssertFits(value, Resolve(document, reference[2..]), document, place);
        }
        else if (value.ValueKind == JsonValueKind.Null)
        {
            Assert.Contains("null", schema.GetRawText());
        }
        else if (schema.TryGetProperty("oneOf", out var choices) && !schema.TryGetProperty("properties", out _))
        {
            AssertFits(value, choices.EnumerateArray().Last(), document, place);
        }
        else if (place.EndsWith(".before", StringComparison.Ordinal) || place.EndsWith(".after", StringComparison.Ordinal))
        {
            // A change holds part of whatever was changed.
            Assert.Contains("object", schema.GetRawText());
        }
        else if (value.ValueKind == JsonValueKind.Object)
        {
            Assert.True(schema.TryGetProperty("properties", out var described), $"{place} has no properties in {schema}");
            foreach (var member in value.EnumerateObject())
                AssertFits(member.Value, described.GetProperty(member.Name), document, $"{place}.{member.Name}");
            foreach (var name in schema.TryGetProperty("required", out _) ? schema.List("required") : [])
                Assert.True(value.TryGetProperty(name.GetString(), out _), $"{place} lacks {name}");
        }
        else if (value.ValueKind == JsonValueKind.Array)
        {
            Assert.True(schema.TryGetProperty("items", out var items), $"{place} has no items in {schema}");
            Assert.All(value.EnumerateArray(), item => AssertFits(item, items, document, $"{place}[]"));
        }
        else
        {
            var expected = value.ValueKind switch
            {
                JsonValueKind.String => "string|enum",
                JsonValueKind.Number => "number|integer",
                _ => "boolean",
            };
            Assert.True(Regex.IsMatch(schema.GetRawText(), $"\"({expected})\""), $"{place} is {value}, which is not {schema}");
        }
    }

    [GeneratedRegex("\"\\$ref\": ?\"#/([^\"]+)\"")]
    private static partial Regex Reference();
}
