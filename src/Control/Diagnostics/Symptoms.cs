using NodaTime;

namespace HvacCloud.Control.Diagnostics;

/// <summary>What one step says of one fault.</summary>
internal enum Evidence
{
    /// <summary>The step could not have shown it, as a stopped fan says nothing of a damper.</summary>
    None,
    Absent,
    Present,

    /// <summary>So plain that it need not last.</summary>
    Plain,
}

/// <summary>A sign of a fault that no step has contradicted since it was first seen.</summary>
/// <param name="Index">The zone's or the AHU's.</param>
/// <param name="Minutes">The length of the steps that showed it.</param>
/// <param name="Value">Where a damper's reading was at first.</param>
internal sealed record Symptom(string Code, int Index, Instant Since, Instant LastSeen, int Minutes, bool IsFault, double Value)
{
    public bool IsPlain { get; init; }
}

/// <summary>A building's symptoms, as step after step adds to them. One that lasts is a fault.</summary>
internal sealed class Symptoms(IEnumerable<Symptom> carried, int stepMinutes)
{
    /// <summary>Longer than any loop takes to settle, and than a change that acts at once can differ from the plan.</summary>
    private const int LastingMinutes = 90;

    private static readonly Duration DoubtLife = Duration.FromHours(6);

    /// <summary>A fault outlives a long weekend on which nothing could show it.</summary>
    private static readonly Duration FaultLife = Duration.FromDays(4);

    private readonly Dictionary<(string Code, int Index), Symptom> open = carried.ToDictionary(one => (one.Code, one.Index));

    public Symptom? Find(string code, int index) => open.GetValueOrDefault((code, index));

    public void Note(string code, int index, Evidence evidence, Instant time, double value = 0)
    {
        if (evidence == Evidence.Absent)
            open.Remove((code, index));
        if (evidence < Evidence.Present)
            return;

        var (old, isPlain) = (Find(code, index), evidence == Evidence.Plain);
        var minutes = (old?.Minutes ?? 0) + stepMinutes;
        var isFault = isPlain || minutes >= LastingMinutes || old?.IsFault is true;
        open[(code, index)] = new(code, index, old?.Since ?? time, time, minutes, isFault, value) { IsPlain = isPlain };
    }

    /// <summary>For a damper, which is stuck only while its reading stays where it was first seen to be wrong.</summary>
    /// <returns>Whether the reading has stayed there.</returns>
    public bool NoteStuck(string code, int index, bool isWrong, Instant time, double value, double still)
    {
        var hasMoved = Math.Abs(value - Find(code, index)?.Value ?? 0) > still;
        Note(code, index, hasMoved ? Evidence.Absent : Evidence.None, time);
        Note(code, index, isWrong ? Evidence.Present : Evidence.None, time, Find(code, index)?.Value ?? value);
        return !hasMoved;
    }

    public Symptom[] At(Instant now) =>
    [
        .. open.Values.Where(one => now - one.LastSeen < (one.IsFault ? FaultLife : DoubtLife))
            .OrderBy(one => one.Since).ThenBy(one => one.Index).ThenBy(one => one.Code, StringComparer.Ordinal),
    ];
}
