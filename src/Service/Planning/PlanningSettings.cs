using HvacCloud.Formats;
using Microsoft.Extensions.Configuration;

namespace HvacCloud.Service.Planning;

/// <param name="TimerOn">False to plan on request only.</param>
/// <param name="RunsKept">
/// How long histories and frozen inputs are kept. They far outweigh the plan, and serve only to diagnose.
/// </param>
internal sealed record PlanningSettings(bool TimerOn, TimeSpan RunsKept)
{
    public const string TimerSetting = "HVAC_TIMER";
    public const string HistorySetting = "HVAC_HISTORY_HOURS";

    private const double DefaultHours = 1;
    private const double MaxHours = 24 * 365;

    /// <exception cref="InputException">A setting is wrong.</exception>
    public static PlanningSettings FromConfiguration(IConfiguration configuration) => new(
        ReadTimer(configuration[TimerSetting]),
        TimeSpan.FromHours(configuration.Amount(HistorySetting, "hours", MaxHours) ?? DefaultHours));

    private static bool ReadTimer(string? text) => text?.Trim().ToLowerInvariant() switch
    {
        null or "" or "on" => true,
        "off" => false,
        _ => throw new InputException(TimerSetting, $"'{text}' is neither on nor off"),
    };
}
