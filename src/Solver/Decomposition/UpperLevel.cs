using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Decomposition;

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
    public Grid CapacityPrice { get; } = Grid.ByAhu(problem);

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
                var rhoFactor = 1 + CapacityPrice[ahu, step] / airPrice;
                sharing.Activate(ahu, step, totalKgS, curvature * totalKgS + CapacityPrice[ahu, step], leastRho, rhoFactor);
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
                CapacityPrice[ahu, step] = Math.Max(0, sharing.Multiplier[ahu, step] - fullFanPrice);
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
            sharing.ProximalWeight(zone, step));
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
        wire.Pass(CapacityPrice.All);
    }

    public void PassZone(int zone, Wire wire)
    {
        Zones.PassZone(zone, wire);
        wire.Pass(FreshAirKgS.Row(zone));
    }
}

/// <summary>
/// The coil's cost in equation (5), which is linear in Σm and ΣX once it is known whether the coil cools or heats.
/// </summary>
internal static class CoilPrice
{
    /// <summary>Within this of the supply temperature, mixed air needs next to nothing from the coil, on either side.</summary>
    private const double IdleCoilK = 1;

    public static (double PerKgS, double PerRemoved) Of(
        Problem problem, int step, int index, double outdoorShare, double returnLiftK)
    {
        var ahu = problem.Building.Ahus[index];
        var outdoorLiftK = problem.Steps[step].Site.OutdoorTempC - ahu.SupplyTempC;
        var mixedLiftK = outdoorShare * outdoorLiftK + (1 - outdoorShare) * returnLiftK;
        var kwPerCoilKw = Math.Clamp(mixedLiftK / IdleCoilK, -1, 1) / (mixedLiftK > 0 ? ahu.CoolingCop : ahu.HeatingCop);
        var perKgSK = problem.CostPerKw(step) * kwPerCoilKw * Air.SpecificHeatKjPerKgK;
        var dryingPerKgS =
            problem.CostPerKw(step) * Air.LatentKjPerKg(problem.Steps[step].Site, ahu.SupplyTempC) / ahu.CoolingCop;
        return (outdoorShare * (perKgSK * outdoorLiftK + dryingPerKgS), (1 - outdoorShare) * perKgSK);
    }
}

/// <summary>The damper at which cooling takes least power. The paper shuts it, but cool outdoor air spares the coil.</summary>
internal static class Economizer
{
    /// <summary>
    /// Power is piecewise linear in the damper, so it is least at an end of the range or where the coil is idle.
    /// </summary>
    public static double Fraction(Ahu ahu, SiteConditions site, double returnLiftK)
    {
        var outdoorLiftK = site.OutdoorTempC - ahu.SupplyTempC;
        var idle = returnLiftK != outdoorLiftK ? returnLiftK / (returnLiftK - outdoorLiftK) : 0;
        double[] candidates =
        [
            ahu.MinOutdoorAirFraction,
            Math.Clamp(idle, ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction),
            ahu.MaxOutdoorAirFraction,
        ];
        return candidates.MinBy(share => Equipment.PowerKw(ahu, site, share, 1, returnLiftK));
    }
}

/// <summary>For a controller that does not look at air quality, and so must not be corrected or guided by it.</summary>
internal static class ThermalOnly
{
    private const double UnreachablePpm = 1e6;

    /// <summary>The problem without its CO2 limits and its ventilation floor.</summary>
    public static Problem Of(Problem problem)
    {
        var zones = problem.Building.Zones
            .Select(zone => zone with { MaxCo2Ppm = UnreachablePpm, OutdoorAirLsPerPerson = 0, OutdoorAirLsPerM2 = 0 });
        return new Problem(problem.Building with { Zones = [.. zones] }, problem.Start, problem.Steps);
    }
}
