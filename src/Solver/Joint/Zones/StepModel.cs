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
/// a quadratic cost.
/// </summary>
internal struct StepModel
{
    public Pair Carry;
    public Pair ByFlow;
    public Pair ByReheat;

    /// <summary>How far a unit of heat or CO2 moves the end state.</summary>
    public Pair Yield;

    // The cost's second derivatives. Those between flow and state are what makes the problem nonconvex.
    public Lanes FlowFlow;
    public Lanes FlowReheat;
    public Lanes ReheatReheat;
    public Pair FlowStart;
    public Pair FlowEnd;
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

    public void Linearise(ZoneBlock block, int step, ReadOnlySpan<double> signals, Lanes barrier)
    {
        ref readonly var at = ref block.Iterates[step];
        var endWeight = block.EndWeight(at.FlowKgS);
        var mean = block.StartOf(step) + endWeight * (at.End - block.StartOf(step));
        LineariseBalances(block, step, All(signals[Signal.SupplyCo2]), endWeight, mean);
        LinearisePurchases(block, step, signals, endWeight, mean);
        AddEquipmentLimits(block.Constants, block.Data[step], at, barrier);
        AddComfortLimits(block.Constants, block.Data[step], at, barrier);
        if (block.Shape.HasFloor)
            AddVentilationFloor(block.Constants, block.Data[step], at, All(signals[Signal.UnusedShare]), barrier);
    }

    private void LineariseBalances(ZoneBlock block, int step, Lanes supplyCo2, Pair endWeight, Pair mean)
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

        Ports[Signal.SupplyCo2].Flow = Tuning.GC * at.Costate.Co2;
        Ports[Signal.SupplyCo2].Drift.Co2 = Yield.Co2 * at.FlowKgS;
    }

    /// <summary>What the zone pays: its AHU for air and for what that air carries back, its neighbours for warmth, and reheat.</summary>
    private void LinearisePurchases(ZoneBlock block, int step, ReadOnlySpan<double> signals, Pair endWeight, Pair mean)
    {
        ref readonly var at = ref block.Iterates[step];
        var prices = new Pair(All(signals[Signal.WarmthPrice]), All(signals[Signal.Co2Price]));
        var carried = new Pair(mean.Temp, mean.Co2 - block.Data[step].OutdoorCo2Ppm);
        var meanSlope = at.FlowKgS * prices + new Pair(block.Walls[step].CostPerK, Lanes.Zero);
        var flowMean = prices - new Pair(Air.SpecificHeatKjPerKgK * at.Costate.Temp, at.Costate.Co2);

        Forcing.Flow = All(signals[Signal.FlowPrice]) + prices.Dot(carried);
        Forcing.Reheat = block.Data[step].ReheatCostPerKw;
        Forcing.End = endWeight * meanSlope;
        Forcing.Start = meanSlope - Forcing.End;
        FlowFlow = Tuning.B * (Abs(flowMean.Temp * ByFlow.Temp) + Abs(flowMean.Co2 * ByFlow.Co2))
          + Tuning.BM * (Abs(at.Costate.Co2) * (Abs(ByFlow.Co2 / Yield.Co2) + All(Tuning.BQ)) + at.Ventilation.Multiplier * signals[Signal.UnusedShare]) / (at.FlowKgS + Tuning.BF * block.Constants.SizeKgS);
        flowMean = All(Tuning.G) * flowMean;
        FlowEnd = endWeight * flowMean;
        FlowStart = flowMean - FlowEnd;

        Ports[Signal.FlowPrice].Flow = Lanes.One;
        Ports[Signal.WarmthPrice].Flow = carried.Temp;
        Ports[Signal.WarmthPrice].End.Temp = at.FlowKgS * endWeight.Temp;
        Ports[Signal.WarmthPrice].Start.Temp = at.FlowKgS - at.FlowKgS * endWeight.Temp;
        Ports[Signal.Co2Price].Flow = carried.Co2;
        Ports[Signal.Co2Price].End.Co2 = at.FlowKgS * endWeight.Co2;
        Ports[Signal.Co2Price].Start.Co2 = at.FlowKgS - at.FlowKgS * endWeight.Co2;
        Answers[Signal.FlowPrice] = at.FlowKgS;
        Answers[Signal.WarmthPrice] = at.FlowKgS * carried.Temp;
        Answers[Signal.Co2Price] = at.FlowKgS * carried.Co2;
    }

    private void AddEquipmentLimits(in ZoneConstants zone, in StepData data, in ZoneIterate at, Lanes barrier)
    {
        var minFlow = at.MinFlow.Linearise(at.FlowKgS - data.MinFlowKgS, barrier);
        var maxFlow = at.MaxFlow.Linearise(data.MaxFlowKgS - at.FlowKgS, barrier);
        var minReheat = at.MinReheat.Linearise(at.ReheatKw, barrier);
        var maxReheat = at.MaxReheat.Linearise(data.MaxReheatKw - at.ReheatKw, barrier);
        var discharge = at.Discharge.Linearise(at.DischargeSlackKw(zone), barrier);

        Forcing.Flow += maxFlow.Force - minFlow.Force - zone.ReheatKwPerKgS * discharge.Force;
        Forcing.Reheat += maxReheat.Force - minReheat.Force + discharge.Force;
        FlowReheat = -zone.ReheatKwPerKgS * discharge.Stiffness;
        FlowFlow += minFlow.Stiffness + maxFlow.Stiffness - zone.ReheatKwPerKgS * FlowReheat;
        ReheatReheat = minReheat.Stiffness + maxReheat.Stiffness + discharge.Stiffness;
    }

    private void AddComfortLimits(in ZoneConstants zone, in StepData data, in ZoneIterate at, Lanes barrier)
    {
        TooCold = at.TooCold.Linearise(data.MinTempK - at.End.Temp, zone.Penalty.Temp, barrier, All(1), zone.CostScale, Tuning.DT);
        TooWarm = at.TooWarm.Linearise(at.End.Temp - data.MaxTempK, zone.Penalty.Temp, barrier, All(1), zone.CostScale, Tuning.DT);
        Stuffy = at.Stuffy.Linearise(at.End.Co2 - zone.MaxCo2Ppm, zone.Penalty.Co2, barrier, All(100), zone.CostScale, Tuning.DC);
        Forcing.End += new Pair(TooWarm.Force - TooCold.Force, Stuffy.Force);
        EndEnd = new Pair(TooWarm.Stiffness + TooCold.Stiffness, Stuffy.Stiffness);
    }

    /// <summary>u m ≥ V.</summary>
    private void AddVentilationFloor(in ZoneConstants zone, in StepData data, in ZoneIterate at, Lanes unusedShare, Lanes barrier)
    {
        Ventilation = at.Ventilation.Linearise(data.OutdoorAirNeededKgS - unusedShare * at.FlowKgS, zone.VentilationPenalty, barrier, 0.1 * zone.SizeKgS, zone.CostScale, Tuning.DC);
        Forcing.Flow -= unusedShare * Ventilation.Force;
        FlowFlow += unusedShare * unusedShare * Ventilation.Stiffness;
        Ports[Signal.UnusedShare].Flow = unusedShare * at.FlowKgS * Ventilation.Stiffness - Tuning.GC * at.Ventilation.Multiplier;
        Answers[Signal.UnusedShare] = -at.FlowKgS * Ventilation.Force;
    }
}
