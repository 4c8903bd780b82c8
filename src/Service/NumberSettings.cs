using System.Globalization;
using HvacCloud.Formats;
using Microsoft.Extensions.Configuration;

namespace HvacCloud.Service;

internal static class NumberSettings
{
    /// <returns>Null where the setting is not given.</returns>
    /// <exception cref="InputException">It is no number above 0 and up to <paramref name="most"/>.</exception>
    public static double? Amount(this IConfiguration configuration, string setting, string unit, double most)
    {
        var text = configuration[setting];
        if (string.IsNullOrWhiteSpace(text))
            return null;

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount)
            && amount > 0 && amount <= most
            ? amount
            : throw new InputException(setting, $"'{text}' is not a number of {unit} above 0 and up to {most}");
    }
}
