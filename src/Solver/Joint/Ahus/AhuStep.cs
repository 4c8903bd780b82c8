using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernel;
using HvacCloud.Solver.Joint.Zones;
using HvacCloud.Solver.Model;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Ahus;

/// <summary>The unknowns of one step in an AHU's Newton system.</summary>
internal static class Unknown
{
    public const int AirPrice = 0;
    public const int CoilPrice = 1;
    public const int MixPrice = 2;
    public const int Damper = 3;
    public const int SupplyCo2 = 4;
    public const int FloorPrice = 5;
    public const int UnusedShare = 6;
    public const int Count = 7;
    public const int CountWithoutFloor = 5;

    public static bool IsPrice(int unknown) => unknown is AirPrice or CoilPrice or MixPrice or FloorPrice;
}

internal struct AhuIterate
{
    public Lanes Damper;
    public Lanes UnusedShare;
    public Lanes MixPrice;
    public HardLimit MinDamper;
    public HardLimit MaxDamper;
    public HardLimit MinShare;
    public HardLimit MaxShare;
    public SoftLimit Capacity;
    public SoftLimit Coil;
    public SoftLimit Floor;

    public void Move(in AhuIterate direction, in StepLength length)
    {
        Damper += length.Primal * direction.Damper;
        UnusedShare += length.Primal * direction.UnusedShare;
        MixPrice += length.Dual * direction.MixPrice;
        MinDamper.Move(direction.MinDamper, length);
        MaxDamper.Move(direction.MaxDamper, length);
        MinShare.Move(direction.MinShare, length);
        MaxShare.Move(direction.MaxShare, length);
        Capacity.Move(direction.Capacity, length);
        Coil.Move(direction.Coil, length);
        Floor.Move(direction.Floor, length);
    }
}

internal sealed class AhuStep
{
    public const int MemoryWidth = 3;
    private const double Cp = Air.SpecificHeatKjPerKgK;

    private readonly AhuShape shape;
    private readonly Ahu ahu;
    private readonly double outdoorWarmthK, fanCost, latentCost, heatingCost, usedKgS, capacityKgS, leakKgS;
    private readonly Lanes minDamper, maxDamper, capacityPenalty, coilPenalty, floorPenalty;
    private readonly AhuIterate[] state = new AhuIterate[2];
    private double flowKgS, warmthKgSK, co2PpmKgS;

    public AhuStep(Problem problem, AhuShape shape, int step)
    {
        this.shape = shape;
        ahu = problem.Building.Ahus[shape.Index];
        var costPerKw = problem.CostPerKw(step);
        outdoorWarmthK = problem.Steps[step].Site.OutdoorTempC - ahu.SupplyTempC;
        fanCost = costPerKw * ahu.FanKwPerKgS2;
        latentCost = costPerKw * problem.LatentKjPerKg(step, shape.Index) / ahu.CoolingCop;
        heatingCost = costPerKw / ahu.HeatingCop;
        usedKgS = problem.OutdoorAirUsedKgS(step, shape.Index) is > 0 and var used ? used : -shape.SizeKgS;
        leakKgS = 1e-4 * Math.Min(shape.SizeKgS, ahu.MaxFlowKgS);
        capacityKgS = Math.Max(ahu.MaxFlowKgS, problem.LeastFlowKgS(step, shape.Index) + 1e-4 * shape.SizeKgS);
        (minDamper, maxDamper) = (All(ahu.MinOutdoorAirFraction), All(ahu.MaxOutdoorAirFraction + StepData.Sliver));
        coilPenalty = All(costPerKw / ahu.CoolingCop + heatingCost);
        floorPenalty = All(2 * Penalties.PerVentilationKgSHour * problem.Building.StepHours / Math.Max(0.1, ahu.MaxOutdoorAirFraction));
        capacityPenalty = All(1e7);
    }

    public double Damper => At.Damper[0];

    private ref AhuIterate At => ref state[0];

