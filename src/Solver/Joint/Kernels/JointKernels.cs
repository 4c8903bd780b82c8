using System.Collections.Concurrent;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Joint.Kernels;

/// <summary>The method, compiled for buildings with some features. A process compiles each kind once.</summary>
internal sealed class JointKernels
{
    private static readonly ConcurrentDictionary<Features, Lazy<JointKernels>> Known = new();
    private static readonly Lazy<PeakKernels> KnownPeak = new(() => new());

    private JointKernels(Features features)
    {
        Program = BuildingProgram.For(features);
        Ahu = new AhuKernels(Program);
        Zone = new ZoneKernels(Program, Ahu);
    }

    public BuildingProgram Program { get; }

    public AhuKernels Ahu { get; }

    public ZoneKernels Zone { get; }

    public static PeakKernels Peak => KnownPeak.Value;

    public static JointKernels For(Features features) => Known.GetOrAdd(features, key => new(() => new(key))).Value;
}
