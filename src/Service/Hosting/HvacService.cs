using HvacCloud.Service.Api;
using HvacCloud.Service.Dashboard;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using HvacCloud.Service.Weather;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Service.Hosting;

/// <summary>The whole service, as either host sets it up. A host adds only its triggers and its durable engine.</summary>
internal static class HvacService
{
    public const string AdminKeySetting = "HVAC_ADMIN_KEY";

    /// <exception cref="Formats.InputException">A setting is wrong.</exception>
    public static IServiceCollection AddHvacService(
        this IServiceCollection services, StorageAccount account, string adminKey, IConfiguration configuration) => services
        .AddHvacStorage(account, configuration)
        .AddHvacApi(adminKey)
        .AddHvacWeather(configuration)
        .AddHvacPlanning(configuration)
        .AddHvacOtlpExport(configuration);

    /// <summary>Every route that the service answers.</summary>
    public static IApplicationBuilder UseHvacService(this IApplicationBuilder app) => app.UseHvacApi(DashboardRoutes.MapDashboard);
}
