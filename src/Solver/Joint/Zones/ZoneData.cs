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

    /// <summary>The cost of a miss of one unit through one step.</summary>
    public Pair Penalty;
    public Lanes VentilationPenalty;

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
        Lane(ref Penalty.Temp, lane) = Penalties.PerKelvinHour * building.StepHours;
        Lane(ref Penalty.Co2, lane) = Penalties.PerPpmHour * building.StepHours;
        Lane(ref VentilationPenalty, lane) = Penalties.PerVentilationKgSHour * building.StepHours;
    }
}

/// <summary>The loads and limits of a block's zones in one step.</summary>
internal struct StepData
{
    /// <summary>A range that is a single point gets this much of an inside, in kg/s or kW.</summary>
    public const double Sliver = 1e-7;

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
        Lane(ref MaxFlowKgS, lane) = zone.MaxFlowKgS + Sliver;
        Lane(ref MaxReheatKw, lane) = zone.MaxReheatKw + Sliver;
        Lane(ref MinTempK, lane) = zone.MinTempC - ahu.SupplyTempC;
        Lane(ref MaxTempK, lane) = zone.MaxTempC - ahu.SupplyTempC;
        Lane(ref OutdoorAirNeededKgS, lane) = zone.OutdoorAirNeededKgS > 0 ? zone.OutdoorAirNeededKgS : -1 - zone.MaxFlowKgS;
        Lane(ref OutdoorCo2Ppm, lane) = problem.Steps[step].Site.OutdoorCo2Ppm;
        Lane(ref ReheatCostPerKw, lane) = problem.CostPerKw(step) / ahu.HeatingCop;
    }
}
