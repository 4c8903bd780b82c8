using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Service.Weather;

internal static class WeatherServices
{
    /// <exception cref="Formats.InputException">The address's setting is wrong.</exception>
    public static IServiceCollection AddHvacWeather(this IServiceCollection services, IConfiguration configuration) =>
        services.AddSingleton(WeatherSettings.FromConfiguration(configuration)).AddSingleton<WeatherFeed>();
}
