using System.Runtime.CompilerServices;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Calibration;

/// <summary>Consecutive steps in which everything that a balance needs was measured.</summary>
internal readonly record struct Run(int First, int Count)
{
    public int End => First + Count;
}

/// <summary>
/// One zone's heat or CO2 through its past, with all that surrounds the zone taken as measured. So each zone is fitted by itself,
/// and the work grows in proportion to the building.
/// </summary>
internal abstract class Balance(Building building, double[] measured)
{
    /// <summary>How far the model runs from one reading, in a fit and in its test.</summary>
    public const double LookAheadHours = 4;

    private const int ShortestRun = 2;

    private readonly Balance<Real>[] balances = new Balance<Real>[measured.Length];
    private readonly (double Loss, double Inertia, double EndWeight)[] endWeights = new (double, double, double)[measured.Length];
    private readonly (double Fast, double Slow)[] massC = new (double, double)[measured.Length];
    private (double KwPerK, double Share) fast, slow;
    private double inertia;

    public Building Building => building;

    public int Steps => measured.Length - 1;

    public int StepsIn(double hours) => Math.Max(1, (int)Math.Round(hours / building.StepHours));

    public bool IsUsable(int step) => double.IsFinite(measured[step] + measured[step + 1]) && HasInputs(step);

    /// <summary>Cuts usable steps into runs no longer than some hours.</summary>
    public Run[] RunsOf(IEnumerable<int> steps, double hours = LookAheadHours)
    {
        var runs = new List<Run>();
        foreach (var step in steps)
        {
            if (runs is [.., var last] && last.End == step && last.Count < Math.Max(ShortestRun, StepsIn(hours)))
                runs[^1] = last with { Count = last.Count + 1 };
            else
                runs.Add(new Run(step, 1));
        }

        return [.. runs.Where(run => run.Count >= ShortestRun)];
    }

    /// <summary>
    /// Measured less simulated. Each run starts from the state that fits it best, not from its first reading, whose noise
    /// would bias the capacity.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public double[] Residuals(double[] parameters, Run[] runs)
    {
        Pose(parameters);
        var (residuals, memories) = (new double[runs.Sum(run => run.Count + 1)], new double[runs.Max(run => run.Count) + 1]);
        var first = 0;
        foreach (var run in runs)
        {
            Span<double> errors = residuals.AsSpan(first, run.Count + 1), memory = memories.AsSpan(0, run.Count + 1);
            Simulate(run, errors, memory);
            var shift = LeastSquares.Dot(memory, errors) / LeastSquares.Dot(memory, memory);
            for (var i = 0; i < errors.Length; i++)
                errors[i] -= shift * memory[i];
            first += errors.Length;
        }

        return residuals;
    }

    /// <summary>The residuals of a state that stands still through each run.</summary>
    public double[] Movements(Run[] runs) =>
    [
        .. from run in runs
           let states = measured[run.First..(run.End + 1)]
           let mean = states.Average()
           from state in states
           select state - mean,
    ];

    /// <summary>The errors of predicting each run from its first reading: those at the ends of its steps.</summary>
    /// <param name="parameters">Null for the prediction that nothing changes.</param>
    public double[][] PredictionErrors(double[]? parameters, Run[] runs)
    {
        if (parameters is null)
            return Array.ConvertAll(runs, run =>
                Array.ConvertAll(measured[(run.First + 1)..(run.End + 1)], end => end - measured[run.First]));

        Pose(parameters);
        return Array.ConvertAll(runs, run =>
        {
            var errors = new double[run.Count + 1];
            Simulate(run, errors, new double[errors.Length]);
            return errors[1..];
        });
    }

    /// <summary>The steady inflow that each step lacks, were it to end as measured.</summary>
    public double[] MissingInflows(double[] parameters)
    {
        Pose(parameters);
        return
        [
            .. Enumerable.Range(0, Steps).Select(step =>
                (measured[step + 1] - balances[step].Advance(building.Dynamics, measured[step], inertia).End)
                / balances[step].Yield(building.Dynamics, inertia)),
        ];
    }

    protected abstract bool HasInputs(int step);

    /// <summary>Writes each step's balance without the masses.</summary>
    protected abstract (double Capacity, ThermalMass Fast, ThermalMass Slow) Write(
        double[] parameters, Span<Balance<Real>> steps);

    /// <summary>The masses need no sensor: they follow the measured air, and stand still in a gap.</summary>
    [MethodImpl(Jit.Hot)]
    private void Pose(double[] parameters)
    {
        var (capacity, fastMass, slowMass) = Write(parameters, balances.AsSpan(0, Steps));
        (inertia, fast) =
            (capacity / building.StepSeconds, ZoneDynamics.AcrossStep(fastMass, building.Dynamics, building.StepHours));
        slow = ZoneDynamics.AcrossStep(slowMass, building.Dynamics, building.StepHours);
        var (fastC, slowC) = (double.NaN, double.NaN);
        for (var step = 0; step < Steps; step++)
        {
            // Most parameters leave θ as it is, and its exponential is most of a step's work.
            var loss = balances[step].Loss.Value + fast.KwPerK + slow.KwPerK;
            if (endWeights[step].Loss != loss || endWeights[step].Inertia != inertia)
                endWeights[step] =
                    (loss, inertia, double.IsNaN(loss) ? 0.5 : ZoneDynamics.EndWeight(building.Dynamics, loss / inertia));

            (fastC, slowC) = massC[step] = double.IsNaN(fastC) ? (measured[step], measured[step]) : (fastC, slowC);
            var meanC = measured[step] + endWeights[step].EndWeight * (measured[step + 1] - measured[step]);
            if (!double.IsNaN(meanC))
                (fastC, slowC) = (fastC + fast.Share * (meanC - fastC), slowC + slow.Share * (meanC - slowC));
        }
    }

    /// <param name="memories">At each edge of the run, the share of a change in the first state that is left there.</param>
    [MethodImpl(Jit.Hot)]
    private void Simulate(Run run, Span<double> errors, Span<double> memories)
    {
        var (state, (fastC, slowC)) = (measured[run.First], massC[run.First]);
        (errors[0], memories[0]) = (0, 1);
        for (int step = run.First, i = 1; step < run.End; step++, i++)
        {
            var (balance, endWeight) =
                (balances[step].With(fast.KwPerK, fastC).With(slow.KwPerK, slowC), endWeights[step].EndWeight);
            var rise = balance.Rise(state, inertia, endWeight).Value;
            var meanC = state + endWeight * rise;
            (state, fastC, slowC) = (state + rise, fastC + fast.Share * (meanC - fastC), slowC + slow.Share * (meanC - slowC));
            errors[i] = measured[step + 1] - state;
            memories[i] = memories[i - 1] * (1 + (balance with { Inflow = 0 }).Rise(1, inertia, endWeight).Value);
        }
    }
}
