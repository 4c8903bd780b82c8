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
        var adminKey = RequireAdminKey(settings[HvacService.AdminKeySetting]);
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

    private static string RequireAdminKey(string? setting) => setting?.Trim() switch
    {
        null or "" =>
            throw new InputException(HvacService.AdminKeySetting, "it is not set, and the service does not start without it"),

        // Azure passes on the reference itself when it cannot read the secret, and anyone could guess that text.
        var key when key.StartsWith("@Microsoft.KeyVault", StringComparison.OrdinalIgnoreCase) =>
            throw new InputException(
                HvacService.AdminKeySetting, "its Key Vault reference was not resolved; check the app's access"),
        var key => key,
    };

    private static RequestDelegate BuildRoutes(IServiceProvider services) =>
        new ApplicationBuilder(services).UseHvacService().Build();
}
