namespace HvacCloud.Control;

/// <summary>
/// The codes of a plan's warnings, but for the sensors' own. Outside programs match on them, so they never change.
/// </summary>
internal static class WarningCodes
{
    public const string ForecastFromYesterday = "forecast-from-yesterday";
    public const string ForecastLastKnown = "forecast-last-known";
    public const string NoPrice = "no-price";
    public const string NoGasPrice = "no-gas-price";
    public const string NoLoads = "no-loads";
    public const string FlowMissing = "flow-missing";
    public const string OverrideLimited = "override-limited";
    public const string EventCapMissed = "event-cap-missed";

    // The reasons for a failed plan.
    public const string NoOutdoorTemperature = "no-outdoor-temperature";
    public const string NoReadings = "no-readings";
    public const string ControllerFailed = "controller-failed";
    public const string DeadlinePassed = "deadline-passed";
}
