namespace HvacCloud.Service.Planning;

/// <summary>The names under which the durable engine knows our orchestrations and activities, in either host.</summary>
internal static class Protocol
{
    /// <summary>
    /// Its number goes up, here and in host.json, with any change to a message, to a workspace's wire format or to the order in
    /// which an orchestration calls. The new code then starts with an empty hub, and never replays an older history.
    /// </summary>
    public const string TaskHub = "HvacPlansV3";

    public const string PlanSlot = nameof(PlanSlot);
    public const string RunStage = nameof(RunStage);
    public const string FanOut = nameof(FanOut);

    public const string FreezeInputs = nameof(FreezeInputs);
    public const string BeginStage = nameof(BeginStage);
    public const string SolveZones = nameof(SolveZones);
    public const string GatherRound = nameof(GatherRound);
    public const string StorePlan = nameof(StorePlan);
    public const string StoreFailure = nameof(StoreFailure);
}
