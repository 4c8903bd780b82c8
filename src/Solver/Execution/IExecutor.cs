namespace HvacCloud.Solver.Execution;

/// <summary>A part of an algorithm that repeats one kind of round until it is done, such as the upper level's solve.</summary>
internal sealed record Stage(string Name);

/// <summary>What the coordinator wants next within a stage.</summary>
internal enum StageStatus
{
    NeedsRound,

    /// <summary>The stage is over, and found nothing that asks for more work.</summary>
    Settled,

    /// <summary>The stage is over, and changed something that earlier stages depend on.</summary>
    Unsettled,
}

/// <summary>
/// Runs an algorithm's stages on a <see cref="Workspace"/> that it holds: with threads, or as durable activities.
/// </summary>
internal interface IExecutor
{
    /// <summary>Begins a stage and runs its rounds.</summary>
    /// <returns>Whether it ended <see cref="StageStatus.Settled"/>.</returns>
    /// <exception cref="OperationCanceledException">The deadline has passed. The workspace stands between two rounds.</exception>
    ValueTask<bool> RunAsync(Stage stage);
}
