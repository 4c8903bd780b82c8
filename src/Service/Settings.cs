using System.Globalization;
using HvacCloud.Formats;
using Microsoft.Extensions.Configuration;

namespace HvacCloud.Service;

/// <summary>Reads the kinds of setting that the service has.</summary>
internal static class Settings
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

    /// <returns>Null where the setting is not given.</returns>
    /// <exception cref="InputException">It is no web address. It may hold a secret, so the message does not quote it.</exception>
    public static Uri? Address(this IConfiguration configuration, string setting) =>
        configuration.Secret(setting) is not { } text ? null
        : Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url
        : throw new InputException(setting, "it is not an http or https address");

    /// <returns>Null where the setting is not given.</returns>
    /// <exception cref="InputException">It is a Key Vault reference.</exception>
    public static string? Secret(this IConfiguration configuration, string setting) => configuration[setting]?.Trim() switch
    {
        null or "" => null,

        // Azure passes on the reference itself when it cannot read the secret, and anyone could guess that text.
        var text when text.StartsWith("@Microsoft.KeyVault", StringComparison.OrdinalIgnoreCase) =>
            throw new InputException(setting, "its Key Vault reference was not resolved; check the app's access"),
        var text => text,
    };
}
