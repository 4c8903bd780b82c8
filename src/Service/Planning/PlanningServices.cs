using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using HvacCloud.Solver.Controllers;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Service.Planning;

internal static class PlanningServices
{
    public const string RunsContainer = "hvac-runs";

    /// <summary>Adds what solves as durable activities. Of storage it needs only the account.</summary>
    public static IServiceCollection AddHvacSolving(this IServiceCollection services, string runsContainer) => services
        .AddLogging()
        .AddMetrics()
        .AddSingleton<ControllerFactory>(ControllerCatalog.Create)
        .AddSingleton<ActivityRunner>()
        .AddSingleton<ComputeGate>()
        .AddSingleton<FrozenInputs>()
        .AddSingleton<Parcels>()
        .AddSingleton<PlanningMetrics>()
        .AddSingleton<RoundActivities>()
        .AddSingleton(
            provider => new RunBlobs(provider.GetRequiredService<StorageAccount>().Blobs.GetBlobContainerClient(runsContainer)));

    /// <summary>Adds the way from a tick or a request to a stored plan.</summary>
    public static IServiceCollection AddHvacPlanning(this IServiceCollection services, IConfiguration configuration) => services
        .AddHvacSolving(RunsContainer)
        .AddSingleton(PlanningSettings.FromConfiguration(configuration))
        .AddSingleton<Housekeeping>()
        .AddSingleton<PlanActivities>()
        .AddSingleton<PlanCommitter>()
        .AddSingleton<PlanOrchestration>()
        .AddSingleton<PlanQueue>()
        .AddSingleton<IPlanRequests>(provider => provider.GetRequiredService<PlanQueue>())
        .AddSingleton<PlanStarter>()
        .AddSingleton<SlotReader>()
        .AddSingleton<SlotTimer>();
}
