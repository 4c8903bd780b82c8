using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace HvacCloud.Solver.Calibration;

/// <summary>A value and its standard deviation.</summary>
/// <param name="Least">As a prior: the least that is physical.</param>
internal readonly record struct Estimate(double Value, double Deviation, double Least = double.NegativeInfinity)
{
    /// <summary>Two independent estimates of one value, each weighted by its precision.</summary>
    public static Estimate Combine(Estimate one, Estimate other)
    {
        double first = 1 / (one.Deviation * one.Deviation), second = 1 / (other.Deviation * other.Deviation);
        return new Estimate((first * one.Value + second * other.Value) / (first + second), 1 / Math.Sqrt(first + second));
    }

    /// <summary>The value that this is the logarithm of.</summary>
    public Estimate Exp() => new(Math.Exp(Value), Math.Exp(Value) * Deviation);

    public static double[] ValuesOf(IEnumerable<Estimate> estimates) => [.. estimates.Select(estimate => estimate.Value)];
}

/// <summary>
/// Fits parameters to a series of residuals, by the method of Levenberg and Marquardt with bounds and reweighting. Each has a
/// loose prior, so that one which the data do not determine stays near its given value, and shows that by keeping a wide
/// deviation.
/// </summary>
internal sealed class LeastSquares
{
    private const int MostIterations = 40;
    private const double DifferenceStep = 1e-6;
    private const double MostCorrelation = 0.95;
    private const double MostDamping = 1e12;

    /// <summary>In χ², for each free parameter.</summary>
    private const double NegligibleGain = 2e-3;

    /// <summary>A residual beyond this many deviations pulls no harder, so that an open window does not bend the fit.</summary>
    private const double OutlierDeviations = 3;

    private readonly Estimate[] priors;
    private readonly Func<double[], double[]> residualsAt;
    private readonly int[] free;
    private double[] values, residuals;
    private double noise, inflation, damping = 1;

    private LeastSquares(Estimate[] priors, Func<double[], double[]> residualsAt, double[] start)
    {
        (this.priors, this.residualsAt) = (priors, residualsAt);
        free = [.. Enumerable.Range(0, priors.Length).Where(i => priors[i].Deviation > 0)];
        values = [.. priors.Select((prior, i) => prior.Deviation > 0 ? Math.Max(prior.Least, start[i]) : prior.Value)];
        residuals = residualsAt(values);
    }

    /// <param name="priors">A parameter whose deviation is zero is held.</param>
    /// <param name="residualsAt">Measured less modelled, in the order of time.</param>
    /// <param name="leastNoise">The sensor's resolution: the data are never trusted further.</param>
    /// <param name="start">Where the search begins, if not at the priors.</param>
    public static Estimate[] Fit(
        Estimate[] priors, Func<double[], double[]> residualsAt, double leastNoise, double[]? start = null)
    {
        var search = new LeastSquares(priors, residualsAt, start ?? Estimate.ValuesOf(priors));
        Estimate[] found = [.. priors];
        for (var iteration = 1; search.free.Length > 0; iteration++)
        {
            search.MeasureNoise(leastNoise);
            var (curvature, gradient) = search.Linearise();
            if (search.Step(curvature, gradient) > NegligibleGain * search.free.Length && iteration < MostIterations)
                continue;

            var covariance = curvature.Inverse();
            foreach (var (i, place) in search.free.Index())
                found[place] = new(search.values[place], priors[place].Deviation * Math.Sqrt(covariance[i, i]));
            break;
        }

        return found;
    }

    public static double RootMeanSquare(ReadOnlySpan<double> errors) => Math.Sqrt(Dot(errors, errors) / errors.Length);

