using Azure.Monitor.OpenTelemetry.Exporter;
using HvacCloud.Formats;
using HvacCloud.Service;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace HvacCloud.Functions;

/// <summary>The service as an isolated worker of Azure Functions.</summary>
internal static class FunctionsHost
{
    /// <exception cref="InputException">A setting is missing or wrong.</exception>
    public static IHost Build(string[] args)
    {
        var builder = FunctionsApplication.CreateBuilder(args);
        builder.ConfigureFunctionsWebApplication();

        var settings = builder.Configuration;
        var adminKey = settings.Secret(HvacService.AdminKeySetting)
            ?? throw new InputException(HvacService.AdminKeySetting, "it is not set, and the service does not start without it");
        builder.Services.AddHvacService(StorageAccount.FromConfiguration(settings), adminKey, settings);
        builder.Services.AddSingleton(BuildRoutes);

        // Logs reach Application Insights through the Functions host.
        if (!string.IsNullOrWhiteSpace(settings["APPLICATIONINSIGHTS_CONNECTION_STRING"]))
        {
            builder.Services.CollectHvacTelemetry(settings)
                .WithMetrics(metrics => metrics.AddAzureMonitorMetricExporter())
                .WithTracing(traces => traces.AddAzureMonitorTraceExporter());
        }

        return builder.Build();
    }

    private static RequestDelegate BuildRoutes(IServiceProvider services) =>
        new ApplicationBuilder(services).UseHvacService().Build();
}
