namespace HvacCloud.Solver.Baselines.Central;

/// <summary>The real IPOPT, with exact sparse derivatives.</summary>
internal sealed unsafe class IpoptSolver(IpoptLibrary ipopt) : INonlinearSolver
{
    private const double Tolerance = 1e-6;
    private const int MostIterations = 1000;
    private const double Unbounded = 1e20;
    private const int True = 1;
    private const int Solved = 0;
    private const int SolvedAcceptably = 1;

    /// <summary>MUMPS, IPOPT's linear solver, keeps global state, so a process runs one solve at a time.</summary>
    private static readonly SemaphoreSlim Turn = new(1);

    public (double[] X, bool Converged) Solve(NonlinearProgram program, CancellationToken deadline)
    {
        var x = program.Guess();
        var callbacks = new Callbacks(new Derivatives(program), deadline);
        try
        {
            Turn.Wait(deadline);
        }
        catch (OperationCanceledException)
        {
            return (x, false);
        }

        try
        {
            return (x, Run(program, callbacks, x) is Solved or SolvedAcceptably);
        }
        finally
        {
            Turn.Release();
        }
    }

    private int Run(NonlinearProgram program, Callbacks callbacks, double[] x)
    {
        var (variables, rows) = (program.Unknowns, program.IsEquation);
        var problem = ipopt.Create(
            variables.Count,
            [.. variables.Select(variable => Math.Max(variable.Low, -Unbounded))],
            [.. variables.Select(variable => Math.Min(variable.High, Unbounded))],
            rows.Count, new double[rows.Count], [.. rows.Select(isEquation => isEquation ? 0 : Unbounded)],
            callbacks.Derivatives.JacobianEntries.Count, callbacks.Derivatives.HessianEntries.Count, firstIndex: 0,
            callbacks.Objective, callbacks.Constraints, callbacks.Gradient, callbacks.Jacobian, callbacks.Hessian);
        if (problem == 0)
            throw new InvalidOperationException("IPOPT refused the problem's dimensions.");

        Configure(problem);
        ipopt.SetProgress(problem, callbacks.Progress);
        var status = ipopt.Solve(problem, x, 0, 0, 0, 0, 0, 0);
        ipopt.Free(problem);
        GC.KeepAlive(callbacks);
        return status;
    }

    private void Configure(nint problem)
    {
        // Standard output belongs to the results: no log, no banner, and no ipopt.opt that could turn them on.
        ipopt.SetInteger(problem, "print_level", 0);
        ipopt.SetText(problem, "sb", "yes");
        ipopt.SetText(problem, "option_file_name", "");

        ipopt.SetNumber(problem, "tol", Tolerance);
        ipopt.SetInteger(problem, "max_iter", MostIterations);
        ipopt.SetText(problem, "mu_strategy", "adaptive");

        // MUMPS's weighted matching makes a day-long problem more than twice as slow, for the same iterations.
        ipopt.SetInteger(problem, "mumps_permuting_scaling", 0);
    }

    /// <summary>Holds the delegates, which must outlive every call that IPOPT makes to them.</summary>
    private sealed class Callbacks(Derivatives derivatives, CancellationToken deadline)
    {
        public Derivatives Derivatives { get; } = derivatives;

        public IpoptLibrary.Function Objective { get; } = (n, x, _, value, _) =>
        {
            *value = derivatives.Evaluate(new(x, n), constraints: []);
            return True;
        };

        public IpoptLibrary.Function Gradient { get; } = (n, x, _, values, _) =>
        {
            derivatives.Gradient(new(x, n), new(values, n));
            return True;
        };

        public IpoptLibrary.Constraints Constraints { get; } = (n, x, _, m, values, _) =>
        {
            derivatives.Evaluate(new(x, n), new(values, m));
            return True;
        };

        public IpoptLibrary.Jacobian Jacobian { get; } = (n, x, _, _, count, rows, columns, values, _) =>
        {
            if (values is null)
                Describe(derivatives.JacobianEntries, rows, columns);
            else
                derivatives.Jacobian(new(x, n), new(values, count));
            return True;
        };

        public IpoptLibrary.Hessian Hessian { get; } = (n, x, _, weight, m, multipliers, _, count, rows, columns, values, _) =>
        {
            if (values is null)
                Describe(derivatives.HessianEntries, rows, columns);
            else
                derivatives.Hessian(new(x, n), weight, new(multipliers, m), new(values, count));
            return True;
        };

        public IpoptLibrary.Progress Progress { get; } =
            (_, _, _, _, _, _, _, _, _, _, _, _) => deadline.IsCancellationRequested ? 0 : True;

        private static void Describe(IReadOnlyList<(int Row, int Column)> entries, int* rows, int* columns)
        {
            for (var entry = 0; entry < entries.Count; entry++)
                (rows[entry], columns[entry]) = entries[entry];
        }
    }
}
