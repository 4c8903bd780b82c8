using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm.Capacity;

namespace HvacCloud.Solver.Tldm.Upper;

/// <summary>
/// The ULC, problem (P_U): the cheapest flows and reheat that hold the bands, with the dampers given. The zones own their flows
/// and temperatures; the coordinator owns their sums, and charges for the coil, the fan and a full AHU.
/// </summary>
internal sealed class UpperLevel(Problem problem) : IThermalTerms
{
    private readonly SharingStep sharing = new(problem, paysForFan: true);
    private readonly Grid coilPerKgS = Grid.ByAhu(problem);
    private readonly Grid coilPerRemoved = Grid.ByAhu(problem);

    public ThermalIterates Zones { get; } = new(problem);

    /// <summary>The flow that each zone must take for fresh air, whatever its temperature asks.</summary>
    public Grid FreshAirKgS { get; } = Grid.ByZone(problem);

    /// <summary>What a full AHU adds to the price of its air.</summary>
    public Grid Scarcity { get; } = Grid.ByAhu(problem);

    /// <summary>Makes the zones take some fresh air, as far as their boxes and the AHUs allow.</summary>
    public void RequireFreshAir(Func<int, int, double> kgSByStepAndZone)
    {
        for (var step = 0; step < problem.Horizon; step++)
        {
            var controls = StepControls.Empty(problem.Building);
            for (var zone = 0; zone < problem.ZoneCount; zone++)
                controls.FlowKgS[zone] = kgSByStepAndZone(step, zone);
            EquipmentLimits.Enforce(problem, step, controls);
            FreshAirKgS.SetColumn(step, controls.FlowKgS);
        }
    }

    /// <param name="damper">The outdoor-air fractions, 1 − d_r.</param>
    public void Begin(Grid damper)
    {
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            double airPrice = Scales.AirPrice(problem, ahu), sizeKgS = Scales.AhuSizeKgS(problem, ahu);
            for (var step = 0; step < problem.Horizon; step++)
            {
                (coilPerKgS[ahu, step], coilPerRemoved[ahu, step]) =
                    CoilPrice.Of(problem, step, ahu, damper[ahu, step], Zones.ReturnLiftK(ahu, step));

                // At this ρ, a gap of half the usual price between two steps moves a zone across its whole range in one round.
                double totalKgS = Zones.TotalKgS(ahu, step), curvature = sharing.FanCurvature(ahu, step);
                var leastRho = Math.Max(0.5 * airPrice / sizeKgS, curvature);
                var boost = 1 + Scarcity[ahu, step] / airPrice;
                sharing.Engage(ahu, step, totalKgS, curvature * totalKgS + Scarcity[ahu, step], leastRho, boost);
            }
        }
    }

    /// <summary>Ends a round.</summary>
    /// <returns>Whether the level has converged.</returns>
    public bool Coordinate()
    {
        Zones.ExchangeThroughWalls();
        var agreed = sharing.Update(Zones.FlowKgS);
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            for (var step = 0; step < problem.Horizon; step++)
            {
                var fullFanPrice = sharing.FanCurvature(ahu, step) * problem.Building.Ahus[ahu].MaxFlowKgS;
                Scarcity[ahu, step] = Math.Max(0, sharing.Multiplier[ahu, step] - fullFanPrice);
            }
        }

        return agreed && Zones.Settled;
    }

    public ZoneStep Limits(int step, int zone) => problem.At(step, zone) with { MinFlowKgS = FreshAirKgS[zone, step] };

    public ZonePrices Prices(int step, int zone)
    {
        var ahu = problem.Building.Zones[zone].Ahu;
        return new ZonePrices(
            coilPerKgS[ahu, step] + sharing.Price(ahu, step),
            coilPerRemoved[ahu, step],
            problem.CostPerKw(step) / problem.Building.Ahus[ahu].HeatingCop,
            sharing.Stiffness(zone, step));
    }

    public void PassBroadcast(Wire wire)
    {
        sharing.PassBroadcast(wire);
        wire.Pass(coilPerKgS.All);
        wire.Pass(coilPerRemoved.All);
    }

    public void PassCoordinator(Wire wire)
    {
        sharing.PassCoordinator(wire);
        wire.Pass(Scarcity.All);
    }

    public void PassZone(int zone, Wire wire)
    {
        Zones.PassZone(zone, wire);
        wire.Pass(FreshAirKgS.Row(zone));
    }
}