    private ref AhuIterate Direction => ref state[1];

    private double UnusedShare => At.UnusedShare[0];

    private double MixPrice => At.MixPrice[0];

    private double CoilPrice => At.Coil.Multiplier[0] - heatingCost;

    private double FloorPrice => HasFloor ? At.Floor.Multiplier[0] : 0;

    private bool HasFloor => shape.HasFloor && usedKgS > 0;

    private double SupplyCo2 => (1 - Damper) * co2PpmKgS / (flowKgS + leakKgS);

    private double CoilKw => Cp * (Damper * flowKgS * outdoorWarmthK + (1 - Damper) * warmthKgSK);

    private double FloorShortKgS => (1 - Damper) * usedKgS - (1 - UnusedShare) * Damper * flowKgS;

    public double Cost => fanCost * flowKgS * flowKgS + latentCost * Damper * flowKgS + Math.Max(CoilKw * (coilPenalty[0] - heatingCost), -CoilKw * heatingCost);

    public double Asked => Math.Abs(Direction.Damper[0]) * flowKgS / shape.SizeKgS;

    public void Receive(double flow, double warmth, double co2) => (flowKgS, warmthKgSK, co2PpmKgS) = (flow, warmth, co2);

    public void Remember(Span<double> memory) => (memory[0], memory[1], memory[2]) = (Damper, UnusedShare, MixPrice);

    public void Start(ReadOnlySpan<double> memory, double mu)
    {
        var barrier = Barrier(mu);
        var margin = Math.Min(0.2, Tuning.Push * mu);
        var range = maxDamper - minDamper;
        At.Damper = Clamp(All(memory.IsEmpty ? 0.5 : memory[0]), minDamper + margin * range, maxDamper - margin * range);
        At.UnusedShare = All(Math.Clamp(memory.IsEmpty ? 0.5 : memory[1], margin, 1 - margin));
        At.MixPrice = All(memory.IsEmpty ? 0 : memory[2]);
        At.MinDamper = HardLimit.Centred(At.Damper - minDamper, barrier);
        At.MaxDamper = HardLimit.Centred(maxDamper - At.Damper, barrier);
        At.MinShare = HardLimit.Centred(At.UnusedShare, barrier);
        At.MaxShare = HardLimit.Centred(Lanes.One - At.UnusedShare, barrier);
        At.Capacity = SoftLimit.Centred(All(Math.Min(flowKgS - capacityKgS, -margin * capacityKgS)), capacityPenalty, barrier);
        At.Coil = SoftLimit.Centred(All(CoilKw), coilPenalty, barrier);
        At.Floor = SoftLimit.Centred(All(Math.Min(FloorShortKgS, -margin * capacityKgS)), floorPenalty, barrier);
    }

    public void Announce(Span<double> signals)
    {
        var airPrice = 2 * fanCost * flowKgS + At.Capacity.Multiplier[0];
        signals[Signal.FlowPrice] = airPrice + Damper * IntakePrice - MixPrice * SupplyCo2;
        signals[Signal.WarmthPrice] = (1 - Damper) * CoilPrice * Cp;
        signals[Signal.Co2Price] = (1 - Damper) * MixPrice;
        signals[Signal.SupplyCo2] = SupplyCo2;
        signals[Signal.UnusedShare] = UnusedShare;
    }

    private double IntakePrice => CoilPrice * Cp * outdoorWarmthK + latentCost - FloorPrice * (1 - UnusedShare);

