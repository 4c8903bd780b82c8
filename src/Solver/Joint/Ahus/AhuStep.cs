using System.Runtime.InteropServices;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernel;
using HvacCloud.Solver.Model;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Ahus;

/// <summary>
/// One AHU in one step: its iterate, the four couplings of its zones there, and the signals that follow from them.
/// </summary>
internal sealed class AhuStep(AhuShape shape, AhuData data)
{
    /// <summary>How many numbers are remembered of each AHU and step.</summary>
    public const int MemoryWidth = 3;

    private const double Cp = Air.SpecificHeatKjPerKgK;

    private AhuIterate at;
    private AhuIterate direction;
    private Returns returns;

    public AhuData Data => data;

    public Returns Returns => returns;

    public double Damper => at.Damper[0];

    public double UnusedShare => at.UnusedShare[0];

    /// <summary>
    /// Above the outdoor air's. It is taken from the totals, since its Newton step is poor where flows are small.
    /// </summary>
    public double SupplyCo2 => (1 - Damper) * returns.Co2PpmKgS / (returns.FlowKgS + data.LeakKgS);

    /// <summary>M, which drives the fan and fills the AHU.</summary>
    public Coupling Supply => new(2 * data.FanCost * returns.FlowKgS + at.Capacity.Multiplier[0], new(1, 0, 0));

    /// <summary>The coil's load, c_p [f M (T_out − T_supply) + (1 − f) X].</summary>
    public Coupling Coil => new(
        at.Coil.Multiplier[0] - data.HeatingCostPerKw,
        new(Cp * Damper * OutdoorWarmthK, Cp * (1 - Damper), 0),
        ByDamper: Cp * (returns.FlowKgS * OutdoorWarmthK - returns.WarmthKgSK));

    /// <summary>The mixing of return air, (1 − f) Y − (M + leak) s = 0.</summary>
    public Coupling Mix => new(
        at.MixPrice[0],
        new(-SupplyCo2, 0, 1 - Damper),
        ByDamper: -returns.Co2PpmKgS,
        BySupplyCo2: -returns.FlowKgS - data.LeakKgS);

    /// <summary>The unused share that the zones count on, (1 − f) Σ V − (1 − u) f M ≤ 0.</summary>
    public Coupling Floor => !data.HasFloor ? default : new(
        at.Floor.Multiplier[0],
        new(-(1 - UnusedShare) * Damper, 0, 0),
        ByDamper: -data.OutdoorAirUsedKgS - (1 - UnusedShare) * returns.FlowKgS,
        ByUnusedShare: Damper * returns.FlowKgS);

    /// <summary>The cost of the fan and the coil.</summary>
    public double Cost => (data.FanCost * returns.FlowKgS + data.LatentCostPerKgS * Damper) * returns.FlowKgS
        + Math.Max(data.CoolingCostPerKw * CoilKw, -data.HeatingCostPerKw * CoilKw);

    /// <summary>The outdoor air that the whole Newton step would have moved, as a share of the AHU's size.</summary>
    public double Asked => Math.Abs(direction.Damper[0]) * returns.FlowKgS / shape.SizeKgS;

    private double OutdoorWarmthK => data.OutdoorTempC - data.Ahu.SupplyTempC;

    private double CoilKw => AhuBalance.CoilKw(data.Ahu, data.OutdoorTempC, Damper, returns.FlowKgS, returns.WarmthKgSK);

    private double FloorShortKgS => (1 - Damper) * data.OutdoorAirUsedKgS - (1 - UnusedShare) * Damper * returns.FlowKgS;

    public void Remember(Span<double> memory) => (memory[0], memory[1], memory[2]) = (Damper, UnusedShare, at.MixPrice[0]);

    /// <param name="memory">Empty at a cold start.</param>
    public void Start(Returns firstReturns, ReadOnlySpan<double> memory, double barrierShare)
    {
        var (damper, unusedShare, mixPrice) = memory.IsEmpty ? (0.5, 0.5, 0) : (memory[0], memory[1], memory[2]);
        var barrier = Barrier(barrierShare);
        var margin = Tuning.StartMarginAt(barrierShare);
        var insideKgS = -margin * data.CapacityKgS;

        returns = firstReturns;
        at.Damper = Inside(All(damper), data.MinDamper, data.MaxDamper, margin);
        at.UnusedShare = Inside(All(unusedShare), Lanes.Zero, Lanes.One, margin);
        at.MixPrice = All(mixPrice);
        at.DamperRange = RangeLimit.Centred(at.Damper, data.MinDamper, data.MaxDamper, barrier);
        at.ShareRange = RangeLimit.Centred(at.UnusedShare, Lanes.Zero, Lanes.One, barrier);
        at.Capacity =
            SoftLimit.Centred(All(Math.Min(returns.FlowKgS - data.CapacityKgS, insideKgS)), data.CapacityPenalty, barrier);
        at.Coil = SoftLimit.Centred(All(CoilKw), data.CoilPenalty, barrier);
        at.Floor = SoftLimit.Centred(All(Math.Min(FloorShortKgS, insideKgS)), data.FloorPenalty, barrier);
    }

