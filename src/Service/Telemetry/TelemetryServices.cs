using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Resources;

namespace HvacCloud.Service.Telemetry;

internal static class TelemetryServices
{
    public const string OtlpSetting = "OTEL_EXPORTER_OTLP_ENDPOINT";

    /// <summary>
    /// Exports metrics, traces and logs by OTLP where the settings name a collector. Otherwise nothing is even collected.
    /// </summary>
    public static IServiceCollection AddHvacOtlpExport(this IServiceCollection services, IConfiguration configuration)
    {
        if (!string.IsNullOrWhiteSpace(configuration[OtlpSetting]))
            services.CollectHvacTelemetry(configuration).UseOtlpExporter();
        return services;
    }

    /// <summary>Collects the service's telemetry, for the exporter that the caller goes on to name.</summary>
    public static OpenTelemetryBuilder CollectHvacTelemetry(this IServiceCollection services, IConfiguration configuration) =>
        services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(configuration["OTEL_SERVICE_NAME"] ?? "hvaccloud"))
            .WithMetrics(metrics => metrics.AddMeter(PlanningTraces.Source, "System.Runtime"))
            .WithTracing(traces => traces.AddSource(PlanningTraces.Source));
}
