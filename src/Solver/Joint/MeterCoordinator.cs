using System.Runtime.CompilerServices;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// The building's meter, where the AHUs meet. Each peak charge is paid on one unknown, which lies above zero and above what the
/// meter passes its free power by in each stage. An hourly one is paid on the misses of its limits instead, and its unknown stays
/// zero. The AHUs know of all that only by a price on each stage's power.
/// </summary>
internal sealed class MeterCoordinator
{
    private const int NoStage = -1;

    /// <summary>
    /// A peak's multipliers add up to its price, so a limit that costs this many times as much is never missed.
    /// </summary>
    private const double HardPriceFactor = 10;

    private readonly PeakKernels kernels = JointKernels.Peak;
    private readonly AhuCoordinator[] ahus;
    private readonly int stages;
    private readonly bool[] isHourly;
    private readonly (int Charge, int Stage, double FreeKw)[] rows;
    private readonly double[] prices, peakKw, peakChangeKw, powerKw, paid;

    /// <summary>Over each stage's power, each peak, and each stage's price.</summary>
    private readonly SymmetricSystem system;

    public MeterCoordinator(Problem problem, AhuCoordinator[] ahus)
    {
        var charges = problem.Context.PeakCharges;
        (this.ahus, stages, prices) = (ahus, problem.Horizon, [.. charges.Select(problem.Objective.PerPeakKw)]);
        (peakKw, peakChangeKw, paid) = (new double[prices.Length], new double[prices.Length], new double[prices.Length]);
        isHourly = [.. charges.Select(charge => charge.IsHourly)];
        rows =
        [
            .. from charge in Enumerable.Range(0, prices.Length)
               from stage in Enumerable.Range(NoStage, stages + 1)
               where stage == NoStage ? !isHourly[charge] : charges[charge].FreeKw[stage] is not null
               select (charge, stage, stage == NoStage ? 0 : charges[charge].FreeKw[stage]!.Value),
        ];
        (powerKw, Limits, system) =
            (new double[stages], new Batch(kernels, rows.Length), new SymmetricSystem(FirstPrice + stages));
        system.IsPrice.AsSpan(FirstPrice).Fill(true);

        var usualKw = ahus.Sum(ahu => problem.Objective.UsualKw(ahu.Index));
        var (scale, price, costScale) = (Limits[kernels.Scale], Limits[kernels.Price], Limits[kernels.CostScale]);
        foreach (var (row, (charge, stage, _)) in rows.Index())
        {
            scale[row] = Settings.PeakScale * usualKw;
            price[row] = prices[charge] * (isHourly[charge] ? problem.Hours(stage) : HardPriceFactor);
            costScale[row] = scale[row] * (isHourly[charge] ? price[row] / 2 : Settings.PeakPriceShare * prices[charge]);
            CostScale += kernels.PairCount * costScale[row];
        }
    }

    public Batch Limits { get; }

    /// <summary>The sum of its limits' scales of cost.</summary>
    public double CostScale { get; }

    private int FirstPrice => stages + prices.Length;

    public double Cost()
    {
        var cost = 0.0;
        for (var charge = 0; charge < prices.Length; charge++)
            cost += prices[charge] * peakKw[charge];

        var (price, excess) = (Limits[kernels.Price], Limits[kernels.Excess]);
        for (var row = 0; row < rows.Length; row++)
            cost += isHourly[rows[row].Charge] ? price[row] * Math.Max(0, excess[row]) : 0;
        return cost;
    }

    /// <summary>Starts each peak at the highest stage's, and shares its price out as an earlier solve did.</summary>
    public void Centre()
    {
        SumPower();
        Array.Clear(peakKw);
        foreach (var (charge, stage, freeKw) in rows)
            peakKw[charge] = Math.Max(peakKw[charge], stage == NoStage || isHourly[charge] ? 0 : powerKw[stage] - freeKw);
        SetExcesses();
        Limits.Run(kernels.Centre);
        Announce();
    }

    /// <summary>
    /// The multiplier of a charge in a stage, for a later solve to start from. Its bound is in the first stage's row.
    /// </summary>
    public void PassMultipliers(Span<double> memory, int width, bool recall)
    {
        var multipliers = Limits[kernels.Multiplier];
        for (var row = 0; row < rows.Length; row++)
        {
            var (charge, stage, _) = rows[row];
            for (var copy = Math.Max(stage, 0); copy < (stage == NoStage ? stages : stage + 1); copy++)
            {
                ref var remembered = ref memory[copy * width + 2 * charge + (stage == NoStage ? 1 : 0)];
                (remembered, multipliers[row]) = recall ? (remembered, remembered) : (multipliers[row], multipliers[row]);
            }
        }
    }

