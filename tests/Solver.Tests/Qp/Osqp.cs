using System.Runtime.InteropServices;
using HvacCloud.Solver.Qp;

namespace HvacCloud.Solver.Tests.Qp;

/// <summary>The real OSQP 1.0, as conda-forge builds it: 64-bit indices, and double precision.</summary>
internal static unsafe class Osqp
{
    private const double Infinity = 1e30;
    private const long Solved = 1;

    /// <summary>
    /// OSQP's own choice of ρ, the null, often stalls on problems as nearly linear as a zone's. Others are then tried.
    /// </summary>
    private static readonly double?[] Rhos = [null, 0.01, 1, 0.1, 1e-3];

    private static readonly string LibraryPath = Environment.GetEnvironmentVariable("HVAC_OSQP") ?? Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache", "hvaccloud", "osqp", "lib", "libosqp.so");

    /// <summary>
    /// The optimal objective, or null if OSQP cannot reach it. Each soft row gets a variable for its excess, since OSQP has no
    /// soft rows.
    /// </summary>
    public static double? Minimum(QpProblem problem)
    {
        var found = NativeLibrary.TryLoad(LibraryPath, out var library);
        Assert.SkipUnless(found, $"OSQP is not at {LibraryPath}; .ci/run installs it.");

        List<double> linear = [.. problem.Linear], low = [], high = [];
        List<(int Row, int Column, double Value)> quadratic = [], rows = [];
        for (var column = 0; column < problem.Variables; column++)
        {
            for (var row = Math.Max(0, column - problem.Bandwidth); row <= column; row++)
                quadratic.Add((row, column, problem.Quadratic[column, row]));
        }

        for (var index = 0; index < problem.RowCount; index++)
        {
            var row = problem.Rows[index];
            var coefficients = problem.CoefficientsOf(index).ToArray();

            // OSQP's tolerances are those of the largest row, so all get one size.
            var size = coefficients.Select(Math.Abs).DefaultIfEmpty(1).Max();
            rows.AddRange(coefficients.Select((value, i) => (low.Count, row.First + i, value / size)));
            Bound(row.IsEquality ? row.Bound / size : -Infinity, row.Bound / size);
            if (double.IsInfinity(row.Penalty))
                continue;

            rows.AddRange([(low.Count - 1, linear.Count, -1), (low.Count, linear.Count, 1)]);
            linear.Add(row.Penalty * size);
            Bound(0, Infinity);
        }

        var width = linear.Count;
        var data = new Data(
            Compress(quadratic, width, width), [.. linear], Compress(rows, low.Count, width), [.. low], [.. high]);
        return Rhos.Select(rho => Solve(library, data, rho)).FirstOrDefault(objective => objective is not null);

        void Bound(double from, double to)
        {
            low.Add(from);
            high.Add(to);
        }
    }

    private static double? Solve(nint library, Data data, double? rho)
    {
        var (p, linear, a, low, high) = data;
        var defaults = (delegate* unmanaged<Settings*, void>)NativeLibrary.GetExport(library, "osqp_set_default_settings");
        var setup = (delegate* unmanaged<Solver**, Csc*, double*, Csc*, double*, double*, long, long, Settings*, long>)
            NativeLibrary.GetExport(library, "osqp_setup");
        var solve = (delegate* unmanaged<Solver*, long>)NativeLibrary.GetExport(library, "osqp_solve");
        var cleanup = (delegate* unmanaged<Solver*, long>)NativeLibrary.GetExport(library, "osqp_cleanup");

        Settings settings;
        defaults(&settings);
        (settings.Verbose, settings.CheckDualGap) = (0, 0);
        (settings.MaxIter, settings.EpsAbs, settings.EpsRel) = (20_000, 1e-8, 1e-8);
        if (rho is { } fixedRho)
            (settings.Rho, settings.AdaptiveRho) = (fixedRho, 0);

        fixed (long* pStarts = p.Starts, pRows = p.Rows, aStarts = a.Starts, aRows = a.Rows)
        fixed (double* pValues = p.Values, aValues = a.Values, q = linear, l = low, u = high)
        {
            var pMatrix = new Csc(p.Height, linear.Length, (nint)pStarts, (nint)pRows, (nint)pValues, p.Values.Length, -1, 0);
            var aMatrix = new Csc(a.Height, linear.Length, (nint)aStarts, (nint)aRows, (nint)aValues, a.Values.Length, -1, 0);
            Solver* solver;
            Assert.Equal(0, setup(&solver, &pMatrix, q, &aMatrix, l, u, low.Length, linear.Length, &settings));
            solve(solver);
            var info = *solver->Info;
            cleanup(solver);
            return info.Status == Solved ? info.Objective : null;
        }
    }

    private static Sparse Compress(List<(int Row, int Column, double Value)> entries, int height, int width)
    {
        var sorted = entries.OrderBy(entry => entry.Column).ThenBy(entry => entry.Row).ToList();
        return new Sparse(
            height,
            [.. Enumerable.Range(0, width + 1).Select(column => (long)sorted.Count(entry => entry.Column < column))],
            [.. sorted.Select(entry => (long)entry.Row)],
            [.. sorted.Select(entry => entry.Value)]);
    }

    private sealed record Data(Sparse P, double[] Linear, Sparse A, double[] Low, double[] High);

    private sealed record Sparse(int Height, long[] Starts, long[] Rows, double[] Values);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Csc(
        long M, long N, nint Starts, nint Rows, nint Values, long Count, long Triplets, long Owned);

    // The fields that are used, at their offsets in osqp_api_types.h.
    [StructLayout(LayoutKind.Explicit, Size = 512)]
    private struct Settings
    {
        [FieldOffset(24)] public long Verbose;
        [FieldOffset(64)] public double Rho;
        [FieldOffset(128)] public long AdaptiveRho;
        [FieldOffset(160)] public long MaxIter;
        [FieldOffset(168)] public double EpsAbs;
        [FieldOffset(176)] public double EpsRel;
        [FieldOffset(216)] public long CheckDualGap;
    }

    [StructLayout(LayoutKind.Explicit)]
    private struct Info
    {
        [FieldOffset(32)] public long Status;
        [FieldOffset(48)] public double Objective;
    }

    [StructLayout(LayoutKind.Explicit)]
    private struct Solver
    {
        [FieldOffset(16)] public Info* Info;
    }
}
