using System.Runtime.CompilerServices;

namespace HvacCloud.Solver.Simulation;

/// <summary>The equations dx/dt = A x + b, with A and b constant through a step.</summary>
internal interface ILinearDynamics
{
    /// <summary>A bound on the size of A, in 1/s.</summary>
    double FastestRate { get; }

    /// <summary>Writes A x + b × <paramref name="forcing"/>.</summary>
    void Rates(ReadOnlySpan<double> state, double forcing, Span<double> rates);
}

/// <summary>Carries linear dynamics across a step, and returns the state's end and its mean.</summary>
internal static class LinearStep
{
    /// <summary>
    /// Pieces are kept this short, as a multiple of the fastest time constant, so that the series loses no digits.
    /// </summary>
    private const double LongestPiece = 4;
    private const double NegligibleTerm = 1e-9;
    private const int MostTerms = 40;

    public static (double[] End, double[] Mean) ForwardEuler(ILinearDynamics dynamics, double[] start, double seconds)
    {
        var end = new double[start.Length];
        dynamics.Rates(start, forcing: 1, end);
        for (var i = 0; i < end.Length; i++)
            end[i] = start[i] + seconds * end[i];
        return (end, start);
    }

    /// <summary>The exact solution, by the Taylor series of the matrix exponential.</summary>
    [MethodImpl(Jit.Hot)]
    public static (double[] End, double[] Mean) Exact(ILinearDynamics dynamics, double[] start, double seconds)
    {
        var pieces = (int)Math.Max(1, Math.Ceiling(dynamics.FastestRate * seconds / LongestPiece));
        double[] state = [.. start], mean = new double[start.Length];
        double[] term = new double[start.Length], rates = new double[start.Length];
        for (var piece = 0; piece < pieces; piece++)
        {
            state.CopyTo(term, 0);
            for (var i = 0; i < state.Length; i++)
                mean[i] += state[i] / pieces;

            var largest = double.MaxValue;
            for (var order = 1; order <= MostTerms && largest > NegligibleTerm; order++)
            {
                dynamics.Rates(term, forcing: order == 1 ? 1 : 0, rates);
                double factor = seconds / pieces / order, meanShare = 1.0 / (order + 1) / pieces;
                largest = 0;
                for (var i = 0; i < state.Length; i++)
                {
                    term[i] = factor * rates[i];
                    state[i] += term[i];
                    mean[i] += meanShare * term[i];
                    largest = double.MaxNative(largest, Math.Abs(term[i]));
                }
            }
        }

        return (state, mean);
    }
}
