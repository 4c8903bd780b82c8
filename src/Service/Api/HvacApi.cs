using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using HvacCloud.Control.Status;
using HvacCloud.Formats;
using HvacCloud.Service.Api.Description;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Service.Api;

/// <summary>How a host takes on the HTTP interface.</summary>
internal static class HvacApi
{
    public const string Prefix = "/api";
    public const string Json = "application/json; charset=utf-8";

    /// <summary>Needs the stores, and an <see cref="Planning.IPlanRequests"/>.</summary>
    public static IServiceCollection AddHvacApi(this IServiceCollection services, string adminKey)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(adminKey);
        return services
            .AddRouting()
            .AddEndpointsApiExplorer()
            .AddOpenApi(ApiDescription.Configure)
            .ConfigureHttpJsonOptions(json => ConfigureJson(json.SerializerOptions))
            .AddSingleton(provider => ActivatorUtilities.CreateInstance<ApiKeys>(provider, adminKey.Trim()))
            .AddSingleton<ApiDescription>();
    }

    /// <summary>The whole pipeline, for a web application or for a bare builder behind a Functions trigger.</summary>
    /// <param name="mapPages">Adds routes outside /api, which need no key.</param>
    public static IApplicationBuilder UseHvacApi(
        this IApplicationBuilder app, Action<IEndpointRouteBuilder>? mapPages = null) => app
        .UseMiddleware<ProblemMiddleware>()
        .UseRouting()
        .Use((context, next) => app.ApplicationServices.GetService<LastSetpoints>()?.InvokeAsync(context, next) ?? next(context))
        .UseMiddleware<AccessMiddleware>()
        .UseEndpoints(routes =>
        {
            routes.MapHvacApi();
            mapPages?.Invoke(routes);
        });

    private static void ConfigureJson(JsonSerializerOptions options) =>
        ProductJson.Configure(options).TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { KeepStatusWhole } };

    // A monitor reads a status's times by name, so one that is not known yet is null, not absent.
    private static void KeepStatusWhole(JsonTypeInfo type)
    {
        if (type.Type != typeof(BuildingStatus))
            return;

        foreach (var property in type.Properties)
            property.ShouldSerialize = (_, _) => true;
    }
}
