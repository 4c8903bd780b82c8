using HvacCloud.Service.Planning.Running;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;

namespace HvacCloud.Service.Planning.Solving;

// These cross the engine as plain JSON in both hosts: no tuples, no doubles, and no type that needs a converter.

/// <summary>A solve whose inputs are frozen.</summary>
/// <param name="ZonesPerActivity">0 for the whole solve in one activity.</param>
/// <param name="Cutoff">When the rounds must end, for the plan to be stored by its deadline.</param>
internal sealed record SolveJob(
    Run Run,
    ControllerSettings Controller,
    int ZoneCount,
    int Horizon,
    int ZonesPerActivity,
    DateTimeOffset FrozenAt,
    DateTimeOffset Cutoff)
{
    internal int TaskCount => (ZoneCount + ZonesPerActivity - 1) / ZonesPerActivity;
}

/// <summary>A workspace between two rounds.</summary>
internal sealed record SolveState(StageStatus Status, Payload Shared, Payload Broadcast, ZoneIterates[] Batches);

internal sealed record ZoneIterates(ZoneRange Zones, Payload Iterates);

/// <summary>Where the rounds ended.</summary>
/// <param name="State">Null if there were none: the solve is still to do, in one piece.</param>
/// <param name="Finished">False when the cutoff ended them.</param>
internal sealed record SolveOutcome(SolveJob Job, SolveState? State, bool Finished);

/// <param name="State">Null before the first stage.</param>
internal sealed record BeginInput(SolveJob Job, SolveState? State, Stage Stage);

internal sealed record StageInput(SolveJob Job, SolveState State);

internal sealed record FanOutInput(SolveJob Job, Payload Broadcast, ZoneIterates[] Batches);

internal sealed record ZonesInput(SolveJob Job, Payload Broadcast, ZoneIterates Batch);

internal sealed record ZonesOutput(ZoneRange Zones, Payload Iterates, Payload Totals);

internal sealed record GatherInput(SolveJob Job, Payload Shared, ZonesOutput[] Replies);
