using System.Runtime.CompilerServices;

namespace HvacCloud.Solver;

internal static class Jit
{
    /// <summary>
    /// Compiles a kernel optimised from its first call. A whole day is planned before the runtime would get round to it, and
    /// unoptimised vector code is tens of times slower.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
}