    public Residuals Measure()
    {
        SumPower();
        SetExcesses();
        var residuals = Limits.Measure(kernels.Condense);
        for (var charge = 0; charge < prices.Length; charge++)
            residuals += new Residuals(0, isHourly[charge] ? 0 : Math.Abs(1 - paid[charge] / prices[charge]), 0);
        return residuals;
    }

    /// <summary>Solves for the prices' Newton step, from what the AHUs' systems have left, and hands it back to them.</summary>
    /// <returns>The longest step that the limits allow; null when there is no Newton step.</returns>
    [MethodImpl(Jit.Hot)]
    public StepLength? Direct()
    {
        Assemble();
        system.Eliminate(system.Solution.Length);
        if (!system.TrySubstitute(system.Solution.Length))
            return null;

        foreach (var ahu in ahus)
            system.Solution.AsSpan(FirstPrice).CopyTo(ahu.System.Solution.AsSpan(ahu.FirstMeterRow));
        system.Solution.AsSpan(stages, prices.Length).CopyTo(peakChangeKw);
        var changes = Limits[kernels.Change];
        for (var row = 0; row < rows.Length; row++)
            changes[row] = (rows[row].Stage == NoStage ? 0 : system.Solution[rows[row].Stage]) - peakChangeKw[rows[row].Charge];
        return Limits.Direct();
    }

    public void Move(StepLength length)
    {
        for (var charge = 0; charge < prices.Length; charge++)
            peakKw[charge] += length.Primal * peakChangeKw[charge];
        Limits.Move(length);
        Announce();
    }

    public void Pass(Wire wire)
    {
        wire.Pass(peakKw);
        wire.Pass(peakChangeKw);
        wire.Pass(paid);
        Limits.Pass(wire);
    }

    [MethodImpl(Jit.Hot)]
    private void Assemble()
    {
        system.Clear();
        var (forces, curvatures, meterPrice) = (Limits[kernels.Force], Limits[kernels.Curvature], ahus[0].MeterPrice);
        for (var row = 0; row < rows.Length; row++)
        {
            var (peak, stage) = (stages + rows[row].Charge, rows[row].Stage);
            if (stage != NoStage)
            {
                system[stage, stage] += curvatures[row];
                system.Gradient(stage) += forces[row];
            }

            if (isHourly[rows[row].Charge])
                continue;
            system[peak, peak] += curvatures[row];
            system.Gradient(peak) += (stage == NoStage ? prices[rows[row].Charge] : 0) - forces[row];
            if (stage != NoStage)
                system[stage, peak] = -curvatures[row];
        }

        for (var charge = 0; charge < prices.Length; charge++)
            system[stages + charge, stages + charge] += isHourly[charge] ? 1 : 0;

        for (var stage = 0; stage < stages; stage++)
        {
            var price = FirstPrice + stage;
            system[stage, price] = -1;
            system.Gradient(stage) -= meterPrice[stage];
            system.Gradient(price) = -powerKw[stage];
            foreach (var ahu in ahus)
            {
                system.Gradient(price) += ahu.System.Gradient(ahu.FirstMeterRow + stage);
                for (var other = 0; other <= stage; other++)
                    system[FirstPrice + other, price] += ahu.System[ahu.FirstMeterRow + other, ahu.FirstMeterRow + stage];
            }
        }
    }

    private void SumPower()
    {
        Array.Clear(powerKw);
        foreach (var ahu in ahus)
        {
            var metered = ahu.Metered;
            for (var stage = 0; stage < stages; stage++)
                powerKw[stage] += metered[stage];
        }
    }

    private void SetExcesses()
    {
        var excess = Limits[kernels.Excess];
        for (var row = 0; row < rows.Length; row++)
            excess[row] =
                (rows[row].Stage == NoStage ? 0 : powerKw[rows[row].Stage] - rows[row].FreeKw) - peakKw[rows[row].Charge];
    }

    /// <summary>A stage's price is the sum of its multipliers.</summary>
    private void Announce()
    {
        var multipliers = Limits[kernels.Multiplier];
        Array.Clear(paid);
        for (var row = 0; row < rows.Length; row++)
            paid[rows[row].Charge] += multipliers[row];

        foreach (var ahu in ahus)
        {
            var meterPrice = ahu.MeterPrice;
            for (var stage = 0; stage < stages; stage++)
                meterPrice[stage] = 0;
            for (var row = 0; row < rows.Length; row++)
            {
                if (rows[row].Stage != NoStage)
                    meterPrice[rows[row].Stage] += multipliers[row];
            }
        }
    }
}
