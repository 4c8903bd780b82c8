using HvacCloud.Solver.Model;
using HvacCloud.Solver.Tldm.Zones;

namespace HvacCloud.Solver.Tldm.Lower;

/// <summary>A zone's part of (P'_L), step 3 of Algorithm 1: the least extra flow that holds its CO2.</summary>
internal sealed class Co2Zone(Problem problem, LowerLevel level, ZoneQp qp)
{
    private const double UnitPpm = 100;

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
        var reach = new Interval(problem.Start.Co2Ppm[zone], problem.Start.Co2Ppm[zone]);
        for (var step = 0; step < problem.Horizon; step++)
        {
            reach = AddConstraints(zone, step, reach);
            var flow = Flow(zone, step);
            qp.AddSquare(step, weight, flow - level.LeastKgS[zone, step]);
            qp.AddCost(step, level.Sharing.Price(ahu, step) * flow);
            qp.AddSquare(step, level.Sharing.Stiffness(zone, step), flow - level.FlowKgS[zone, step]);
        }

        return qp.TrySolve();
    }

    /// <param name="reach">All that the CO2 can be at the step's start.</param>
    /// <returns>The same for its end.</returns>
    private Interval AddConstraints(int zone, int step, Interval reach)
    {
        var (balance, flows) = (BalanceOf(zone, step), level.FlowRange(zone, step));
        double theta = balance.EndWeight(level.FlowKgS[zone, step]), measuredPpm = problem.Start.Co2Ppm[zone];
        var sizeKgS = Scales.SizeKgS(problem, zone);
        var (means, ends) = Reach(balance, theta, reach, flows);

        Affine start = ZoneQp.Start(step, measuredPpm, UnitPpm), end = ZoneQp.End(measuredPpm, UnitPpm);
        Affine flow = Flow(zone, step), mean = theta * end + (1 - theta) * start;
        var product = new Affine(Other: sizeKgS * UnitPpm, Constant: flows.Low * measuredPpm);

        // Equations (14a), (11) and (8), with Z = m C.
        qp.Equal(step, balance.Residual(start, end, mean, product - balance.Supply * flow), 0);
        qp.Between(step, flows.Low, flow, flows.High);
        qp.AtMost(step, end, problem.At(step, zone).MaxCo2Ppm, Penalties.PerPpmHour * problem.Building.StepHours);

        if (flows.Width / sizeKgS * means.Width / UnitPpm < ThinBox)
        {
            // Equation (13a), and any other step at which one factor is known.
            qp.Equal(step, product, Plane(flows.Low, means.High));
            return ends;
        }

        // Equations (13b) to (13e).
        qp.AtMost(step, Plane(flows.Low, means.Low), product);
        qp.AtMost(step, Plane(flows.High, means.High), product);
        qp.AtMost(step, product, Plane(flows.Low, means.High));
        qp.AtMost(step, product, Plane(flows.High, means.Low));
        return ends;

        Affine Plane(double flowKgS, double ppm) => flowKgS * mean + ppm * flow - flowKgS * ppm;
    }

    /// <summary>The step's mean and end are monotone in the start and in the flow, so the corners bound them.</summary>
    private static (Interval Means, Interval Ends) Reach(Balance balance, double theta, Interval starts, Interval flows)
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

    private Balance BalanceOf(int zone, int step) =>
        Balance.Co2(problem, step, zone, level.SupplyPpm[problem.Building.Zones[zone].Ahu, step]);
}
