using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace HvacCloud.Solver.Calibration;

/// <summary>A value and its standard deviation.</summary>
internal readonly record struct Estimate(double Value, double Deviation)
{
    /// <summary>Two independent estimates of one value, each weighted by its precision.</summary>
    public static Estimate Combine(Estimate one, Estimate other)
    {
        double first = 1 / (one.Deviation * one.Deviation), second = 1 / (other.Deviation * other.Deviation);
        return new Estimate((first * one.Value + second * other.Value) / (first + second), 1 / Math.Sqrt(first + second));
    }
}

/// <summary>
/// Fits parameters to a series of residuals. Each has a loose prior, so that one which the data do not determine stays near
/// its given value, and shows that by keeping a wide deviation.
/// </summary>
internal static class LeastSquares
{
    /// <summary>The noise is measured on a fit's residuals, and weighs the next fit.</summary>
    private const int Passes = 3;

    private const int MostIterations = 60;
    private const double DifferenceStep = 1e-6;
    private const double MostCorrelation = 0.95;

    /// <summary>A residual beyond this many deviations pulls no harder, so that an open window does not bend the fit.</summary>
    private const double OutlierDeviations = 3;

    /// <param name="priors">A parameter whose deviation is zero is held.</param>
    /// <param name="residualsAt">Measured less modelled, in the order of time.</param>
    /// <param name="leastNoise">The sensor's resolution: the data are never trusted further.</param>
    public static Estimate[] Fit(Estimate[] priors, Func<double[], double[]> residualsAt, double leastNoise)
    {
        // The unknowns count prior deviations from the given values, so they are all of one size.
        double[] ValuesAt(Vector<double> unknowns) =>
            [.. priors.Select((prior, i) => prior.Value + prior.Deviation * unknowns[i])];

        var found = Vector<double>.Build.Dense(priors.Length);
        var errorsAt = Weigh(found);
        for (var pass = 0; pass < Passes; pass++)
        {
            found = Minimise(errorsAt, found);
            errorsAt = Weigh(found);
        }

        var slopes = Jacobian(errorsAt, found);
        var covariance = slopes.TransposeThisAndMultiply(slopes).Inverse();
        return [.. ValuesAt(found).Select((value, i) => new Estimate(value, priors[i].Deviation * Math.Sqrt(covariance[i, i])))];

        Func<Vector<double>, Vector<double>> Weigh(Vector<double> at)
        {
            var (noise, inflation) = Noise(residualsAt(ValuesAt(at)), leastNoise);
            return unknowns => Vector<double>.Build.Dense(
                [.. residualsAt(ValuesAt(unknowns)).Select(residual => Soften(residual / noise) / inflation), .. unknowns]);
        }
    }

    /// <summary>A model's error is not white: residuals that follow each other tell less than their number promises.</summary>
    private static (double Deviation, double Inflation) Noise(double[] residuals, double leastNoise)
    {
        var squares = residuals.Sum(residual => residual * residual);
        var deviation = Math.Sqrt(squares / residuals.Length);
        if (!(deviation > leastNoise))
            return (leastNoise, 1);

        var correlation = Math.Clamp(residuals.Zip(residuals.Skip(1), (a, b) => a * b).Sum() / squares, 0, MostCorrelation);
        return (deviation, Math.Sqrt((1 + correlation) / (1 - correlation)));
    }

    /// <summary>Its square is the pseudo-Huber loss.</summary>
    private static double Soften(double deviations) =>
        deviations * Math.Sqrt(2 / (1 + double.Hypot(1, deviations / OutlierDeviations)));

    private static Vector<double> Minimise(Func<Vector<double>, Vector<double>> errorsAt, Vector<double> start)
    {
        var zeros = Vector<double>.Build.Dense(errorsAt(start).Count);
        var model = ObjectiveFunction.NonlinearModel((at, _) => errorsAt(at), (at, _) => Jacobian(errorsAt, at), zeros, zeros);
        return new LevenbergMarquardtMinimizer(gradientTolerance: 1e-4, stepTolerance: 1e-5, maximumIterations: MostIterations)
            .FindMinimum(model, start)
            .MinimizingPoint;
    }

    private static Matrix<double> Jacobian(Func<Vector<double>, Vector<double>> errorsAt, Vector<double> at)
    {
        var errors = errorsAt(at);
        return Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, at.Count).Select(i =>
        {
            var moved = at.Clone();
            moved[i] += DifferenceStep;
            return (errorsAt(moved) - errors) / DifferenceStep;
        }));
    }
}
