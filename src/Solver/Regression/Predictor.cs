using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace HvacCloud.Solver.Regression;

/// <summary>
/// The best linear unbiased prediction of other days from some observed ones. Its weights do not depend on the observed values,
/// so one predictor serves a day's total, each of its quarter hours and its cost alike.
/// </summary>
internal sealed class Predictor
{
    private readonly MixedModel model;
    private readonly IReadOnlyList<Regressors> observed;
    private readonly Cholesky<double> factor;

    public Predictor(MixedModel model, IReadOnlyList<Regressors> observed)
    {
        (this.model, this.observed) = (model, observed);
        factor = Covariances(observed, observed).Cholesky();
        DegreesOfFreedom = model.DegreesOfFreedom(observed);
    }

    public int DegreesOfFreedom { get; }

    /// <summary>
    /// How many deviations either side of a prediction hold the truth nine times in ten. The covariances take the fitted
    /// variances as known, so each of those costs a degree of freedom here, which widens the interval of a short sample.
    /// </summary>
    public double Deviations90
    {
        get
        {
            var left = Math.Max(DegreesOfFreedom - model.Groups.Count(), DegreesOfFreedom / 1.5);
            return StudentT.InvCDF(0, 1, left, 0.95) * Math.Sqrt(DegreesOfFreedom / left);
        }
    }

    /// <returns>
    /// For each of the days, a row of weights on the observed ones; and the covariance of the predictions' errors, at scale 1.
    /// </returns>
    public (Matrix<double> Weights, Matrix<double> Covariance) Predict(IReadOnlyList<Regressors> days)
    {
        var cross = Covariances(observed, days);
        var weights = factor.Solve(cross).Transpose();
        return (weights, Covariances(days, days) - weights * cross);
    }

    /// <summary>Divided by the degrees of freedom, it is the square of the values' scale.</summary>
    public double SumOfSquares(double[] values)
    {
        var vector = Vector<double>.Build.Dense(values);
        return Math.Max(0, vector * factor.Solve(vector));
    }

    /// <summary>Each value less its prediction from all the others, with that error's variance at scale 1.</summary>
    public (double Error, double Variance)[] LeaveOneOut(double[] values)
    {
        var precision = factor.Solve(Matrix<double>.Build.DenseIdentity(values.Length)).Diagonal();
        var solved = factor.Solve(Vector<double>.Build.Dense(values));
        return [.. solved.Zip(precision, (value, itsPrecision) => (value / itsPrecision, 1 / itsPrecision))];
    }

    private Matrix<double> Covariances(IReadOnlyList<Regressors> rows, IReadOnlyList<Regressors> columns) =>
        Matrix<double>.Build.Dense(rows.Count, columns.Count, (row, column) => model.Covariance(rows[row], columns[column]));
}
