using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HvacCloud.Solver.Regression;

/// <summary>One coefficient of a <see cref="MixedModel"/>: a random number with mean zero, which may change by the day.</summary>
/// <param name="Group">Terms of one group share a variance, which is fitted. With none, the variance is 1.</param>
/// <param name="Persistence">The coefficient's correlation from one day to the next: 1 is a constant, and 0 is noise.</param>
internal sealed record Term(string? Group, double Persistence = 1)
{
    /// <summary>A constant of which nothing is assumed. It costs a degree of freedom.</summary>
    public static Term Free { get; } = new("free");

    public static Term Noise { get; } = new(null, Persistence: 0);
}

/// <summary>A day as the model sees it: what each term's coefficient is multiplied by.</summary>
internal sealed record Regressors(int Day, double[] Values);

/// <summary>Observed days, in the order of time.</summary>
internal sealed record Sample(IReadOnlyList<Regressors> Days, double[] Values);

/// <summary>
/// A linear model of a daily series, whose errors drift and come in spells. Variances are relative: each sample has a scale of
/// its own. A term that the data cannot determine keeps its variance, and so widens a prediction that depends on it.
/// </summary>
internal sealed class MixedModel
{
    private const double FreeVariance = 1e6;
    private const int Sweeps = 2;

    /// <summary>The deviations that a group may have, each as likely as the others beforehand.</summary>
    private static readonly double[] Deviations = [0.125, 0.25, 0.5, 1, 2, 4, 8, 16, 32];

    private readonly Term[] terms;
    private readonly double[] variances;

    private MixedModel(Term[] terms, double[] variances) => (this.terms, this.variances) = (terms, variances);

    /// <summary>Those whose variance is fitted.</summary>
    public IEnumerable<string> Groups =>
        terms.Where(term => term != Term.Free).Select(term => term.Group).OfType<string>().Distinct();

    /// <summary>
    /// Gives each group in turn the mean of its deviation under the restricted likelihood. The likeliest value would do worse:
    /// on a few weeks it is often zero, and a prediction would then allow for no drift at all.
    /// </summary>
    public static MixedModel Fit(IReadOnlyList<Term> terms, params IReadOnlyList<Sample> samples)
    {
        var model = new MixedModel([.. terms], [.. terms.Select(term => term == Term.Free ? FreeVariance : 1)]);
        foreach (var group in Enumerable.Repeat(model.Groups, Sweeps).SelectMany(sweep => sweep))
        {
            var logs = Array.ConvertAll(Deviations, deviation => samples.Sum(model.With(group, deviation).LogLikelihood));
            var weights = Array.ConvertAll(logs, log => Math.Exp(log - logs.Max()));
            model = model.With(group, weights.Zip(Deviations, (weight, deviation) => weight * deviation).Sum() / weights.Sum());
        }

        return model;
    }

    [MethodImpl(Jit.Hot)]
    public double Covariance(Regressors one, Regressors other)
    {
        var (sum, daysApart) = (0.0, Math.Abs(one.Day - other.Day));
        for (var term = 0; term < terms.Length; term++)
        {
            if (one.Values[term] * other.Values[term] is not 0 and var product)
                sum += variances[term] * product * Correlation(term, daysApart);
        }

        return sum;
    }

    /// <summary>The part of a day's variance that it shares with no other day.</summary>
    public double NoiseVariance(Regressors day) =>
        terms.Index().Sum(term => term.Item.Persistence == 0 ? variances[term.Index] * Math.Pow(day.Values[term.Index], 2) : 0);

    public int DegreesOfFreedom(IReadOnlyList<Regressors> days) =>
        days.Count - terms.Index().Count(term => term.Item == Term.Free && days.Any(day => day.Values[term.Index] != 0));

    /// <summary>Up to a constant, at the sample's likeliest scale. A Kalman filter makes it linear in the days.</summary>
    [MethodImpl(Jit.Hot)]
    public double LogLikelihood(Sample sample)
    {
        // Rows are padded with zeros to whole vectors.
        var (size, width) = (terms.Length, (terms.Length / Vector<double>.Count + 1) * Vector<double>.Count);
        var (mean, gain, decay) = (new double[size], new double[width], new double[width]);
        var covariance = new double[size * width];
        for (var term = 0; term < size; term++)
            covariance[term * width + term] = variances[term];

        Span<Vector<double>> gains = Vectors(gain), decays = Vectors(decay);
        double squares = 0, logDeterminant = 0;
        for (var day = 0; day < sample.Days.Count; day++)
        {
            var regressors = sample.Days[day].Values;
            var daysToNext = day + 1 < sample.Days.Count ? sample.Days[day + 1].Day - sample.Days[day].Day : 0;
            gains.Clear();
            for (var row = 0; row < size; row++)
            {
                var entries = Vectors(covariance.AsSpan(row * width, width));
                for (var column = 0; regressors[row] != 0 && column < entries.Length; column++)
                    gains[column] += regressors[row] * entries[column];
            }

            double error = sample.Values[day], variance = 0;
            for (var row = 0; row < size; row++)
            {
                variance += gain[row] * regressors[row];
                error -= mean[row] * regressors[row];
                decay[row] = Correlation(row, daysToNext);
            }

            squares += error * error / variance;
            logDeterminant += Math.Log(variance);
            for (var row = 0; row < size; row++)
            {
                var (share, fade) = (gain[row] / variance, decay[row]);
                mean[row] = fade * (mean[row] + share * error);
                var entries = Vectors(covariance.AsSpan(row * width, width));
                for (var column = 0; column < entries.Length; column++)
                    entries[column] = fade * decays[column] * (entries[column] - share * gains[column]);
                covariance[row * width + row] += variances[row] * (1 - fade * fade);
            }
        }

        // A meter that never moved says nothing about the variances.
        return squares > 0 ? -(DegreesOfFreedom(sample.Days) * Math.Log(squares) + logDeterminant) / 2 : 0;
    }

    private static Span<Vector<double>> Vectors(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    private double Correlation(int term, int daysApart) =>
        terms[term].Persistence is var persistence && (persistence == 1 || daysApart == 1)
            ? persistence
            : Math.Pow(persistence, daysApart);

    private MixedModel With(string group, double deviation) =>
        new(terms, [.. terms.Select((term, index) => term.Group == group ? deviation * deviation : variances[index])]);
}
