using HvacCloud.Control.Billing;
using HvacCloud.Control.Data;
using HvacCloud.Control.Diagnostics;
using HvacCloud.Control.Sensors;
using HvacCloud.Control.Status;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>The newest good plan, as far as later slots need it.</summary>
/// <param name="Live">Whether the building was told to follow it.</param>
/// <param name="Steps">Those that setpoints can come from.</param>
/// <param name="Memory">The controller's own, for a warm start.</param>
internal sealed record LastPlan(
    Instant Slot, ControllerSettings Controller, int HorizonSteps, bool Live, StepControls[] Steps, double[] Memory)
{
    public IReadOnlyList<OverriddenStep> Overridden { get; init; } = [];

    /// <summary>The building's electricity in each of the <see cref="Steps"/>, as planned.</summary>
    public double[] MeterKw { get; init; } = [];

    /// <summary>The peak that it foresaw for each demand charge.</summary>
    public double[]? PeakKw { get; init; }
}

/// <summary>What one slot hands to the next. Losing it costs a cold start and, without a meter, the peaks so far.</summary>
/// <param name="Layout">The <see cref="LayoutOf(Building)"/> the building whose indices it uses.</param>
internal sealed record Carryover(int Version, string Layout, Belief Belief, LastPlan? LastPlan, PlanHealth Health)
{
    public const int CurrentVersion = 1;

    private const ulong FnvBasis = 0xcbf29ce484222325;

    public Instant Slot => Health.Slot;

    /// <summary>It uses no index, so it holds even where the rest no longer <see cref="Fits"/>.</summary>
    public MonthPeaks? Peaks { get; init; }

    public IReadOnlyList<Symptom> Symptoms { get; init; } = [];

    /// <summary>A fingerprint (FNV-1a) of the step, the zones, the AHUs and which feeds which.</summary>
    public static string LayoutOf(Building building)
    {
        var hash = Mix(FnvBasis, building.StepMinutes, "");
        foreach (var ahu in building.Ahus)
            hash = Mix(hash, -1, ahu.Id);
        foreach (var zone in building.Zones)
            hash = Mix(hash, zone.Ahu, zone.Id);
        return $"{hash:x16}";
    }

    /// <summary>The same of some ids alone, in their order.</summary>
    public static string LayoutOf(IEnumerable<string> ids) => $"{ids.Aggregate(FnvBasis, (hash, id) => Mix(hash, -1, id)):x16}";

    /// <summary>Whether it comes from an earlier slot of the same building, in this version's format.</summary>
    public bool Fits(BuildingConfig config, Instant slot) =>
        Version == CurrentVersion && Slot < slot && Layout == LayoutOf(config.Model);

    /// <summary>The belief to go on from; null when it is better rebuilt from the history.</summary>
    public Belief? BeliefFor(BuildingConfig config, LearnedModel? learned, Instant slot) =>
        Fits(config, slot) && slot - Slot <= Observer.History && Belief.ModelVersion == (learned?.Version ?? 0) ? Belief : null;

    /// <summary>For a slot that it <see cref="Fits"/>: the memory of the same controller, over the same horizon.</summary>
    public WarmStart? WarmStartFor(BuildingConfig config, ControllerSettings controller, Instant slot)
    {
        var horizon = config.Model.HorizonSteps;
        if (LastPlan is not { Memory.Length: > 0 } last || last.Controller != controller || last.HorizonSteps != horizon)
            return null;

        var stepsAgo = Slots.Between(last.Slot, slot, config.Step);
        return stepsAgo < horizon ? new WarmStart(last.Memory, stepsAgo) : null;
    }

    private static ulong Mix(ulong hash, int number, string text)
    {
        const ulong Prime = 0x100000001b3;
        hash = (hash ^ (uint)number) * Prime;
        foreach (var letter in text)
            hash = (hash ^ letter) * Prime;
        return hash;
    }
}
