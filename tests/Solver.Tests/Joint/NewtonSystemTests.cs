using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;
using MathNet.Numerics.LinearAlgebra;

namespace HvacCloud.Solver.Tests.Joint;

/// <summary>The zones' Riccati recursions, against LU on each zone's whole system.</summary>
public sealed class NewtonSystemTests
{
    private const int Stages = 5, Zones = 3;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Solve_AnIterateOfADetailedBuilding_GivesTheDenseSchurComplementAndStep(int seed)
    {
        var problem = RandomBuildings.MakeDetailed(seed, Zones, horizon: Stages).ProblemAt(20);
        var compiled = JointKernels.For(problem.Features);
        var (kernels, signals) = (compiled.Zone, Stages * compiled.Ahu.SignalCount);
        var (blocks, broadcast) = (new ZoneBlocks(problem, kernels), new Broadcast(problem, kernels));
        var (method, totals) = (new InteriorPoint(problem, compiled, blocks, broadcast), new double[broadcast.TotalsPerAhu]);
        var worker = new ZoneWorker(blocks, broadcast, kernels, Stages);
        method.Start(new FanSchedule(problem), Settings.ColdBarrier);
        Vector<double> Shared(Expr[] symbols) => Vector<double>.Build.Dense(
            signals, i => broadcast.Row(0, i / symbols.Length)[kernels.Shared.OffsetOf(symbols[i % symbols.Length])]);

        worker.Solve(new ZoneRange(0, Zones), totals);

        var units = Shared(kernels.Units);
        var dense = Enumerable.Range(0, Zones).Select(zone => Eliminate(Kkt(kernels, blocks, zone), signals)).ToArray();
        var schur = dense.Select(zone => zone.Schur).Aggregate((one, other) => one + other);
        var expected = InTheOrderOfTotals(
            (row, column) => units[row] * (column < 0 ? schur[row, signals] : units[column] * schur[row, column]), kernels);
        Assert.All(expected, one => Assert.Equal(one.Value, totals[one.Place], 1e-6 * (1 + Math.Abs(one.Value))));

        Assert.True(method.Direct(totals));
        var flow = kernels.Iterate.OffsetOf(kernels.Program.Decisions[0].Symbol);
        double[] before = [.. Enumerable.Range(0, Zones).Select(zone => blocks.At(zone, 0, flow))];
        worker.Solve(new ZoneRange(0, Zones), new double[totals.Length]);

        var changes = Vector<double>.Build.Dense([.. Shared(kernels.Changes).PointwiseMultiply(units), 1]);
        Assert.All(dense, (zone, i) =>
        {
            var length = blocks[blocks.BlockAt(i)].Summary[0, kernels.Summary.OffsetOf(kernels.PrimalStep), i % Lane];
            Assert.Equal(length * (zone.Response * changes)[0], blocks.At(i, 0, flow) - before[i], 1e-9);
        });
    }

    private static int Lane => System.Numerics.Vector<double>.Count;

    /// <summary>Over all signals, a constant 1, and then each stage's decisions, end and multipliers.</summary>
    private static Matrix<double> Kkt(ZoneKernels kernels, ZoneBlocks blocks, int zone)
    {
        var (states, decisions, signals) = (kernels.Program.States.Count, kernels.Program.Decisions.Count, kernels.Units.Length);
        var (unit, width) = (Stages * signals, decisions + 2 * states);
        var kkt = Matrix<double>.Build.Dense(unit + 1 + Stages * width, unit + 1 + Stages * width);
        for (var stage = 0; stage < Stages; stage++)
        {
            var first = unit + 1 + stage * width;
            double Value(Expr entry) =>
                entry.Evaluate(symbol =>
                    blocks[blocks.BlockAt(zone)].Factors[stage, kernels.Scratch.OffsetOf(symbol), zone % Lane]);
            int[] places =
            [
                .. Enumerable.Range(first - 2 * states, states), .. Enumerable.Range(stage * signals, signals),
                .. Enumerable.Range(first, decisions + states), unit,
            ];

            // The first stage's start is given.
            foreach (var (i, place) in places.Index().Skip(stage == 0 ? states : 0))
            {
                foreach (var (j, other) in places.Index().Skip(stage == 0 ? states : 0))
                    kkt[place, other] += Value(kernels.StageModel[i, j]);
                for (int state = 0, row = first + decisions + states; state < states; state++, row++)
                    kkt[row, place] = kkt[place, row] = Value(kernels.Transition[state][i]) - (place == row - states ? 1 : 0);
            }
        }

        return kkt;
    }

    private static (Matrix<double> Schur, Matrix<double> Response) Eliminate(Matrix<double> kkt, int signals)
    {
        var (kept, rest) = (signals + 1, kkt.RowCount - signals - 1);
        var response = -kkt.SubMatrix(kept, rest, kept, rest).LU().Solve(kkt.SubMatrix(kept, rest, 0, kept));
        return (kkt.SubMatrix(0, kept, 0, kept) + kkt.SubMatrix(0, kept, kept, rest) * response, response);
    }

    /// <param name="entry">By row and column; column −1 is the gradient.</param>
    private static List<(int Place, double Value)> InTheOrderOfTotals(Func<int, int, double> entry, ZoneKernels kernels)
    {
        List<(int, double)> entries = [];
        for (int stage = 0, count = kernels.Units.Length, pair = Stages * kernels.StageSums.Length; stage < Stages; stage++)
        {
            for (int row = stage * count, place = stage * kernels.StageSums.Length; row < (stage + 1) * count; row++)
            {
                foreach (var column in Enumerable.Range(stage * count, row % count + 1).Append(-1))
                    entries.Add((place++, entry(row, column)));
            }

            for (var cell = 0; cell < stage * count * count; cell++)
                entries.Add((pair++, entry(stage * count + cell / count % count, cell / (count * count) * count + cell % count)));
        }

        return entries;
    }
}
