using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Token;

/// <summary>
/// Buys the zones' cooling at least cost: never later than they asked, earlier where price, fan power or capacity favours it,
/// and never so early that they leave their bands. It sees an AHU's zones as one room, in which cooling can be stored.
/// </summary>
internal sealed class TokenScheduler
{
    /// <summary>What the scheduler pays for air that the AHU does not have, as a multiple of the usual price.</summary>
    private const double OverCapacity = 100;

    private const double NegligibleK = 1e-3;

    private readonly Problem problem;
    private readonly CheckedPlan requested;
    private readonly ThermalIterates zones;
    private readonly Grid coldestC;

    public TokenScheduler(Problem problem, ThermalIterates zones)
    {
        (this.problem, this.zones) = (problem, zones);

        // The requests are rolled out as they stand, even where together they are more than an AHU has.
        Ahu[] unlimited = [.. problem.Building.Ahus.Select(ahu => ahu with { MaxFlowKgS = double.MaxValue })];
        requested = new CheckedPlan(
            new Problem(problem.Building with { Ahus = unlimited }, problem.Start, problem.Steps),
            Grid.ToControls(problem, zones.FlowKgS, zones.ReheatKw, Grid.LeastDampers(problem)));
        coldestC = ThermalIterates.Coldest(requested);
    }

    /// <summary>Shares the cooling that is bought ahead among the zones, by the room that each has for it.</summary>
    public void LowerCeilings(Grid ceilingC)
    {
        var qp = new ZoneQp(problem.Horizon);
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            int[] fed = [.. problem.Topology.ZonesOf(ahu)];
            if (fed.Length == 0 || !TrySchedule(qp, ahu, fed))
                continue;

            for (var step = 0; step < problem.Horizon; step++)
            {
                var storedK = -qp.ValueOf(step, ZoneQp.End(0, 1));
                if (storedK < NegligibleK)
                    continue;

                var share = storedK / MeanMarginK(step, fed);
                foreach (var zone in fed)
                {
                    var loweredC = requested.Outcomes[step].End.TempC[zone] - share * MarginK(step, zone);
                    ceilingC[zone, step] = Math.Min(ceilingC[zone, step], loweredC);
                }
            }
        }
    }

    /// <summary>
    /// The state is the room's distance from the temperature that the zones asked for, which is never positive.
    /// </summary>
    private bool TrySchedule(ZoneQp qp, int index, int[] fed)
    {
        var ahu = problem.Building.Ahus[index];
        var room = new ZoneBalance(
            problem.Building.Dynamics,
            fed.Sum(zone => ZoneBalance.Heat(problem, 0, zone, addedKw: 0).InertiaKgS),
            fed.Sum(zone => 1 / problem.Building.Zones[zone].EnvelopeResistanceKPerKw) / Air.SpecificHeatKjPerKgK,
            Source: 0,
            Supply: 0);

        qp.Clear();
        for (var step = 0; step < problem.Horizon; step++)
        {
            double requestedKgS = zones.TotalKgS(index, step), liftK = zones.ReturnLiftK(index, step);
            var theta = room.EndWeight(requestedKgS);
            Affine start = ZoneQp.Start(step, 0, 1), end = ZoneQp.End(0, 1), mean = theta * end + (1 - theta) * start;
            var extra = new Affine(Flow: Scales.AhuSizeKgS(problem, index));
            Affine flow = requestedKgS + extra, extraRemoved = liftK * extra + requestedKgS * mean;

            qp.Equal(step, room.Residual(start, end, mean, extraRemoved), 0);
            qp.Between(step, -MeanMarginK(step, fed), end, 0);
            qp.Between(step, problem.LeastFlowKgS(step, index), flow, fed.Sum(zone => problem.At(step, zone).MaxFlowKgS));
            qp.AtMost(step, flow, ahu.MaxFlowKgS, OverCapacity * Scales.AirPrice(problem, index));

            var (perKgS, perRemoved) = CoilPrice.Of(problem, step, index, ahu.MinOutdoorAirFraction, liftK);
            qp.AddCost(step, perKgS * flow + perRemoved * extraRemoved);
            qp.AddSquare(step, 2 * ahu.FanKwPerKgS2 * problem.CostPerKw(step), flow);
        }

        return qp.TrySolve();
    }

    /// <summary>How much colder than it asked a zone may be. One whose flow is fixed stores nothing.</summary>
    private double MarginK(int step, int zone) => problem.At(step, zone).MaxFlowKgS > problem.At(step, zone).MinFlowKgS
        ? requested.Outcomes[step].End.TempC[zone] - coldestC[zone, step]
        : 0;

    private double MeanMarginK(int step, int[] fed) =>
        fed.Sum(zone => problem.Building.Zones[zone].HeatCapacityKjPerK * MarginK(step, zone))
        / fed.Sum(zone => problem.Building.Zones[zone].HeatCapacityKjPerK);
}
