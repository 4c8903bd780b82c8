using System.Numerics;
using HvacCloud.Solver.Joint.Kernel;
using MathNet.Numerics.LinearAlgebra.Double;

namespace HvacCloud.Solver.Tests.Joint;

public sealed class KernelTests
{
    [Fact]
    public void ExactSum_TermsOfEverySizeInAnyOrder_GivesTheSameBits()
    {
        var random = new Random(1);
        double[] terms =
            [.. Enumerable.Range(0, 5000).Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-12, 10)))];

        var first = Sum(terms);
        random.Shuffle(terms);

        Assert.Equal(first, Sum(terms));
        Assert.Equal((double)terms.Sum(term => (decimal)term), first, 1e-5);
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(18, 31)]
    public void SaddleSystem_ConcaveInPricesAndConvexInDecisions_AgreesWithLu(int priceCount, int size)
    {
        var random = new Random(size);
        var matrix = DenseMatrix.Create(size, size, (_, _) => random.NextDouble() - 0.5);
        var symmetric = matrix + matrix.Transpose() + DenseMatrix.CreateDiagonal(size, size, i => i < priceCount ? -size : size);
        var right = DenseVector.Create(size, _ => random.NextDouble());
        var system = new SaddleSystem(priceCount, size);
        right.Values.CopyTo(system.Values, 0);
        foreach (var (row, column, value) in symmetric.EnumerateIndexed())
            system[row, column] = value;

        Assert.True(system.TrySolve());
        Assert.Equal(symmetric.Solve(right), system.Values, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData(-50)]
    [InlineData(0)]
    [InlineData(1e-4)]
    [InlineData(7)]
    public void SoftLimit_Centred_LiesOnTheCentralPath(double overshoot)
    {
        var limit = SoftLimit.Centred(new(overshoot), Penalty.Of(10, Vector<double>.One, Vector<double>.One), new(1e-3));

        Assert.Equal(overshoot, limit.Miss[0] - limit.Slack[0], 1e-12);
        Assert.Equal(1e-3, limit.Slack[0] * limit.Multiplier[0], 1e-12);
        Assert.Equal(1e-3, limit.Miss[0] * (10 - limit.Multiplier[0]), 1e-12);
    }

    private static double Sum(double[] terms)
    {
        ExactSum sum = default;
        foreach (var lanes in terms.Chunk(Vector<double>.Count))
            sum.Add(new Vector<double>(lanes));

        var totals = new double[ExactSum.Width];
        sum.AddTo(totals, 0);
        return ExactSum.Read(totals, 0);
    }
}
