using System.Text.Json.Nodes;
using HvacCloud.Formats.Buildings;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace HvacCloud.Service.Api.Description;

/// <summary>The OpenAPI document, which ASP.NET Core generates from the route table when it is first asked for.</summary>
internal sealed class ApiDescription([FromKeyedServices("v1")] IOpenApiDocumentProvider provider)
{
    public const string KeyScheme = "key";

    private readonly Lazy<Task<string>> json = new(() => GenerateAsync(provider));

    public static void Configure(OpenApiOptions options)
    {
        options.ShouldInclude = route => route.ActionDescriptor.EndpointMetadata.OfType<Access>().Any()
            && $"/{route.RelativePath}".StartsWith(HvacApi.Prefix, StringComparison.Ordinal);
        options.AddSchemaTransformer(Schemas.TransformAsync);
        options.AddOperationTransformer(Operations.TransformAsync);
        options.AddDocumentTransformer(TransformAsync);
    }

    public async Task<IResult> ServeAsync() => Results.Text(await json.Value, HvacApi.Json);

    // building.json already has a JSON Schema, for editors. OpenAPI 3.1 takes that as it is, once its references are moved.
    private static async Task<string> GenerateAsync(IOpenApiDocumentProvider provider)
    {
        const string Building = nameof(BuildingFile);
        var generated = await provider.GetOpenApiDocumentAsync();
        var document = JsonNode.Parse(await generated.SerializeAsJsonAsync(OpenApiSpecVersion.OpenApi3_1))!;
        document["components"]!["schemas"]![Building] = JsonNode.Parse(
            BuildingSchema.Json.Replace("\"#/", $"\"#/components/schemas/{Building}/", StringComparison.Ordinal));
        return document.ToJsonString();
    }

    private static Task TransformAsync(
        OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancel)
    {
        document.Info = new()
        {
            Title = "HvacCloud",
            Version = typeof(ApiDescription).Assembly.GetName().Version!.ToString(3),
            Description = "Forecasts and measurements in; plans and setpoints out, every 30 minutes.",
        };
        document.Servers = [new() { Url = "/" }];
        document.AddComponent<IOpenApiSecurityScheme>(
            KeyScheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        return Task.CompletedTask;
    }
}
