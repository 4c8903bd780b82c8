using System.Runtime.CompilerServices;
using HvacCloud.Solver.Joint.Kernel;
using HvacCloud.Solver.Model;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>A right-hand side of one step's Newton system: slopes of the cost, and a drift of the end state.</summary>
internal struct Forcing
{
    public Lanes Flow;
    public Lanes Reheat;
    public Pair Start;
    public Pair End;
    public Pair Drift;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Lanes amount, in Forcing other)
    {
        Flow += amount * other.Flow;
        Reheat += amount * other.Reheat;
        Start += amount * other.Start;
        End += amount * other.End;
        Drift += amount * other.Drift;
    }
}

/// <summary>One <typeparamref name="T"/> for each <see cref="Signal"/>.</summary>
[InlineArray(Signal.Count)]
internal struct BySignal<T>
{
    private T first;
}

/// <summary>
/// One step of a zone's problem around its iterate: linear dynamics, Δend = Carry Δstart + ByFlow Δm + ByReheat Δq + drift, and
/// a convex quadratic cost.
/// </summary>
internal struct StepModel
{
    public Pair Carry;
    public Pair ByFlow;
    public Pair ByReheat;

    /// <summary>How far a unit of heat or CO2 moves the end state.</summary>
    public Pair Yield;

    // The cost's second derivatives.
    public Lanes FlowFlow;
    public Lanes FlowReheat;
    public Lanes ReheatReheat;
    public Pair EndEnd;

    /// <summary>The right-hand side while the signals stay as they are.</summary>
    public Forcing Forcing;

    /// <summary>What a unit change of each signal adds to it.</summary>
    public BySignal<Forcing> Ports;

    /// <summary>The answer to each signal while the zone stays as it is.</summary>
    public BySignal<Lanes> Answers;

    public Spring TooCold;
    public Spring TooWarm;
    public Spring Stuffy;
    public Spring Ventilation;

    [MethodImpl(Jit.Hot)]
    public void Linearise(ZoneBlock block, int step, ReadOnlySpan<double> signals, Lanes barrier)
    {
        ref readonly var at = ref block.Iterates[step];
        var endWeight = block.EndWeight(at.FlowKgS);
        var mean = block.StartOf(step) + endWeight * (at.End - block.StartOf(step));
        LineariseBalances(block, step, All(signals[Signal.SupplyCo2]), endWeight, mean);
        LinearisePurchases(block, step, signals, endWeight, mean);
        FlowFlow = ProductCurvature(block.Constants, at, signals, mean.Co2 - block.Data[step].OutdoorCo2Ppm);
        AddEquipmentLimits(block.Constants, block.Data[step], at, barrier);
        AddComfortLimits(block.Constants, block.Data[step], at, barrier);
        if (block.Shape.HasFloor)
            AddVentilationFloor(block.Constants, block.Data[step], at, All(signals[Signal.UnusedShare]), barrier);
    }

    [MethodImpl(Jit.Hot)]
    private void LineariseBalances(ZoneBlock block, int step, Lanes supplyCo2, in Pair endWeight, in Pair mean)
    {
        ref readonly var at = ref block.Iterates[step];
        ref readonly var data = ref block.Data[step];
        Pair inertia = block.Constants.Inertia, loss = block.Loss(at.FlowKgS);
        var supplyPpm = data.OutdoorCo2Ppm + supplyCo2;
        var inflow = data.Source + new Pair(at.ReheatKw + block.Walls[step].InflowKw, at.FlowKgS * supplyPpm);
        var resistance = inertia + endWeight * loss;

        Yield = new Pair(Lanes.One / resistance.Temp, Lanes.One / resistance.Co2);
        Carry = Yield * (resistance - loss);
        ByFlow = Yield * new Pair(-Air.SpecificHeatKjPerKgK * mean.Temp, supplyPpm - mean.Co2);
        ByReheat = new Pair(Yield.Temp, Lanes.Zero);
        Forcing.Drift = Yield * (inflow - loss * mean - inertia * (at.End - block.StartOf(step)));
        Ports[Signal.SupplyCo2].Drift.Co2 = Yield.Co2 * at.FlowKgS;
    }

