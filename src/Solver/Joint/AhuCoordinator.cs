using System.Runtime.CompilerServices;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// The coordinator's half of an iteration, for one AHU. Its Schur system holds each stage's signals, and last the meter's prices,
/// in which it meets the other AHUs.
/// </summary>
internal sealed class AhuCoordinator
{
    private readonly AhuKernels kernels;
    private readonly ZoneKernels zones;
    private readonly Broadcast broadcast;
    private readonly int stages, signals;

    public AhuCoordinator(Problem problem, int index, JointKernels compiled, Broadcast broadcast)
    {
        (Index, kernels, zones, this.broadcast) = (index, compiled.Ahu, compiled.Zone, broadcast);
        (stages, signals, Stages) = (problem.Horizon, kernels.SignalCount, new Batch(kernels, problem.Horizon));
        foreach (var (symbol, read) in kernels.Program.Data)
        {
            var column = Stages[symbol];
            for (var stage = 0; stage < stages; stage++)
                column[stage] = read(new(problem, stage, index));
        }

        UsualStepCost = problem.Objective.SizeKgS(index) * problem.Objective.CostPerKgSHour(index) * problem.Building.StepHours;
        Stages.Shared(kernels.RootCostScale) = Math.Sqrt(UsualStepCost);
        System = new SymmetricSystem(FirstMeterRow + (problem.Features.Peaks ? stages : 0));
        for (var row = 0; row < System.IsPrice.Length; row++)
            System.IsPrice[row] = row >= FirstMeterRow || row % signals < kernels.Priced.Length;
    }

    public int Index { get; }

    public Batch Stages { get; }

    public SymmetricSystem System { get; }

    public int FirstMeterRow => stages * signals;

    /// <summary>What a step usually costs at full flow.</summary>
    public double UsualStepCost { get; }

    public Column Metered => Stages[kernels.Metered];

    public Column MeterPrice => Stages[kernels.MeterPrice];

    /// <summary>Sets the fan, puts the decisions inside their bounds, and tells the zones.</summary>
    public void MoveInside(FanSchedule fans)
    {
        var (mayRun, mustRun) = (Stages[kernels.MayRun], Stages[kernels.MustRun]);
        for (var stage = 0; stage < stages; stage++)
            (mayRun[stage], mustRun[stage]) = fans.Bounds(Index, stage);
        Stages.Run(kernels.Scale);
        Stages.Run(kernels.MoveInside);
        broadcast.Set(Index, zones.MayRun, mayRun);
        Tell(zones.Units, kernels.Units);
        Tell(zones.TotalUnits, kernels.TotalUnits);
        Tell(zones.Parameters, kernels.Parameters);
    }

    /// <summary>Takes in the zones' totals, and finds its power and the quality of its air.</summary>
    public void Receive(ReadOnlySpan<double> totals)
    {
        var own = totals[(Index * broadcast.TotalsPerAhu)..];
        for (var i = 0; i < kernels.Totals.Length; i++)
        {
            var (total, unit) = (Stages[kernels.Totals[i]], Stages[kernels.TotalUnits[i]]);
            for (var stage = 0; stage < stages; stage++)
                total[stage] = own[stage * kernels.Totals.Length + i] / unit[stage];
        }

        Stages.Run(kernels.Announce);
    }

    /// <summary>Broadcasts the signals.</summary>
    public void Announce()
    {
        Stages.Run(kernels.Announce);
        Tell(zones.Prices, kernels.Prices);
        Tell(zones.Parameters, kernels.Parameters);
    }

    public double Cost()
    {
        var (costs, sum) = (Stages[kernels.Cost], 0.0);
        for (var stage = 0; stage < stages; stage++)
            sum += costs[stage];
        return sum;
    }

    public Residuals Measure(ReadOnlySpan<double> totals)
    {
        var own = totals[(Index * broadcast.TotalsPerAhu)..];
        var (length, count) = (zones.StageSums.Length, kernels.ZoneSlopes.Length);
        for (var i = 0; i < count; i++)
        {
            var slopes = Stages[kernels.ZoneSlopes[i]];
            for (var stage = 0; stage < stages; stage++)
                slopes[stage] = own[(stage + 1) * length - count + i];
        }

        return Stages.Measure(kernels.Condense);
    }

    /// <summary>Adds its own blocks to the zones' answers, and eliminates the signals.</summary>
    [MethodImpl(Jit.Hot)]
    public void Factor(ReadOnlySpan<double> totals)
    {
        var (system, reduced) = (System, Stages[kernels.Reduced[0][0]]);
        var answers = totals[(Index * broadcast.TotalsPerAhu)..];
        system.Clear();
        for (int stage = 0, pair = stages * zones.StageSums.Length; stage < stages; stage++)
        {
            int first = stage * signals, cell = 0;
            var own = answers[(stage * zones.StageSums.Length)..];
            for (var row = 0; row < signals; row++, cell++)
            {
                for (var column = 0; column <= row; column++, cell++)
                    system[first + column, first + row] = own[cell] + reduced.After(cell)[stage];
                system.Gradient(first + row) = own[cell] + reduced.After(cell)[stage];
            }

            if (system.Solution.Length > FirstMeterRow)
            {
                var meter = FirstMeterRow + stage;
                for (var column = 0; column < signals; column++)
                    system[first + column, meter] = reduced.After(cell++)[stage];
                (system[meter, meter], system.Gradient(meter)) = (reduced.After(cell)[stage], reduced.After(cell + 1)[stage]);
            }

            for (var earlier = 0; earlier < first; earlier += signals, pair += signals * signals)
                system.SetBlock(earlier, first, signals, answers[pair..]);
        }

        system.Eliminate(FirstMeterRow);
    }

    /// <summary>Finds the signals' Newton step, once the meter's is in the system, and broadcasts it.</summary>
    /// <returns>The longest step that its limits allow; null when there is no Newton step.</returns>
    public StepLength? Direct()
    {
        if (!System.TrySubstitute(FirstMeterRow))
            return null;

        var changes = Stages[kernels.Changes[0]];
        for (var row = 0; row < System.Solution.Length; row++)
        {
            var (stage, signal) = row < FirstMeterRow ? Math.DivRem(row, signals) : (row - FirstMeterRow, signals);
            changes.After(signal)[stage] = System.Solution[row];
        }

        Tell(zones.Changes, kernels.Changes);
        return Stages.Direct();
    }

    private void Tell(Expr[] zoneSymbols, Expr[] ownSymbols)
    {
        for (var i = 0; i < zoneSymbols.Length; i++)
            broadcast.Set(Index, zoneSymbols[i], Stages[ownSymbols[i]]);
    }
}
