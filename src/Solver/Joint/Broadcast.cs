using HvacCloud.Solver.Execution;

namespace HvacCloud.Solver.Joint;

/// <summary>What the coordinator sends to every zone. An iteration is two rounds: the zones respond, then they move.</summary>
internal sealed class Broadcast(int ahuCount, int horizon)
{
    private readonly double[] signals = new double[ahuCount * horizon * Signal.Count];
    private readonly double[] changes = new double[ahuCount * horizon * Signal.Count];
    private bool moving;
    private double barrier;
    private double damping = Tuning.Damping;

    /// <summary>False in the round in which the zones respond.</summary>
    public bool Moving { get => moving; set => moving = value; }

    /// <summary>μ, as a share of each agent's own scale of cost.</summary>
    public double Barrier { get => barrier; set => barrier = value; }

    /// <summary>The proximal weight that holds the decisions back.</summary>
    public double Damping { get => damping; set => damping = value; }

    /// <summary>For each AHU, the longest primal step that its own limits allow.</summary>
    public double[] LongestStep { get; } = new double[ahuCount];

    public Span<double> Signals(int ahu, int step) => signals.AsSpan((ahu * horizon + step) * Signal.Count, Signal.Count);

    /// <summary>The Newton step of the signals.</summary>
    public Span<double> Changes(int ahu, int step) => changes.AsSpan((ahu * horizon + step) * Signal.Count, Signal.Count);

    public void Pass(Wire wire)
    {
        wire.Pass(ref moving);
        wire.Pass(ref barrier);
        wire.Pass(ref damping);
        wire.Pass(LongestStep);
        wire.Pass(signals);
        wire.Pass(changes);
    }
}
