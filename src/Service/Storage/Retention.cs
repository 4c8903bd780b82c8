using System.Globalization;
using HvacCloud.Formats;
using Microsoft.Extensions.Configuration;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>How long rows, plans and histories are kept after they were stored.</summary>
internal sealed record Retention(Duration Period)
{
    public const string Setting = "HVAC_RETENTION_DAYS";

    private const double DefaultDays = 90;
    private const double MaxDays = 36_500;

    public static Retention FromConfiguration(IConfiguration configuration)
    {
        var text = configuration[Setting];
        if (string.IsNullOrWhiteSpace(text))
            return new(Duration.FromDays(DefaultDays));

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var days) && days is > 0 and <= MaxDays
            ? new(Duration.FromDays(days))
            : throw new InputException(Setting, $"'{text}' is not a number of days above 0 and up to {MaxDays}");
    }
}
