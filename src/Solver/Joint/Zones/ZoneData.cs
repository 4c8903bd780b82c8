using System.Runtime.CompilerServices;
using HvacCloud.Solver.Joint.Kernel;
using HvacCloud.Solver.Model;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>The constants of a block's zones. Temperatures count from the supply air's throughout.</summary>
internal struct ZoneConstants
{
    /// <summary>Heat capacity and air mass, each over the step's length.</summary>
    public Pair Inertia;
    public Pair Start;
    public Lanes LossKwPerK;
    public Lanes ReheatKwPerKgS;
    public Lanes MaxCo2Ppm;
    public Lanes SizeKgS;

    /// <summary>What a step at full flow usually costs.</summary>
    public Lanes CostScale;

    public Penalty TempPenalty;
    public Penalty Co2Penalty;
    public Penalty VentilationPenalty;

    /// <summary>The most reheat that a flow can carry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes DischargeLimitKw(Lanes flowKgS) => ReheatKwPerKgS * flowKgS + All(RangeLimit.Sliver);

    public void Set(int lane, Problem problem, int index, AhuShape shape)
    {
        var (building, zone) = (problem.Building, problem.Building.Zones[index]);
        Lane(ref Inertia.Temp, lane) = zone.HeatCapacityKjPerK / building.StepSeconds;
        Lane(ref Inertia.Co2, lane) = zone.AirMassKg / building.StepSeconds;
        Lane(ref Start.Temp, lane) = problem.Start.TempC[index] - building.Ahus[zone.Ahu].SupplyTempC;
        Lane(ref Start.Co2, lane) = problem.Start.Co2Ppm[index];
        Lane(ref LossKwPerK, lane) = problem.Topology.LossKwPerK(index);
        Lane(ref ReheatKwPerKgS, lane) = problem.At(0, index).ReheatKwPerKgS;
        Lane(ref MaxCo2Ppm, lane) = problem.At(0, index).MaxCo2Ppm;
        Lane(ref SizeKgS, lane) = AhuShape.SizeKgSOf(zone);
        Lane(ref CostScale, lane) = AhuShape.SizeKgSOf(zone) * shape.CostPerKgS;
    }

    /// <summary>Once every lane is set.</summary>
    public void SetPenalties(double stepHours)
    {
        TempPenalty = Penalty.Of(Penalties.PerKelvinHour * stepHours, All(Typical.TempChangeK), CostScale);
        Co2Penalty = Penalty.Of(Penalties.PerPpmHour * stepHours, All(Typical.Co2ChangePpm), CostScale);
        VentilationPenalty = Penalty.Of(Penalties.PerVentilationKgSHour * stepHours, Typical.FlowChange * SizeKgS, CostScale);
    }
}

/// <summary>The loads and limits of a block's zones in one step.</summary>
internal struct StepData
{
    /// <summary>Heat and CO2 that no decision moves.</summary>
    public Pair Source;
    public Lanes MinFlowKgS;
    public Lanes MaxFlowKgS;
    public Lanes MaxReheatKw;
    public Lanes MinTempK;
    public Lanes MaxTempK;

    /// <summary>Where there is no ventilation floor, one so far below zero that it never acts.</summary>
    public Lanes OutdoorAirNeededKgS;
    public Lanes OutdoorCo2Ppm;
    public Lanes ReheatCostPerKw;

    public void Set(int lane, Problem problem, int step, int index, Ahu ahu)
    {
        ref readonly var zone = ref problem.At(step, index);
        Lane(ref Source.Temp, lane) = zone.HeatInflowKw - problem.Topology.LossKwPerK(index) * ahu.SupplyTempC;
        Lane(ref Source.Co2, lane) = zone.Co2SourcePpmKgS;
        Lane(ref MinFlowKgS, lane) = zone.MinFlowKgS;
        Lane(ref MaxFlowKgS, lane) = zone.MaxFlowKgS + RangeLimit.Sliver;
        Lane(ref MaxReheatKw, lane) = zone.MaxReheatKw + RangeLimit.Sliver;
        Lane(ref MinTempK, lane) = zone.MinTempC - ahu.SupplyTempC;
        Lane(ref MaxTempK, lane) = zone.MaxTempC - ahu.SupplyTempC;
        Lane(ref OutdoorAirNeededKgS, lane) = zone.OutdoorAirNeededKgS > 0 ? zone.OutdoorAirNeededKgS : -1 - zone.MaxFlowKgS;
        Lane(ref OutdoorCo2Ppm, lane) = problem.Steps[step].Site.OutdoorCo2Ppm;
        Lane(ref ReheatCostPerKw, lane) = problem.CostPerKw(step) / ahu.HeatingCop;
    }
}
