using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Decomposition;

/// <summary>What a zone pays during one step.</summary>
/// <param name="PerRemoved">For each unit of X = m (T − T_supply).</param>
/// <param name="ProximalWeight">For moving its flow, as ½ weight × (m − m_old)².</param>
internal readonly record struct ZonePrices(double PerKgS, double PerRemoved, double PerReheatKw, double ProximalWeight);

/// <summary>The terms on which zones choose their flows and reheat.</summary>
internal interface IThermalTerms
{
    ZoneStep Limits(int step, int zone);

    ZonePrices Prices(int step, int zone);
}

/// <summary>A zone's part of (P_U): the cheapest flows and reheat that hold its band, at the coordinator's prices.</summary>
internal sealed class ThermalZone(Problem problem, ThermalIterates iterates, IThermalTerms terms, ZoneQp qp)
{
    /// <summary>
    /// The most that a zone offers its neighbours for heat, as a multiple of the price of energy: enough for them to help one
    /// whose box is too small. Its whole penalty, passed on a slot late, would set them all swinging.
    /// </summary>
    private const double MostHeatPrice = 20;

    private readonly int[] balanceRows = new int[problem.Horizon];
    private readonly (Affine Flow, Affine Reheat, Affine Mean)[] choices = new (Affine, Affine, Affine)[problem.Horizon];

    /// <summary>A zone whose programme does not converge keeps its last choice.</summary>
    public void Solve(int zone)
    {
        qp.Clear();
        for (var step = 0; step < problem.Horizon; step++)
            AddStep(zone, step);

        iterates.Move[zone] = 0;
        if (qp.TrySolve())
            Accept(zone);
    }

    private void AddStep(int zone, int step)
    {
        var (limits, prices) = (terms.Limits(step, zone), terms.Prices(step, zone));
        double lastKgS = iterates.FlowKgS[zone, step], lastC = iterates.MeanTempC[zone, step];
        var balance = ZoneBalance.Heat(problem, step, zone, iterates.WallInflowKw[zone, step]);
        var theta = balance.EndWeight(lastKgS);
        var sizeKgS = Scales.SizeKgS(problem, zone);

        var flow = new Affine(Flow: sizeKgS, Constant: lastKgS);
        var reheat = new Affine(Other: limits.MaxReheatKw);
        Affine start = ZoneQp.Start(step, problem.Start.TempC[zone], 1), end = ZoneQp.End(problem.Start.TempC[zone], 1);
        var mean = theta * end + (1 - theta) * start;

        // X = m (T − T_supply), by its tangent plane at the last round's choice.
        var removed = (lastC - balance.Supply) * flow + lastKgS * (mean - lastC);
        balanceRows[step] = qp.Equal(step, balance.Residual(start, end, mean, removed), 1 / Air.SpecificHeatKjPerKgK * reheat);
        AddLimits(step, limits, flow, reheat, end);

        qp.AddCost(step, prices.PerKgS * flow + prices.PerRemoved * removed + prices.PerReheatKw * reheat);
        qp.AddCost(step, iterates.WallPrice[zone, step] * mean);

        // The tangent plane leaves out Δm ΔT. A weight in both keeps the step where that term is small.
        var crossPrice = (Math.Abs(prices.PerRemoved) + Air.SpecificHeatKjPerKgK * problem.CostPerKw(step) / 2) / 2;
        qp.AddSquare(step, prices.ProximalWeight, flow - lastKgS);
        qp.AddSquare(step, crossPrice * crossPrice / prices.ProximalWeight, mean - lastC);
        choices[step] = (flow, reheat, mean);
    }

    /// <summary>Equations (9) and (7), the second as a soft bound.</summary>
    private void AddLimits(int step, in ZoneStep limits, Affine flow, Affine reheat, Affine end)
    {
        qp.Between(step, limits.MinFlowKgS, flow, limits.MaxFlowKgS);
        if (limits.MaxReheatKw > 0)
        {
            qp.Between(step, 0, reheat, limits.MaxReheatKw);
            qp.AtMost(step, reheat, limits.ReheatKwPerKgS * flow);
        }

        var perKelvin = Penalties.PerKelvinHour * problem.Building.StepHours;
        qp.AtMost(step, limits.MinTempC, end, perKelvin);
        qp.AtMost(step, end, limits.MaxTempC, perKelvin);
    }

    private void Accept(int zone)
    {
        for (var step = 0; step < problem.Horizon; step++)
        {
            var (flow, reheat, mean) = choices[step];
            double flowKgS = Math.Max(0, qp.ValueOf(step, flow)), meanC = qp.ValueOf(step, mean);
            var move = Math.Max(
                Math.Abs(flowKgS - iterates.FlowKgS[zone, step]) / Scales.SizeKgS(problem, zone),
                Math.Abs(meanC - iterates.MeanTempC[zone, step]) / Scales.LiftK);

            iterates.Move[zone] = Math.Max(iterates.Move[zone], move);
            iterates.FlowKgS[zone, step] = flowKgS;
            iterates.ReheatKw[zone, step] = qp.ValueOf(step, reheat);
            iterates.MeanTempC[zone, step] = meanC;

            var heatPrice = -qp.Solution.Multipliers[balanceRows[step]] / Air.SpecificHeatKjPerKgK;
            var mostPrice = MostHeatPrice * problem.CostPerKw(step);
            iterates.HeatPrice[zone, step] = Math.Clamp(heatPrice, -mostPrice, mostPrice);
        }
    }
}
