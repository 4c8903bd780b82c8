using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm;

/// <summary>A zone's part of (P'_L), step 3 of Algorithm 1: the least extra flow that holds its CO2.</summary>
internal sealed class Co2Zone(Problem problem, LowerLevel level, ZoneQp qp)
{
    private const double UnitPpm = 100;

    /// <summary>The envelopes imply their box as a hard bound, and this keeps it clear of the soft one.</summary>
    private const double BoxMarginPpm = 2;

    private const double CapacityMarginShare = 0.1;

    /// <summary>In a box thinner than this, in units, the four envelopes are one plane.</summary>
    private const double ThinBox = 1e-5;

    public void Solve(int zone)
    {
        var holds = HoldsAtLeastFlow(zone);
        level.Move[zone] = 0;
        if (!holds && !TrySolveRelaxation(zone))
            return;

        var share = level.StepShare(problem.Building.Zones[zone].Ahu);
        for (var step = 0; step < problem.Horizon; step++)
        {
            var bestKgS = holds ? level.LeastKgS[zone, step] : qp.ValueOf(step, Flow(zone, step));
            var moveKgS = bestKgS - level.FlowKgS[zone, step];
            level.Move[zone] = Math.Max(level.Move[zone], Math.Abs(moveKgS) / Scales.SizeKgS(problem, zone));
            level.FlowKgS[zone, step] += share * moveKgS;
        }
    }

    private bool HoldsAtLeastFlow(int zone)
    {
        var ppm = problem.Start.Co2Ppm[zone];
        for (var step = 0; step < problem.Horizon; step++)
        {
            ppm = BalanceOf(zone, step).End(ppm, level.LeastKgS[zone, step]);
            if (ppm > problem.At(step, zone).MaxCo2Ppm)
                return false;
        }

        return true;
    }

    private bool TrySolveRelaxation(int zone)
    {
        qp.Clear();
        var ahu = problem.Building.Zones[zone].Ahu;
        var weight = Scales.AirPrice(problem, ahu) / Scales.SizeKgS(problem, zone);
        var forcedPpm = problem.Start.Co2Ppm[zone];
        var reach = new Interval(forcedPpm, forcedPpm);
        for (var step = 0; step < problem.Horizon; step++)
        {
            (reach, forcedPpm) = AddStep(zone, step, reach, forcedPpm);
            var flow = Flow(zone, step);
            qp.AddSquare(step, weight, flow - level.LeastKgS[zone, step]);
            qp.AddCost(step, level.Sharing.Price(ahu, step) * flow);
            qp.AddSquare(step, level.Sharing.ProximalWeight(zone, step), flow - level.FlowKgS[zone, step]);
        }

        return qp.TrySolve();
    }

    /// <summary>Adds a step's constraints, over a box that holds every state that the zone can be forced to reach.</summary>
    /// <param name="starts">The box's CO2 at the step's start.</param>
    /// <param name="forcedPpm">The CO2 then, on all the air that the zone can get: under a full AHU, its last share.</param>
    /// <returns>Those two at the step's end.</returns>
    private (Interval Ends, double ForcedPpm) AddStep(int zone, int step, Interval starts, double forcedPpm)
    {
        var (balance, flows) = (BalanceOf(zone, step), level.FlowRange(zone, step));
        var theta = balance.EndWeight(level.FlowKgS[zone, step]);
        var (means, ends) = Reach(balance, theta, starts, flows);
        forcedPpm += balance.Rise(forcedPpm, level.CapacityBinds ? level.FlowKgS[zone, step] : flows.High, theta);

        // The envelopes are only as tight as the top of their box. Under a full AHU, that leaves room to give some air up.
        var topPpm = Math.Max(forcedPpm, problem.At(step, zone).MaxCo2Ppm);
        var marginPpm = BoxMarginPpm + (level.CapacityBinds ? CapacityMarginShare * Math.Abs(topPpm - balance.Supply) : 0);
        ends = ends.CutAt(topPpm + marginPpm);
        means = means.CutAt(theta * ends.High + (1 - theta) * starts.High);

        AddRows(zone, step, theta, flows, means);
        return (ends, forcedPpm);
    }

    private void AddRows(int zone, int step, double theta, Interval flows, Interval means)
    {
        var balance = BalanceOf(zone, step);
        double measuredPpm = problem.Start.Co2Ppm[zone], sizeKgS = Scales.SizeKgS(problem, zone);
        Affine start = ZoneQp.Start(step, measuredPpm, UnitPpm), end = ZoneQp.End(measuredPpm, UnitPpm);
        Affine flow = Flow(zone, step), mean = theta * end + (1 - theta) * start;
        var product = new Affine(Other: sizeKgS * UnitPpm, Constant: flows.Low * measuredPpm);

        // Equations (14a), (12) and (8), with Z = m C.
        qp.Equal(step, balance.Residual(start, end, mean, product - balance.Supply * flow), 0);
        qp.Between(step, flows.Low, flow, flows.High);
        qp.AtMost(step, end, problem.At(step, zone).MaxCo2Ppm, Penalties.PerPpmHour * problem.Building.StepHours);

        if (flows.Width / sizeKgS * means.Width / UnitPpm < ThinBox)
        {
            // Equation (13a), and any other step at which one factor is known.
            qp.Equal(step, product, Plane(flows.Low, means.High));
            return;
        }

        // Equations (13b) to (13e).
        qp.AtMost(step, Plane(flows.Low, means.Low), product);
        qp.AtMost(step, Plane(flows.High, means.High), product);
        qp.AtMost(step, product, Plane(flows.Low, means.High));
        qp.AtMost(step, product, Plane(flows.High, means.Low));

        Affine Plane(double flowKgS, double ppm) => flowKgS * mean + ppm * flow - flowKgS * ppm;
    }

    /// <summary>The step's mean and end are monotone in the start and in the flow, so the corners bound them.</summary>
    private static (Interval Means, Interval Ends) Reach(ZoneBalance balance, double theta, Interval starts, Interval flows)
    {
        Interval means = Interval.Empty, ends = Interval.Empty;
        foreach (var start in (ReadOnlySpan<double>)[starts.Low, starts.High])
        {
            foreach (var flowKgS in (ReadOnlySpan<double>)[flows.Low, flows.High])
            {
                var rise = balance.Rise(start, flowKgS, theta);
                (means, ends) = (means.Including(start + theta * rise), ends.Including(start + rise));
            }
        }

        return (means, ends);
    }

    private Affine Flow(int zone, int step) => new(Flow: Scales.SizeKgS(problem, zone), Constant: level.LeastKgS[zone, step]);

    private ZoneBalance BalanceOf(int zone, int step) =>
        ZoneBalance.Co2(problem, step, zone, level.SupplyPpm[problem.Building.Zones[zone].Ahu, step]);
}

/// <summary>One side of a McCormick box.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Empty { get; } = new(double.PositiveInfinity, double.NegativeInfinity);

    public double Width => High - Low;

    public Interval CutAt(double high) => new(Low, Math.Min(High, high));

    public Interval Including(double value) => new(Math.Min(Low, value), Math.Max(High, value));
}
