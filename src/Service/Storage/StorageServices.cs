using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using NodaTime;

namespace HvacCloud.Service.Storage;

internal static class StorageServices
{
    /// <summary>
    /// Adds the stores. Nothing needs making at the start: each table and container is made by its first write.
    /// </summary>
    /// <exception cref="Formats.InputException">The retention's setting is wrong.</exception>
    public static IServiceCollection AddHvacStorage(
        this IServiceCollection services, StorageAccount account, IConfiguration configuration)
    {
        services.TryAddSingleton<IClock>(SystemClock.Instance);
        return services
            .AddSingleton(account)
            .AddSingleton(Retention.FromConfiguration(configuration))
            .AddSingleton<ActivityStore>()
            .AddSingleton<BuildingStore>()
            .AddSingleton<CarryoverStore>()
            .AddSingleton<KeyStore>()
            .AddSingleton<OverrideStore>()
            .AddSingleton<PlanStore>()
            .AddSingleton<Purger>()
            .AddSingleton<RowStore>()
            .AddSingleton<WindowReader>();
    }
}