    [MethodImpl(Jit.Hot)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var (sums, i) = (Lanes.Zero, 0);
        for (; i + Lanes.Count <= left.Length; i += Lanes.Count)
            sums += new Lanes(left[i..]) * new Lanes(right[i..]);
        var sum = System.Numerics.Vector.Sum(sums);
        for (; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>A model's error is not white: residuals that follow each other tell less than their number promises.</summary>
    private void MeasureNoise(double leastNoise)
    {
        (noise, inflation) = (leastNoise, 1);
        if (!(RootMeanSquare(residuals) is var deviation && deviation > leastNoise))
            return;

        var correlation = Math.Clamp(Dot(residuals.AsSpan(1), residuals) / Dot(residuals, residuals), 0, MostCorrelation);
        (noise, inflation) = (deviation, Math.Sqrt((1 + correlation) / (1 - correlation)));
    }

    /// <summary>The normal equations. The unknowns count in prior deviations, so they are all of one size.</summary>
    [MethodImpl(Jit.Hot)]
    private (Matrix<double> Curvature, Vector<double> Gradient) Linearise()
    {
        var weights = Array.ConvertAll(residuals, residual => 1 / (noise * inflation * Math.Sqrt(Softening(residual))));
        double[] weighted = [.. residuals.Zip(weights, (residual, weight) => residual * weight)];
        var slopes = new double[free.Length][];
        var (curvature, gradient) = (Matrix<double>.Build.DenseIdentity(free.Length), Vector<double>.Build.Dense(free.Length));
        for (var i = 0; i < free.Length; i++)
        {
            double[] moved = [.. values];
            moved[free[i]] += DifferenceStep * priors[free[i]].Deviation;
            var slope = slopes[i] = residualsAt(moved);
            for (var row = 0; row < slope.Length; row++)
                slope[row] = (slope[row] - residuals[row]) * weights[row] * (1 / DifferenceStep);

            gradient[i] = Dot(slope, weighted) + FromPrior(values, free[i]);
            for (var other = 0; other <= i; other++)
                curvature[other, i] = curvature[i, other] += Dot(slope, slopes[other]);
        }

        return (curvature, gradient);
    }

    /// <returns>How far it lowered the loss.</returns>
    private double Step(Matrix<double> curvature, Vector<double> gradient)
    {
        var before = Loss(values, residuals);
        for (; damping < MostDamping && double.IsFinite(before + gradient.Sum()); damping = Math.Max(1, 10 * damping))
        {
            var trial = BoundedStep(curvature, gradient);
            var trialResiduals = residualsAt(trial);
            if (Loss(trial, trialResiduals) is var after && after <= before)
            {
                (values, residuals, damping) = (trial, trialResiduals, damping / 10);
                return before - after;
            }
        }

        return 0;
    }

    /// <summary>A parameter that the step would take past its bound is held there, and the rest are solved for again.</summary>
    private double[] BoundedStep(Matrix<double> curvature, Vector<double> gradient)
    {
        const double Holding = 1e18;
        var (damped, slope, isHeld) =
            (curvature + damping * Matrix<double>.Build.DiagonalIdentity(free.Length), gradient.Clone(), new bool[free.Length]);
        while (true)
        {
            var (step, trial, isInside) = (damped.Cholesky().Solve(slope), (double[])values.Clone(), true);
            foreach (var (i, place) in free.Index())
            {
                var prior = priors[place];
                trial[place] = isHeld[i] ? prior.Least : values[place] - prior.Deviation * step[i];
                if (!(trial[place] < prior.Least))
                    continue;
                (isHeld[i], isInside) = (true, false);
                (damped[i, i], slope[i]) = (Holding, Holding * (values[place] - prior.Least) / prior.Deviation);
            }

            if (isInside)
                return trial;
        }
    }

    /// <summary>The pseudo-Huber loss of the residuals, and the priors' squares.</summary>
    private double Loss(double[] at, double[] errors) =>
        errors.Sum(error => 2 * OutlierDeviations * OutlierDeviations * (Softening(error) - 1)) / (inflation * inflation)
        + free.Sum(place => FromPrior(at, place) * FromPrior(at, place));

    private double Softening(double residual) =>
        Math.Sqrt(1 + residual * residual / (noise * noise * OutlierDeviations * OutlierDeviations));

    private double FromPrior(double[] at, int place) => (at[place] - priors[place].Value) / priors[place].Deviation;
}
