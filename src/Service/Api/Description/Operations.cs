using HvacCloud.Formats.Tables;
using HvacCloud.Service.Api.Routes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace HvacCloud.Service.Api.Description;

/// <summary>Stands for building.json, whose schema is the one that editors are given.</summary>
internal sealed record BuildingFile;

/// <summary>The shape of a route's JSON body, for the description alone: routes read their bodies themselves.</summary>
internal sealed record Body(Type Shape, bool Required);

internal static class BodyConventions
{
    // Not Accepts, which would also refuse the JSON that `curl -d` sends under its default content type.
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool required = true) =>
        route.WithMetadata(new Body(typeof(T), required));
}

/// <summary>Adds to each operation what its route's metadata says and its handler's signature cannot.</summary>
internal static class Operations
{
    private const string Json = "application/json";

    public static async Task TransformAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancel)
    {
        var (route, document) = (context.Description, context.Document!);
        var metadata = route.ActionDescriptor.EndpointMetadata;
        operation.OperationId = NameOf(route.HttpMethod!, route.RelativePath!);

        DescribeParameters(operation, route.RelativePath!);
        if (metadata.OfType<Access>().Single().Role is { } role)
        {
            operation.Description = $"Least role: {role.Name()}.";
            operation.Security = [new() { [new OpenApiSecuritySchemeReference(ApiDescription.KeyScheme, document)] = [] }];
        }

        if (metadata.OfType<Body>().SingleOrDefault() is { } body)
        {
            var content = Content(Json, await ReferToAsync(body.Shape));
            operation.RequestBody = new OpenApiRequestBody { Required = body.Required, Content = content };
        }

        if (metadata.OfType<TableSchema>().SingleOrDefault() is { } table)
            DescribeRows(operation, HttpMethods.IsPost(route.HttpMethod!), Schemas.RowsOf(table, document));

        operation.Responses!["default"] = new OpenApiResponse
        {
            Description = "An error, as problem details.",
            Content = Content("application/problem+json", await ReferToAsync(typeof(ProblemDetails))),
        };

        async Task<IOpenApiSchema> ReferToAsync(Type shape) =>
            Schemas.Share(shape.Name, await context.GetOrCreateSchemaAsync(shape, null, cancel), document);
    }

    // A route takes its building as a Target, and its numbers as text, so that a bad one is refused in our own words.
    private static void DescribeParameters(OpenApiOperation operation, string path)
    {
        var parameters = operation.Parameters ??= [];
        if (path.Contains("{id}", StringComparison.Ordinal) && parameters.All(parameter => parameter.Name != "id"))
        {
            var text = new OpenApiSchema { Type = JsonSchemaType.String };
            var id = new OpenApiParameter { Name = "id", In = ParameterLocation.Path, Required = true, Schema = text };
            parameters.Insert(0, id);
        }

        foreach (var limit in parameters.OfType<OpenApiParameter>().Where(parameter => parameter.Name == "limit"))
            limit.Schema = new OpenApiSchema { Type = JsonSchemaType.Integer, Minimum = "1" };
    }

    private static void DescribeRows(OpenApiOperation operation, bool posted, OpenApiSchema rows)
    {
        var content = Content(Json, posted ? rows : Schemas.PageOf(rows));
        content[RowRoutes.Csv] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.String } };
        if (posted)
            operation.RequestBody = new OpenApiRequestBody { Required = true, Content = content };
        else
            operation.Responses!["200"] =
                new OpenApiResponse { Description = "CSV pages by its Link header.", Content = content };
    }

    private static Dictionary<string, OpenApiMediaType> Content(string type, IOpenApiSchema schema) =>
        new() { [type] = new() { Schema = schema } };

    // GET api/buildings/{id}/plans/{slot} is get-buildings-id-plans-slot.
    private static string NameOf(string method, string path)
    {
        var words = path.Split(['/', '{', '}', '*', '.'], StringSplitOptions.RemoveEmptyEntries).Skip(1);
        return string.Join('-', words.Prepend(method.ToLowerInvariant()));
    }
}
