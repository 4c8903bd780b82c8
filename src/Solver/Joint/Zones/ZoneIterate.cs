using System.Runtime.CompilerServices;
using HvacCloud.Solver.Joint.Kernel;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>The variables of a block's zones in one step, or a Newton step in them.</summary>
internal struct ZoneIterate
{
    public Lanes FlowKgS;
    public Lanes ReheatKw;

    /// <summary>The states at the step's end.</summary>
    public Pair End;

    /// <summary>The multipliers of the two balances: what one more unit of heat, or of CO2, in this step would cost.</summary>
    public Pair Costate;

    public RangeLimit Flow;
    public RangeLimit Reheat;
    public HardLimit Discharge;
    public SoftLimit TooCold;
    public SoftLimit TooWarm;
    public SoftLimit Stuffy;
    public SoftLimit Ventilation;

    [MethodImpl(Jit.Hot)]
    public void Move(in ZoneIterate direction, in StepLength length)
    {
        FlowKgS += length.Primal * direction.FlowKgS;
        ReheatKw += length.Primal * direction.ReheatKw;
        End += length.Primal * direction.End;
        Costate += length.Dual * direction.Costate;
        Flow.Move(direction.Flow, length);
        Reheat.Move(direction.Reheat, length);
        Discharge.Move(direction.Discharge, length);
        TooCold.Move(direction.TooCold, length);
        TooWarm.Move(direction.TooWarm, length);
        Stuffy.Move(direction.Stuffy, length);
        Ventilation.Move(direction.Ventilation, length);
    }
}

/// <summary>What crosses a zone's walls in one step. The neighbours' side is that of the iteration before.</summary>
internal struct WallTerms
{
    // What the neighbours need of the zone, kept together so that they read little memory.
    public Lanes MeanTempC;
    public Lanes HeatCostate;

    /// <summary>Σ T_j / R_ij.</summary>
    public Lanes InflowKw;

    /// <summary>What a kelvin more in this zone costs its neighbours.</summary>
    public Lanes CostPerK;
}

/// <summary>How a zone's last move went.</summary>
internal struct ZoneProgress
{
    public StepLength Taken;

    /// <summary>
    /// The largest change that the whole Newton step asked of the box, as a share of its size, or the largest error that the move
    /// left in a balance, as a share of that state's typical change.
    /// </summary>
    public Lanes Asked;
}
