using HvacCloud.Solver.Joint;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Symbolic;
using MathNet.Numerics.LinearAlgebra.Double;

namespace HvacCloud.Solver.Tests.Joint;

public sealed class KernelTests
{
    [Theory]
    [InlineData(2, 2)]
    [InlineData(31, 31)]
    [InlineData(31, 18)]
    public void SymmetricSystem_ConcaveInPricesAndConvexInTheRest_AgreesWithLu(int size, int eliminated)
    {
        var random = new Random(size);
        var matrix = DenseMatrix.Create(size, size, (_, _) => random.NextDouble() - 0.5);
        var symmetric = matrix + matrix.Transpose() + DenseMatrix.CreateDiagonal(size, size, i => i % 3 == 0 ? -size : size);
        var gradient = DenseVector.Create(size, _ => random.NextDouble());
        var (system, expected) = (new SymmetricSystem(size), symmetric.Solve(-gradient).ToArray());
        foreach (var (row, column, value) in symmetric.EnumerateIndexed())
            (system[row, column], system.Gradient(row), system.IsPrice[row]) = (value, gradient[row], row % 3 == 0);

        system.Eliminate(eliminated);
        expected[eliminated..].CopyTo(system.Solution, eliminated);

        Assert.True(system.TrySubstitute(eliminated));
        Assert.Equal(expected, system.Solution, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(-50)]
    [InlineData(0)]
    [InlineData(1e-4)]
    [InlineData(7)]
    public void Centre_ASoftLimitThatWasMissed_LiesOnTheCentralPath(double excess)
    {
        const double Price = 10, Barrier = 1e-3;
        var frame = new Frame();
        var (limit, kernel) =
            (new Inequality(new(excess, 1, 1, Price), isBound: false, frame, 1, Barrier), new KernelBuilder(frame));
        limit.Centre(kernel);
        var (records, nothing) = (new Records(frame.Length, 1), 0.0);
        records[0, 0, 0] = Price;

        kernel.Compile("centre")(ref records[0], ref records[0], ref records[0], ref nothing);

        var (multiplier, slack, miss) = (records[0, 0, 0], records[0, 1, 0], records[0, 2, 0]);
        Assert.Equal(excess, miss - slack, 1e-12);
        Assert.Equal(Barrier, slack * multiplier, 1e-12);
        Assert.Equal(Barrier, miss * (Price - multiplier), 1e-11);
    }
}
