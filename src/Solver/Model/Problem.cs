using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Model;

/// <summary>A price on the highest HVAC power that passes what each of some steps has free: a demand charge, or a cap.</summary>
/// <param name="FreeKw">By step, those of the outlook included; null where the step does not count.</param>
internal sealed record PeakCharge(double PricePerKw, double?[] FreeKw)
{
    /// <summary>Whether every step pays by the hour for what it passes, and not only the highest once.</summary>
    public bool IsHourly { get; init; }

    /// <summary>Whether it is a promise for each step, which then is a stage of its own.</summary>
    public bool IsCap { get; init; }
}

/// <summary>What a problem knows beyond the paper's: what came before its horizon, what follows it, and the peaks.</summary>
internal sealed record ProblemContext
{
    public static ProblemContext None { get; } = new();

    /// <summary>What the equipment did in the step before, where that is known.</summary>
    public StepControls? LastControls { get; init; }

    /// <summary>For each AHU, how long its fan has run without a stop; null where that is not known.</summary>
    public double[]? FanRunMinutes { get; init; }

    public IReadOnlyList<PeakCharge> PeakCharges { get; init; } = [];

    /// <summary>
    /// The steps after the horizon, which an optimiser keeps in view but does not report. Null poses the paper's problem, whose
    /// steps are all alike and whose boxes move for nothing.
    /// </summary>
    public IReadOnlyList<StepConditions>? Outlook { get; init; }

    /// <summary>How many steps after midnight the horizon begins, so that long steps can keep to the clock.</summary>
    public int StepOfDay { get; init; }
}

/// <summary>Which parts of the model a problem has. Those that it lacks are left out of its kernels.</summary>
internal readonly record struct Features(
    Dynamics Dynamics, bool Reheat, bool ElectricReheat, bool VentilationFloor, bool Mass, bool PlannedSupply, bool LeastFlow,
    bool Curves, bool MoveCost, bool Peaks)
{
    /// <summary>Only where the weather is humid at some time.</summary>
    public bool Moisture { get; init; }

    public static Features Of(Building building, ProblemContext context) => new(
        building.Dynamics,
        Reheat: building.Zones.Any(zone => zone.MaxReheatKw > 0),
        ElectricReheat: building.Ahus.Any(ahu => Equipment.ReheatKwPerKw(ahu, Fuel.Electricity) > 0),
        VentilationFloor: building.Zones.Any(zone => zone.OutdoorAirNeededKgS(occupants: 1) > 0),
        Mass: building.Zones.Any(zone => zone.HasMass()),
        PlannedSupply: building.Ahus.Any(ahu => ahu.MaxSupplyTempC > ahu.SupplyTempC),
        LeastFlow: building.Ahus.Any(ahu => ahu.CostsToRun()),
        Curves: building.Ahus.Any(ahu => ahu.FanCurve is not null || ahu.CoolingCurve is not null),
        MoveCost: context.Outlook is not null,
        Peaks: context.PeakCharges.Count > 0);
}

/// <summary>
/// One slot's planning problem, the paper's (P): a building, its state now and the coming steps. The rest is derived once, so
/// that every controller reads the same limits, targets and prices.
/// </summary>
internal sealed class Problem
{
    private readonly StepLimits[] limits;

    public Problem(Building building, BuildingState start, IReadOnlyList<StepConditions> steps, ProblemContext? context = null)
    {
        (Building, Start, Steps, Context) = (building, start, steps, context ?? ProblemContext.None);
        (Topology, Features) = (new Topology(building), Features.Of(building, Context));
        limits = new StepLimits[steps.Count];
        for (int step = 0, elapsed = 0; step < limits.Length; elapsed += steps[step++].Length)
            limits[step] = new StepLimits(this, step, elapsed * building.StepMinutes);
        Features = Features with { Moisture = limits.Any(step => step.Ahus.Any(ahu => ahu.Moisture.ReturnedShare > 0)) };
    }

    public Building Building { get; }

    public BuildingState Start { get; }

    public IReadOnlyList<StepConditions> Steps { get; }

    public ProblemContext Context { get; }

    public Topology Topology { get; }

    public Features Features { get; }

    public Objective Objective => field ??= new Objective(this);

    public int Horizon => limits.Length;

    public int ZoneCount => Start.TempC.Length;

    public ref readonly ZoneStep At(int step, int zone) => ref limits[step].Zones[zone];

    public ref readonly AhuStep AhuAt(int step, int ahu) => ref limits[step].Ahus[ahu];

    public double Hours(int step) => Steps[step].Length * Building.StepHours;

    public double Seconds(int step) => Steps[step].Length * Building.StepSeconds;

    /// <summary>What an optimiser pays for a kilowatt of electricity held through a step. Always above zero.</summary>
    public double CostPerKw(int step) => Objective.PerKw(step).ElectricKw;

    /// <summary>Σ V_i, the outdoor air that an AHU's occupants use up, those of uncontrolled zones included.</summary>
    public double OutdoorAirUsedKgS(int step, int ahu) =>
        Ventilation.OutdoorAirUsedKgS(Building, Topology.ZonesOf(ahu), Steps[step]);

    /// <summary>The least total flow that an AHU's boxes allow. Never above its capacity.</summary>
    public double LeastFlowKgS(int step, int ahu) => AhuAt(step, ahu).BoxesLeastKgS;

    /// <summary>A zone's heat balance through a step, with its masses as they begin it and its neighbours given.</summary>
    public Balance<Real> Heat(
        int step, int index, BuildingState start, double wallInflowKw, double flowKgS, double supplyC, double reheatKw) =>
        Building.HeatAcrossStep(Topology, Steps[step], index, start, wallInflowKw, flowKgS, supplyC, reheatKw);

    /// <summary>A zone's heat capacity over a step's length.</summary>
    public double InertiaKwPerK(int step, int zone) => Building.Zones[zone].HeatCapacityKjPerK / Seconds(step);
}
