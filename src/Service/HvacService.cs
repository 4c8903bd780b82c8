using HvacCloud.Service.Alerts;
using HvacCloud.Service.Api;
using HvacCloud.Service.Dashboard;
using HvacCloud.Service.Learning;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using HvacCloud.Service.Weather;
using HvacCloud.Solver.Controllers;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using NodaTime;

namespace HvacCloud.Service;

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
        .AddHvacAlerts(configuration)
        .AddHvacOtlpExport(configuration);

    /// <summary>Every route that the service answers.</summary>
    public static IApplicationBuilder UseHvacService(this IApplicationBuilder app) =>
        app.UseHvacApi(DashboardRoutes.MapDashboard);

    /// <summary>
    /// Adds the stores. Nothing needs making at the start: each table and container is made by its first write.
    /// </summary>
    /// <exception cref="Formats.InputException">The retention's setting is wrong.</exception>
    public static IServiceCollection AddHvacStorage(
        this IServiceCollection services, StorageAccount account, IConfiguration configuration)
    {
        services.TryAddSingleton<IClock>(SystemClock.Instance);
        return services
            .AddLogging()
            .AddSingleton(account)
            .AddSingleton(Retention.FromConfiguration(configuration))
            .AddSingleton<ActivityStore>()
            .AddSingleton<BuildingStore>()
            .AddSingleton<CarryoverStore>()
            .AddSingleton<ChangeLog>()
            .AddSingleton<EventStore>()
            .AddSingleton<FleetSavings>()
            .AddSingleton<KeyStore>()
            .AddSingleton<LiveSlots>()
            .AddSingleton<ModelStore>()
            .AddSingleton<OverrideStore>()
            .AddSingleton<PlanStore>()
            .AddSingleton<Purger>()
            .AddSingleton<RefitQueue>()
            .AddSingleton<RowStore>()
            .AddSingleton<SetpointSource>()
            .AddSingleton<WindowReader>();
    }

    /// <exception cref="Formats.InputException">The address's setting is wrong.</exception>
    public static IServiceCollection AddHvacWeather(this IServiceCollection services, IConfiguration configuration)
    {
        WeatherClient.AddTo(services);
        return services.AddSingleton(WeatherSettings.FromConfiguration(configuration)).AddSingleton<WeatherFeed>();
    }

    /// <exception cref="Formats.InputException">The address's setting is wrong.</exception>
    public static IServiceCollection AddHvacAlerts(this IServiceCollection services, IConfiguration configuration)
    {
        Webhook.AddTo(services);
        return services
            .AddSingleton(new AlertSettings(configuration.Address(AlertSettings.Setting)))
            .AddSingleton<HealthMonitor>();
    }

    /// <summary>Adds what solves as durable activities. Of storage it needs only the account.</summary>
    public static IServiceCollection AddHvacSolving(this IServiceCollection services, string runsContainer) => services
        .AddLogging()
        .AddMetrics()
        .AddSingleton(TimeProvider.System)
        .AddSingleton<ControllerFactory>(ControllerCatalog.Create)
        .AddSingleton<ActivityRunner>()
        .AddSingleton<ComputeLimiter>()
        .AddSingleton<FrozenInputs>()
        .AddSingleton<PayloadStore>()
        .AddSingleton<PlanningMetrics>()
        .AddSingleton<RoundActivities>()
        .AddSingleton(
            provider => new RunBlobs(provider.GetRequiredService<StorageAccount>().Blobs.GetBlobContainerClient(runsContainer)));

    /// <summary>Adds the way from a tick or a request to a stored plan, or to a refitted model.</summary>
    public static IServiceCollection AddHvacPlanning(this IServiceCollection services, IConfiguration configuration) => services
        .AddHvacSolving(StorageNames.Runs)
        .AddSingleton(PlanningSettings.FromConfiguration(configuration))
        .AddSingleton<Housekeeping>()
        .AddSingleton<PlanActivities>()
        .AddSingleton<PlanCommitter>()
        .AddSingleton<PlanOrchestration>()
        .AddSingleton<PlanQueue>()
        .AddSingleton<IPlanRequests>(provider => provider.GetRequiredService<PlanQueue>())
        .AddSingleton<PlanStarter>()
        .AddSingleton<Refitter>()
        .AddSingleton<SlotReader>()
        .AddSingleton<SlotTimer>();
}
