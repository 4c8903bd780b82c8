using System.Runtime.CompilerServices;
using HvacCloud.Solver.Joint.Kernel;

namespace HvacCloud.Solver.Joint.Ahus;

/// <summary>
/// The Schur system of one AHU over the horizon. The zones answer to signals, which are linear in the AHU's unknowns, so their
/// part of it is Jᵀ S J, with S their summed slopes and J that linear map.
/// </summary>
internal sealed class AhuSystem
{
    private readonly AhuShape shape;
    private readonly int unknownCount;
    private readonly int[] rows;
    private readonly SaddleSystem system;

    /// <summary>The few entries of J that are not zero, by step.</summary>
    private readonly Link[][] links;

    public AhuSystem(AhuShape shape, int horizon)
    {
        this.shape = shape;
        unknownCount = shape.HasFloor ? Unknown.Count : Unknown.CountWithoutFloor;
        links = new Link[horizon][];
        for (var step = 0; step < horizon; step++)
            links[step] = new Link[shape.HasFloor ? 8 : 6];

        rows = new int[horizon * unknownCount];
        var priceRows = horizon * (shape.HasFloor ? 4 : 3);
        for (int i = 0, price = 0, decision = priceRows; i < rows.Length; i++)
            rows[i] = Unknown.IsPrice(i % unknownCount) ? price++ : decision++;
        system = new SaddleSystem(priceRows, rows.Length);
    }

    /// <returns>False when the system holds something that is not a number.</returns>
    public bool TrySolve(AhuStep[] steps, ReadOnlySpan<double> sums, Broadcast broadcast)
    {
        system.Clear();
        for (var step = 0; step < steps.Length; step++)
        {
            SetLinks(step, steps[step]);
            foreach (var link in links[step])
                system.Values[link.Row] -= link.Slope * ExactSum.Read(sums, link.Signal);
            for (var earlier = 0; earlier <= step; earlier++)
                AddSlopes(links[step], links[earlier], sums);
            new StepEquations(system, RowsOf(step), shape, steps[step]).Add(broadcast);
        }

        return system.TrySolve();
    }

    /// <summary>Reads one step of the solution, both in unknowns and in signals.</summary>
    public void Read(int step, Span<double> unknowns, Span<double> signals)
    {
        for (var unknown = 0; unknown < unknownCount; unknown++)
            unknowns[unknown] = system.Values[RowsOf(step)[unknown]];

        signals.Clear();
        foreach (var link in links[step])
            signals[link.Signal - step * shape.SignalCount] += link.Slope * system.Values[link.Row];
    }

    private ReadOnlySpan<int> RowsOf(int step) => rows.AsSpan(step * unknownCount, unknownCount);

    private void SetLinks(int step, AhuStep ahu)
    {
        var (link, first) = (links[step], step * shape.SignalCount);
        var row = RowsOf(step);
        Returns coil = ahu.Coil.ByReturns, mix = ahu.Mix.ByReturns;
        link[0] = new(row[Unknown.AirPrice], first + Signal.FlowPrice, 1);
        link[1] = new(row[Unknown.CoilPrice], first + Signal.FlowPrice, coil.FlowKgS);
        link[2] = new(row[Unknown.CoilPrice], first + Signal.WarmthPrice, coil.WarmthKgSK);
        link[3] = new(row[Unknown.MixPrice], first + Signal.FlowPrice, mix.FlowKgS);
        link[4] = new(row[Unknown.MixPrice], first + Signal.Co2Price, mix.Co2PpmKgS);
        link[5] = new(row[Unknown.SupplyCo2], first + Signal.SupplyCo2, 1);
        if (!shape.HasFloor)
            return;

        link[6] = new(row[Unknown.FloorPrice], first + Signal.FlowPrice, ahu.Floor.ByReturns.FlowKgS);
        link[7] = new(row[Unknown.UnusedShare], first + Signal.UnusedShare, ahu.Data.HasFloor ? 1 : 0);
    }

    [MethodImpl(Jit.Hot)]
    private void AddSlopes(Link[] effects, Link[] causes, ReadOnlySpan<double> sums)
    {
        foreach (var effect in effects)
        {
            foreach (var cause in causes)
            {
                // Within one step each pair of unknowns comes up twice, and the matrix holds it once.
                if (effects == causes && cause.Row > effect.Row)
                    continue;

                var index = shape.RowStart(Math.Max(effect.Signal, cause.Signal)) + Math.Min(effect.Signal, cause.Signal);
                system[effect.Row, cause.Row] += effect.Slope * cause.Slope * ExactSum.Read(sums, index);
            }
        }
    }

    /// <summary>How one unknown, by its row, moves one signal, by its place in the horizon.</summary>
    private readonly record struct Link(int Row, int Signal, double Slope);
}