    /// <summary>A zone's prices are the couplings' prices, times what the zone adds to each.</summary>
    public void Announce(Span<double> signals)
    {
        signals.Clear();
        foreach (var (price, by, _, _, _) in (ReadOnlySpan<Coupling>)[Supply, Coil, Mix, Floor])
        {
            signals[Signal.FlowPrice] += price * by.FlowKgS;
            signals[Signal.WarmthPrice] += price * by.WarmthKgSK;
            signals[Signal.Co2Price] += price * by.Co2PpmKgS;
        }

        signals[Signal.FlowPrice] += data.LatentCostPerKgS * Damper;
        signals[Signal.SupplyCo2] = SupplyCo2;
        signals[Signal.UnusedShare] = UnusedShare;
    }

    /// <summary>How each coupling's price changes with its quantity, and how each range pushes on its decision.</summary>
    public AhuSprings Linearise(double barrierShare)
    {
        var barrier = Barrier(barrierShare);
        var capacity = at.Capacity.Linearise(All(returns.FlowKgS - data.CapacityKgS), data.CapacityPenalty, barrier);
        var coil = at.Coil.Linearise(All(CoilKw), data.CoilPenalty, barrier);
        var floor = at.Floor.Linearise(All(FloorShortKgS), data.FloorPenalty, barrier);
        return new AhuSprings(
            Supply: new(capacity.Force - at.Capacity.Multiplier, capacity.Stiffness + All(2 * data.FanCost)),
            Capacity: capacity,
            Coil: coil with { Force = coil.Force - at.Coil.Multiplier },
            Floor: floor with { Force = floor.Force - at.Floor.Multiplier },
            Damper: at.DamperRange.Linearise(at.Damper, data.MinDamper, data.MaxDamper, barrier),
            UnusedShare: at.ShareRange.Linearise(at.UnusedShare, Lanes.Zero, Lanes.One, barrier));
    }

    /// <summary>Completes the Newton step from the change in each <see cref="Unknown"/>.</summary>
    public void Direct(ReadOnlySpan<double> change, double barrierShare, ref Boundary boundary)
    {
        var barrier = Barrier(barrierShare);
        var springs = Linearise(barrierShare);
        var moreKgS = (All(change[Unknown.AirPrice]) - springs.Supply.Force) / springs.Supply.Stiffness;
        direction.Damper = All(change[Unknown.Damper]);
        direction.MixPrice = All(change[Unknown.MixPrice]);
        direction.DamperRange =
            at.DamperRange.Direction(at.Damper, data.MinDamper, data.MaxDamper, direction.Damper, barrier, ref boundary);
        direction.Capacity = at.Capacity.Direction(springs.Capacity.After(moreKgS), data.CapacityPenalty, barrier, ref boundary);
        direction.Coil =
            at.Coil.Direction(at.Coil.Multiplier + All(change[Unknown.CoilPrice]), data.CoilPenalty, barrier, ref boundary);
        if (!data.HasFloor)
            return;

        direction.UnusedShare = All(change[Unknown.UnusedShare]);
        direction.ShareRange =
            at.ShareRange.Direction(at.UnusedShare, Lanes.Zero, Lanes.One, direction.UnusedShare, barrier, ref boundary);
        direction.Floor =
            at.Floor.Direction(at.Floor.Multiplier + All(change[Unknown.FloorPrice]), data.FloorPenalty, barrier, ref boundary);
    }

    public void Move(in StepLength length, Returns newReturns)
    {
        at.Move(direction, length);
        returns = newReturns;
    }

    public void Pass(Wire wire)
    {
        wire.Pass(MemoryMarshal.Cast<Returns, double>(new Span<Returns>(ref returns)));
        wire.PassLane(new Span<AhuIterate>(ref at), 0);
        wire.PassLane(new Span<AhuIterate>(ref direction), 0);
    }

    /// <summary>
    /// An AHU's barrier weighs as much as all its zones', so the central path does not change with their number.
    /// </summary>
    private Lanes Barrier(double share) => All(share * shape.CostScale);
}

/// <summary>
/// An AHU's limits in one step. For the three couplings, the force is the change of price while the quantity stays.
/// </summary>
internal readonly record struct AhuSprings(
    Spring Supply, Spring Capacity, Spring Coil, Spring Floor, Spring Damper, Spring UnusedShare);
