using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>Consecutive steps in which everything that a balance needs was measured.</summary>
internal readonly record struct Run(int First, int Count)
{
    public int End => First + Count;
}

/// <summary>
/// One zone's heat or CO2, capacity × dx/dt = inflow − loss × x, with all that surrounds the zone taken as measured. So each
/// zone is fitted by itself, and the work grows in proportion to the building.
/// </summary>
internal abstract class Balance(Building building, double[] measured)
{
    /// <summary>How far the model runs from one reading, in a fit and in its test: about as far as a plan looks.</summary>
    public const double LookAheadHours = 4;

    private const int ShortestRun = 2;

    public Building Building => building;

    public int Steps => measured.Length - 1;

    private int LookAheadSteps => Math.Max(ShortestRun, (int)(LookAheadHours / building.StepHours));

    public bool IsUsable(int step) => double.IsFinite(measured[step] + measured[step + 1]) && HasInputs(step);

    /// <summary>Cuts usable steps into runs no longer than the look-ahead.</summary>
    public Run[] RunsOf(IEnumerable<int> steps)
    {
        var runs = new List<Run>();
        foreach (var step in steps)
        {
            if (runs is [.., var last] && last.End == step && last.Count < LookAheadSteps)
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
    public double[] Residuals(double[] parameters, Run[] runs)
    {
        var residuals = new List<double>();
        foreach (var run in runs)
        {
            var path = Simulate(parameters, run);
            var shift = path.Sum(point => point.Memory * point.Error) / path.Sum(point => point.Memory * point.Memory);
            residuals.AddRange(path.Select(point => point.Error - shift * point.Memory));
        }

        return [.. residuals];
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

    /// <summary>The root mean square error of predicting each run from its first reading.</summary>
    public double PredictionError(double[] parameters, Run[] runs) =>
        RootMeanSquare(runs.SelectMany(run => Simulate(parameters, run).Skip(1).Select(point => point.Error)));

    /// <summary>The same error for the prediction that nothing changes.</summary>
    public double NoChangeError(Run[] runs) =>
        RootMeanSquare(runs.SelectMany(run => measured[(run.First + 1)..(run.End + 1)].Select(end => end - measured[run.First])));

    protected abstract bool HasInputs(int step);

    protected abstract (double Capacity, double Inflow, double Loss) TermsAt(double[] parameters, int step);

    /// <returns>At each edge of the run: the error, and the share of a change in the first state that is left there.</returns>
    private (double Error, double Memory)[] Simulate(double[] parameters, Run run)
    {
        var path = new (double Error, double Memory)[run.Count + 1];
        var (state, memory) = (measured[run.First], 1.0);
        path[0] = (0, memory);
        for (var step = run.First; step < run.End; step++)
        {
            var (capacity, inflow, loss) = TermsAt(parameters, step);
            var decay = building.StepSeconds * loss / capacity;
            var gain = Discretisation.LastingSeconds(building, decay) / capacity;
            state += gain * (inflow - loss * state);
            memory *= 1 - gain * loss;
            path[step + 1 - run.First] = (measured[step + 1] - state, memory);
        }

        return path;
    }

    private static double RootMeanSquare(IEnumerable<double> errors) => Math.Sqrt(errors.Average(error => error * error));
}