    /// <summary>
    /// What the zone pays: its AHU for air and for what that air carries back, its neighbours for warmth, and reheat.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void LinearisePurchases(ZoneBlock block, int step, ReadOnlySpan<double> signals, in Pair endWeight, in Pair mean)
    {
        var flowKgS = block.Iterates[step].FlowKgS;
        var prices = new Pair(All(signals[Signal.WarmthPrice]), All(signals[Signal.Co2Price]));
        var carried = new Pair(mean.Temp, mean.Co2 - block.Data[step].OutdoorCo2Ppm);
        var meanSlope = flowKgS * prices + new Pair(block.Walls[step].CostPerK, Lanes.Zero);

        Forcing.Flow = All(signals[Signal.FlowPrice]) + prices.Dot(carried);
        Forcing.Reheat = block.Data[step].ReheatCostPerKw;
        Forcing.End = endWeight * meanSlope;
        Forcing.Start = meanSlope - Forcing.End;

        Ports[Signal.FlowPrice].Flow = Lanes.One;
        Ports[Signal.WarmthPrice].Flow = carried.Temp;
        Ports[Signal.WarmthPrice].End.Temp = flowKgS * endWeight.Temp;
        Ports[Signal.WarmthPrice].Start.Temp = flowKgS - flowKgS * endWeight.Temp;
        Ports[Signal.Co2Price].Flow = carried.Co2;
        Ports[Signal.Co2Price].End.Co2 = flowKgS * endWeight.Co2;
        Ports[Signal.Co2Price].Start.Co2 = flowKgS - flowKgS * endWeight.Co2;
        Answers[Signal.FlowPrice] = flowKgS;
        Answers[Signal.WarmthPrice] = flowKgS * carried.Temp;
        Answers[Signal.Co2Price] = flowKgS * carried.Co2;
    }

    /// <summary>
    /// The true second derivatives, of flow × state and flow × supply air, are saddles. With multipliers as large as the
    /// penalties they send Newton steps anywhere, so the flow gets a positive curvature of their size instead.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private readonly Lanes ProductCurvature(in ZoneConstants zone, in ZoneIterate at, ReadOnlySpan<double> signals, Lanes co2Ppm)
    {
        var byState = Abs((All(signals[Signal.WarmthPrice]) - Air.SpecificHeatKjPerKgK * at.Costate.Temp) * ByFlow.Temp)
            + Abs((All(signals[Signal.Co2Price]) - at.Costate.Co2) * ByFlow.Co2);
        var dilutionPpm = Abs(co2Ppm - All(signals[Signal.SupplyCo2])) + All(Typical.Co2ChangePpm / 2);
        var freshness = Abs(at.Costate.Co2) * dilutionPpm + signals[Signal.UnusedShare] * at.Ventilation.Multiplier;
        return Tuning.StateCurvature * byState
            + Tuning.SupplyCurvature * freshness / (at.FlowKgS + Typical.Trickle * zone.SizeKgS);
    }

    [MethodImpl(Jit.Hot)]
    private void AddEquipmentLimits(in ZoneConstants zone, in StepData data, in ZoneIterate at, Lanes barrier)
    {
        var flow = at.Flow.Linearise(at.FlowKgS, data.MinFlowKgS, data.MaxFlowKgS, barrier);
        var reheat = at.Reheat.Linearise(at.ReheatKw, Lanes.Zero, data.MaxReheatKw, barrier);
        var discharge = at.Discharge.Linearise(zone.DischargeLimitKw(at.FlowKgS) - at.ReheatKw, barrier);

        Forcing.Flow += flow.Force - zone.ReheatKwPerKgS * discharge.Force;
        Forcing.Reheat += reheat.Force + discharge.Force;
        FlowReheat = -zone.ReheatKwPerKgS * discharge.Stiffness;
        FlowFlow += flow.Stiffness - zone.ReheatKwPerKgS * FlowReheat;
        ReheatReheat = reheat.Stiffness + discharge.Stiffness;
    }

    [MethodImpl(Jit.Hot)]
    private void AddComfortLimits(in ZoneConstants zone, in StepData data, in ZoneIterate at, Lanes barrier)
    {
        TooCold = at.TooCold.Linearise(data.MinTempK - at.End.Temp, zone.TempPenalty, barrier);
        TooWarm = at.TooWarm.Linearise(at.End.Temp - data.MaxTempK, zone.TempPenalty, barrier);
        Stuffy = at.Stuffy.Linearise(at.End.Co2 - zone.MaxCo2Ppm, zone.Co2Penalty, barrier);
        Forcing.End += new Pair(TooWarm.Force - TooCold.Force, Stuffy.Force);
        EndEnd = new Pair(TooWarm.Stiffness + TooCold.Stiffness, Stuffy.Stiffness);
    }

    /// <summary>u m ≥ V.</summary>
    [MethodImpl(Jit.Hot)]
    private void AddVentilationFloor(in ZoneConstants zone, in StepData data, in ZoneIterate at, Lanes unusedShare, Lanes barrier)
    {
        var shortKgS = data.OutdoorAirNeededKgS - unusedShare * at.FlowKgS;
        Ventilation = at.Ventilation.Linearise(shortKgS, zone.VentilationPenalty, barrier);
        Forcing.Flow -= unusedShare * Ventilation.Force;
        FlowFlow += unusedShare * unusedShare * Ventilation.Stiffness;
        Ports[Signal.UnusedShare].Flow = unusedShare * at.FlowKgS * Ventilation.Stiffness;
        Answers[Signal.UnusedShare] = -at.FlowKgS * Ventilation.Force;
    }
}
