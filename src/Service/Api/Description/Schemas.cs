using System.Globalization;
using System.Text.Json.Nodes;
using HvacCloud.Formats.Tables;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using NodaTime;

namespace HvacCloud.Service.Api.Description;

/// <summary>The schemas that cannot be read off a type.</summary>
internal static class Schemas
{
    public static Task TransformAsync(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        var type = context.JsonTypeInfo.Type;
        if (type == typeof(Instant))
            (schema.Type, schema.Format) = (JsonSchemaType.String, "date-time");
        else if (type == typeof(Instant?))
            (schema.Type, schema.Format) = (JsonSchemaType.String | JsonSchemaType.Null, "date-time");
        else if (type == typeof(LocalDate))
            (schema.Type, schema.Format) = (JsonSchemaType.String, "date");
        else if (type == typeof(JsonNode))
            schema.Type = JsonSchemaType.Object;
        else if (type.IsEnum)
            schema.Type = JsonSchemaType.String;

        // What is null may be left out of an answer.
        foreach (var property in context.JsonTypeInfo.Properties.Where(property => property.IsGetNullable))
            schema.Required?.Remove(property.Name);
        return Task.CompletedTask;
    }

    /// <summary>Makes a schema one of the document's components, and refers to it there.</summary>
    public static OpenApiSchemaReference Share(string name, OpenApiSchema schema, OpenApiDocument document)
    {
        document.AddComponent<IOpenApiSchema>(name, schema);
        return new(name, document);
    }

    public static OpenApiSchema RowsOf(TableSchema table, OpenApiDocument document)
    {
        Dictionary<string, IOpenApiSchema> properties = new()
        {
            [TableSchema.TimeColumn] = new OpenApiSchema { Type = JsonSchemaType.String, Format = "date-time" },
        };
        if (table.KeyColumn is { } key)
            properties[key] = new OpenApiSchema { Type = JsonSchemaType.String };

        // A building with one AHU need not name it.
        var required = properties.Keys.Where(name => name != AhuTable.Schema.KeyColumn).ToHashSet();
        foreach (var column in table.Columns)
            properties[JsonRows.NameOf(column)] = new OpenApiSchema { Type = JsonSchemaType.Number | JsonSchemaType.Null };

        var row = new OpenApiSchema { Type = JsonSchemaType.Object, Properties = properties, Required = required };
        var name = $"{CultureInfo.InvariantCulture.TextInfo.ToTitleCase(table.Name)}Row";
        return new() { Type = JsonSchemaType.Array, Items = Share(name, row, document) };
    }

    public static OpenApiSchema PageOf(OpenApiSchema items) => new()
    {
        Type = JsonSchemaType.Object,
        Required = new HashSet<string> { "items" },
        Properties = new Dictionary<string, IOpenApiSchema>
        {
            ["items"] = items,
            ["next"] = new OpenApiSchema { Type = JsonSchemaType.String },
        },
    };
}