    /// <summary>Rows by unknown, columns by signal.</summary>
    public void Differentiate(Span<double> slopes)
    {
        slopes.Clear();
        static int Of(int unknown, int signal) => unknown * Signal.Count + signal;
        slopes[Of(Unknown.AirPrice, Signal.FlowPrice)] = 1;
        slopes[Of(Unknown.CoilPrice, Signal.FlowPrice)] = Damper * Cp * outdoorWarmthK;
        slopes[Of(Unknown.CoilPrice, Signal.WarmthPrice)] = (1 - Damper) * Cp;
        slopes[Of(Unknown.MixPrice, Signal.FlowPrice)] = -SupplyCo2;
        slopes[Of(Unknown.MixPrice, Signal.Co2Price)] = 1 - Damper;
        slopes[Of(Unknown.Damper, Signal.FlowPrice)] = Tuning.GC * IntakePrice;
        slopes[Of(Unknown.Damper, Signal.WarmthPrice)] = Tuning.GC * -CoilPrice * Cp;
        slopes[Of(Unknown.Damper, Signal.Co2Price)] = Tuning.GC * -MixPrice;
        slopes[Of(Unknown.SupplyCo2, Signal.FlowPrice)] = Tuning.GC * -MixPrice;
        slopes[Of(Unknown.SupplyCo2, Signal.SupplyCo2)] = 1;
        if (!HasFloor) return;
        slopes[Of(Unknown.FloorPrice, Signal.FlowPrice)] = -Damper * (1 - UnusedShare);
        slopes[Of(Unknown.UnusedShare, Signal.FlowPrice)] = Tuning.GC * Damper * FloorPrice;
        slopes[Of(Unknown.UnusedShare, Signal.UnusedShare)] = 1;
    }

    public void AddOwnTerms(SaddleSystem system, ReadOnlySpan<int> row, double mu, double damping)
    {
        var barrier = Barrier(mu);
        int air = row[Unknown.AirPrice], coil = row[Unknown.CoilPrice], mix = row[Unknown.MixPrice];
        int damper = row[Unknown.Damper], supply = row[Unknown.SupplyCo2];
        var capacity = At.Capacity.Linearise(All(flowKgS - capacityKgS), capacityPenalty, barrier, All(0.1 * shape.SizeKgS), Barrier(1), Tuning.DA);
        AddPrice(system, air, flowKgS, (capacity.Force - At.Capacity.Multiplier)[0], capacity.Stiffness[0] + 2 * fanCost);
        var load = At.Coil.Linearise(All(CoilKw), coilPenalty, barrier, All(shape.SizeKgS), Barrier(1), Tuning.DA);
        AddPrice(system, coil, CoilKw, (load.Force - At.Coil.Multiplier)[0], load.Stiffness[0]);
        AddRange(system, damper, At.MinDamper.Linearise(At.Damper - minDamper, barrier), At.MaxDamper.Linearise(maxDamper - At.Damper, barrier));
        system[coil, damper] += Cp * (flowKgS * outdoorWarmthK - warmthKgSK);
        system[mix, damper] -= co2PpmKgS;
        system[mix, supply] -= flowKgS + leakKgS;
        system.Values[mix] += leakKgS * SupplyCo2;
        system.Values[supply] += leakKgS * MixPrice;

        system.Values[damper] -= (1 - Tuning.GC) * (IntakePrice * flowKgS - CoilPrice * Cp * warmthKgSK - MixPrice * co2PpmKgS);
        system.Values[supply] += (1 - Tuning.GC) * MixPrice * flowKgS;
        var cost = damping * shape.CostPerKgS * (flowKgS + leakKgS);
        var least = 1e-9 * (flowKgS + leakKgS) / shape.CostPerKgS;
        system.Damping[air] = least;
        system.Damping[coil] = least * 1e2;
        system.Damping[mix] = least * 1e5;
        system.Damping[damper] = Tuning.DamperDamping * cost + Tuning.BC * (Math.Abs(MixPrice * co2PpmKgS) / Math.Pow(Math.Max(Damper, 0.05), Tuning.BK) + (HasFloor ? FloorPrice * usedKgS / Math.Max(Damper, 0.05) / Math.Max(Damper, 0.05) : 0));
        system.Damping[supply] = Tuning.DamperDamping * cost / 1e6;
        if (!shape.HasFloor) return;

        int floor = row[Unknown.FloorPrice], share = row[Unknown.UnusedShare];
        system.Damping[floor] = least;
        system.Damping[share] = Tuning.DamperDamping * cost;
        if (!HasFloor) return;
        var spring = At.Floor.Linearise(All(FloorShortKgS), floorPenalty, barrier, All(0.1 * shape.SizeKgS), Barrier(1), Tuning.DA);
        AddPrice(system, floor, FloorShortKgS - (1 - Damper) * usedKgS, (spring.Force - At.Floor.Multiplier)[0], spring.Stiffness[0]);
        AddRange(system, share, At.MinShare.Linearise(At.UnusedShare, barrier), At.MaxShare.Linearise(Lanes.One - At.UnusedShare, barrier));
        system[floor, damper] -= usedKgS + (1 - UnusedShare) * flowKgS;
        system[floor, share] += Damper * flowKgS;
        system[damper, share] += Tuning.GC * FloorPrice * flowKgS;
        system.Values[share] -= (1 - Tuning.GC) * Damper * FloorPrice * flowKgS;
        system.Values[damper] += FloorPrice * usedKgS;
    }

