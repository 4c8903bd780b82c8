using HvacCloud.Solver.Joint.Kernel;
using HvacCloud.Solver.Model;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Ahus;

/// <summary>An AHU's costs and limits in one step.</summary>
internal sealed class AhuData
{
    /// <summary>A negligible share of an AHU's flow.</summary>
    private const double Leak = 1e-4;

    /// <summary>Far above anything that a kg/s could save in penalties, so that the limit is a hard one.</summary>
    private const double CapacityPenaltyPerKgS = 1e7;

    public AhuData(Problem problem, AhuShape shape, int step)
    {
        var costPerKw = problem.CostPerKw(step);
        Ahu = problem.Building.Ahus[shape.Index];
        OutdoorTempC = problem.Steps[step].Site.OutdoorTempC;
        FanCost = costPerKw * Ahu.FanKwPerKgS2;
        CoolingCostPerKw = costPerKw / Ahu.CoolingCop;
        HeatingCostPerKw = costPerKw / Ahu.HeatingCop;
        LatentCostPerKgS = CoolingCostPerKw * problem.LatentKjPerKg(step, shape.Index);
        OutdoorAirUsedKgS = shape.HasFloor ? problem.OutdoorAirUsedKgS(step, shape.Index) : 0;
        LeakKgS = Leak * Math.Min(shape.SizeKgS, Ahu.MaxFlowKgS);
        CapacityKgS = Math.Max(Ahu.MaxFlowKgS, problem.LeastFlowKgS(step, shape.Index) + Leak * shape.SizeKgS);
        MinDamper = All(Ahu.MinOutdoorAirFraction);
        MaxDamper = All(Ahu.MaxOutdoorAirFraction + RangeLimit.Sliver);

        // With the damper wide open, a kg/s short here leaves the zones at most 1/f kg/s short; twice that never pays.
        var floorPenalty =
            2 * Penalties.PerVentilationKgSHour * problem.Building.StepHours / Math.Max(0.1, Ahu.MaxOutdoorAirFraction);
        Lanes flowChangeKgS = All(Typical.FlowChange * shape.SizeKgS), costScale = All(shape.CostScale);
        CapacityPenalty = Penalty.Of(CapacityPenaltyPerKgS, flowChangeKgS, costScale);
        CoilPenalty = Penalty.Of(CoolingCostPerKw + HeatingCostPerKw, Typical.WarmthK * flowChangeKgS, costScale);
        FloorPenalty = Penalty.Of(floorPenalty, flowChangeKgS, costScale);
    }

    public Ahu Ahu { get; }

    public double OutdoorTempC { get; }

    /// <summary>For each (kg/s)².</summary>
    public double FanCost { get; }

    public double CoolingCostPerKw { get; }

    public double HeatingCostPerKw { get; }

    /// <summary>For each kg/s of outdoor air.</summary>
    public double LatentCostPerKgS { get; }

    public double OutdoorAirUsedKgS { get; }

    public bool HasFloor => OutdoorAirUsedKgS > 0;

    /// <summary>Outdoor air that is taken to join the return air, so that its CO2 is defined when no zone has flow.</summary>
    public double LeakKgS { get; }

    /// <summary>Kept a little above the boxes' minimum flows, so that there is an inside.</summary>
    public double CapacityKgS { get; }

    public Lanes MinDamper { get; }

    public Lanes MaxDamper { get; }

    public Penalty CapacityPenalty { get; }

    public Penalty CoilPenalty { get; }

    public Penalty FloorPenalty { get; }
}
