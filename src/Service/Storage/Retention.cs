using Microsoft.Extensions.Configuration;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>How long rows, plans and histories are kept after they were stored.</summary>
internal sealed record Retention(Duration Period)
{
    public const string Setting = "HVAC_RETENTION_DAYS";

    private const double DefaultDays = 90;
    private const double MaxDays = 36_500;

    public static Retention FromConfiguration(IConfiguration configuration) =>
        new(Duration.FromDays(configuration.Amount(Setting, "days", MaxDays) ?? DefaultDays));
}