    public void Direct(ReadOnlySpan<double> change, double mu, ref Boundary boundary)
    {
        var barrier = Barrier(mu);
        var damper = All(change[Unknown.Damper]);
        Direction.Damper = damper;
        Direction.MixPrice = All(change[Unknown.MixPrice]);
        Direction.MinDamper = At.MinDamper.Direction(At.Damper - minDamper, damper, barrier, ref boundary);
        Direction.MaxDamper = At.MaxDamper.Direction(maxDamper - At.Damper, -damper, barrier, ref boundary);
        var capacity = At.Capacity.Linearise(All(flowKgS - capacityKgS), capacityPenalty, barrier, All(0.1 * shape.SizeKgS), Barrier(1), Tuning.DA);
        var moreKgS = (change[Unknown.AirPrice] - (capacity.Force - At.Capacity.Multiplier)[0]) / (capacity.Stiffness[0] + 2 * fanCost);
        Direction.Capacity = At.Capacity.Direction(capacity.After(All(moreKgS)), capacityPenalty, barrier, ref boundary);
        Direction.Coil = At.Coil.Direction(At.Coil.Multiplier + All(change[Unknown.CoilPrice]), coilPenalty, barrier, ref boundary);
        if (!HasFloor) return;
        var share = All(change[Unknown.UnusedShare]);
        Direction.UnusedShare = share;
        Direction.MinShare = At.MinShare.Direction(At.UnusedShare, share, barrier, ref boundary);
        Direction.MaxShare = At.MaxShare.Direction(Lanes.One - At.UnusedShare, -share, barrier, ref boundary);
        Direction.Floor = At.Floor.Direction(At.Floor.Multiplier + All(change[Unknown.FloorPrice]), floorPenalty, barrier, ref boundary);
    }

    public void Move(in StepLength length) => At.Move(Direction, length);

    public void Pass(Wire wire)
    {
        wire.Pass(ref flowKgS);
        wire.Pass(ref warmthKgSK);
        wire.Pass(ref co2PpmKgS);
        wire.PassLane<AhuIterate>(state, 0);
    }

    public override string ToString() => $"{flowKgS:F3}/{Damper:F2}" + (HasFloor ? $"/{UnusedShare:F2}" : "");

    private Lanes Barrier(double mu) => All(mu * shape.CostPerKgS * shape.SizeKgS * Tuning.AhuWeight);

    private static void AddPrice(SaddleSystem system, int row, double amount, double shift, double stiffness)
    {
        system[row, row] -= 1 / stiffness;
        system.Values[row] += amount - shift / stiffness;
    }

    private static void AddRange(SaddleSystem system, int row, Spring low, Spring high)
    {
        system[row, row] += (low.Stiffness + high.Stiffness)[0];
        system.Values[row] += (low.Force - high.Force)[0];
    }
}
