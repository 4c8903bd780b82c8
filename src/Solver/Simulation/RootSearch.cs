using MathNet.Numerics.RootFinding;

namespace HvacCloud.Solver.Simulation;

/// <summary>The one root search that the controllers need.</summary>
internal static class RootSearch
{
    private const double Accuracy = 1e-7;
    private const int MostIterations = 100;

    /// <summary>
    /// The first point on the way from one value to another at which a falling shortfall reaches zero, or the end of the way
    /// if it never does.
    /// </summary>
    public static double First(Func<double, double> shortfall, double from, double to)
    {
        if (shortfall(from) <= 0)
            return from;
        if (!(shortfall(to) < 0))
            return to;

        // A search that runs out of iterations still ends between the two values.
        Brent.TryFindRoot(shortfall, Math.Min(from, to), Math.Max(from, to), Accuracy, MostIterations, out var root);
        return root;
    }
}
