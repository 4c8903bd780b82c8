using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Transcription;

/// <summary>
/// The stages that an optimiser plans in. They grow with distance (move blocking), which keeps a weekend in view with about
/// thirty. They end where a target, a limit or a price changes, and else keep to the clock, so that one slot's are mostly the
/// next's.
/// </summary>
internal sealed class TimeGrid
{
    /// <summary>A steady price that changes by this factor begins another period of the tariff.</summary>
    private const double PriceJump = 1.2;

    /// <summary>What a later step may be left to miss, in the size of a miss that matters.</summary>
    private const double LaterMiss = 0.04;

    private static readonly (double UpToHours, double StageHours)[] Lengths =
        [(3, 0.5), (10, 1), (26, 2), (double.MaxValue, 4)];

    private readonly Problem fine;

    /// <summary>The first step of each stage, and the end of the last.</summary>
    private readonly List<int> edges = [0];

    public TimeGrid(Problem problem)
    {
        fine = problem;
        if (problem.Context.Outlook is not { } outlook)
        {
            edges.AddRange(Enumerable.Range(1, problem.Horizon));
            Stages = problem;
            return;
        }

        StepConditions[] steps = [.. problem.Steps, .. outlook];
        edges.AddRange(Enumerable.Range(1, steps.Length).Where(edge => edge == steps.Length || IsEdge(steps, edge)));
        Range[] ranges = [.. edges.Zip(edges.Skip(1), (first, end) => first..end)];
        var charges = problem.Context.PeakCharges.Select(charge =>
            charge with { FreeKw = Array.ConvertAll(ranges, range => charge.FreeKw[range].Average()) });
        Stages = new Problem(
            problem.Building, problem.Start, Array.ConvertAll(ranges, range => Merge(steps.AsSpan(range))),
            problem.Context with { PeakCharges = [.. charges], Outlook = [] });
    }

    /// <summary>The problem, with a step for each stage.</summary>
    public Problem Stages { get; }

    /// <summary>A plan for the steps of the horizon, corrected on the exact model, from one for the stages.</summary>
    /// <param name="isFirst">
    /// Whether no plan came before. Later ones are refined from slot to slot, and can be left rougher.
    /// </param>
    public StepControls[] Expand(StepControls[] stages, bool isFirst)
    {
        if (Stages == fine && !isFirst)
        {
            StepCorrection.ApplyToFirst(fine, stages);
            return stages;
        }

        var steps = new StepControls[fine.Horizon];
        for (int step = 0, stage = 0; step < steps.Length; step++)
            steps[step] = stages[step < edges[stage + 1] ? stage : ++stage].Copy();
        StepCorrection.ApplyToAll(fine, steps, isFirst ? StepCorrection.NegligibleMiss : LaterMiss);
        return steps;
    }

    /// <summary>A memory for a later slot: this grid, and then some numbers for each stage.</summary>
    public double[] Remember(double[] rows) => [edges.Count, .. edges.Select(edge => (double)edge), .. rows];

    /// <summary>
    /// For each stage, the numbers of the earlier stage that held its middle. Past the earlier grid's end, that is the same time
    /// a day before.
    /// </summary>
    /// <returns>Null unless the memory is one with rows of this width.</returns>
    public double[]? Recall(WarmStart? warmStart, int width)
    {
        if (warmStart is not { Memory: [>= 2 and var count, ..] memory } || memory.Length != 1 + count + (count - 1) * width)
            return null;

        var earlierEdges = memory.AsSpan(1, (int)count);
        var (rows, stepsPerDay) = (new double[Stages.Horizon * width], TimeSpan.MinutesPerDay / fine.Building.StepMinutes);
        for (var stage = 0; stage < Stages.Horizon; stage++)
        {
            long step = warmStart.StepsAgo + (edges[stage] + edges[stage + 1]) / 2;
            while (step > earlierEdges[^1] + 2 && step >= stepsPerDay)
                step -= stepsPerDay;
            var earlier = 0;
            while (earlier + 2 < earlierEdges.Length && earlierEdges[earlier + 1] <= step)
                earlier++;
            memory.AsSpan(1 + earlierEdges.Length + earlier * width, width).CopyTo(rows.AsSpan(stage * width));
        }

        return rows;
    }

    private static StepConditions Merge(ReadOnlySpan<StepConditions> steps)
    {
        var (site, zones) = (steps[0].Site, (ZoneConditions[])steps[^1].Zones.Clone());
        for (var count = 2; count <= steps.Length; count++)
        {
            var (next, earlier, weight) = (steps[count - 1].Site, steps[^count].Zones, 1.0 / count);
            site = new(
                double.Lerp(site.OutdoorTempC, next.OutdoorTempC, weight),
                site.OutdoorRhPct + weight * (next.OutdoorRhPct - site.OutdoorRhPct),
                double.Lerp(site.OutdoorCo2Ppm, next.OutdoorCo2Ppm, weight),
                double.Lerp(site.PricePerKwh, next.PricePerKwh, weight))
            {
                GasPricePerKwh = double.Lerp(site.GasPricePerKwh, next.GasPricePerKwh, weight),
            };
            for (var zone = 0; zone < zones.Length; zone++)
            {
                zones[zone] = zones[zone] with
                {
                    Occupants = double.Lerp(zones[zone].Occupants, earlier[zone].Occupants, weight),
                    CodeOccupants = double.Lerp(zones[zone].CodeOccupants, earlier[zone].CodeOccupants, weight),
                    GainKw = double.Lerp(zones[zone].GainKw, earlier[zone].GainKw, weight),
                };
            }
        }

        return new StepConditions(site, zones) { Length = steps.Length };
    }

    private static bool IsTighter(in ZoneConditions one, in ZoneConditions other) =>
        one.MinTempC > other.MinTempC || one.MaxTempC < other.MaxTempC;

    private bool IsEdge(StepConditions[] steps, int edge)
    {
        var stepHours = fine.Building.StepHours;
        var length = (int)Math.Max(1, Array.Find(Lengths, length => edge * stepHours <= length.UpToHours).StageHours / stepHours);
        if (edge == 1 || (fine.Context.StepOfDay + edge) % length == 0)
            return true;

        var (before, last, next) = (steps[edge - 2], steps[edge - 1], steps[edge]);
        double lastPrice = Math.Abs(last.Site.PricePerKwh), nextPrice = Math.Abs(next.Site.PricePerKwh);
        if (before.Site.PricePerKwh == last.Site.PricePerKwh
            && Math.Max(lastPrice, nextPrice) > PriceJump * Math.Min(lastPrice, nextPrice))
            return true;

        // A band holds at a step's end, so a stage has to end with the first step of a tight band, and with its last.
        for (var zone = 0; zone < last.Zones.Length; zone++)
        {
            ref readonly var ending = ref last.Zones[zone];
            if (IsTighter(ending, before.Zones[zone]) || IsTighter(ending, next.Zones[zone])
                || ending.IsOccupied() != next.Zones[zone].IsOccupied() || ending.FixedFlowKgS != next.Zones[zone].FixedFlowKgS)
            {
                return true;
            }
        }

        return fine.Context.PeakCharges.Any(charge => charge.FreeKw[edge - 1].HasValue != charge.FreeKw[edge].HasValue
            || (charge.IsCap && edge < fine.Horizon && charge.FreeKw[edge].HasValue));
    }
}
