using System.Runtime.InteropServices;

namespace HvacCloud.Solver.Execution;

/// <summary>
/// Carries state into a message or out of one. A type lists its fields once, by passing each, so what is written and what is
/// read cannot drift apart.
/// </summary>
internal sealed class Wire
{
    private readonly List<double> written = [];
    private readonly double[]? source;
    private int position;

    private Wire(double[]? source) => this.source = source;

    public static double[] Write(Action<Wire> pass)
    {
        var wire = new Wire(null);
        pass(wire);
        return [.. wire.written];
    }

    public static void Read(double[] message, Action<Wire> pass)
    {
        var wire = new Wire(message);
        pass(wire);
        if (wire.position != message.Length)
            throw new InvalidDataException($"A message holds {message.Length} numbers where {wire.position} belong.");
    }

    public void Pass(Span<double> values)
    {
        if (source is null)
            written.AddRange(values);
        else
            source.AsSpan(position, values.Length).CopyTo(values);
        position += values.Length;
    }

    /// <summary>One lane of some vectors, so that a message does not depend on their width.</summary>
    public void PassLane(Span<Lanes> vectors, int lane)
    {
        var values = MemoryMarshal.Cast<Lanes, double>(vectors);
        for (var i = lane; i < values.Length; i += Lanes.Count)
            Pass(ref values[i]);
    }

    public void Pass(ref double value) => Pass(new Span<double>(ref value));

    public void Pass(ref int value) => value = (int)Passed(value);

    public void Pass(ref bool value) => value = Passed(value ? 1 : 0) != 0;

    private double Passed(double value)
    {
        Pass(ref value);
        return value;
    }
}
