using HvacCloud.Solver.Controllers;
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
    /// <summary>The zones' mean move at which they have settled, as a share of their sizes.</summary>
    public const double MoveTolerance = 0.01;

    /// <summary>Within this of the supply temperature, mixed air needs next to nothing from the coil, whichever side it is on.</summary>
    private const double IdleCoilK = 1;

    private readonly SharingStep sharing = new(problem, paysForFan: true);
    private readonly Grid coilPerKgS = new(problem.Building.Ahus.Count, problem.Horizon);
    private readonly Grid coilPerRemoved = new(problem.Building.Ahus.Count, problem.Horizon);

    /// <summary>What a full AHU adds to the price of its air.</summary>
    private readonly Grid scarcity = new(problem.Building.Ahus.Count, problem.Horizon);

    public ThermalIterates Zones { get; } = new(problem);

    /// <summary>The outdoor-air fraction, 1 − d_r.</summary>
    public Grid Damper { get; } = new(problem.Building.Ahus.Count, problem.Horizon);

    private Grid[] Remembered => [Zones.FlowKgS, Zones.ReheatKw, Zones.HeatPrice, Damper, scarcity];

    /// <summary>Starts from the last plan, shifted, or else from what a thermostat would do.</summary>
    public void Start(WarmStart? warmStart)
    {
        if (warmStart is not null && warmStart.Memory.Length == Remembered.Sum(grid => grid.All.Length))
        {
            Wire.Read(warmStart.Memory, PassMemory);
            Array.ForEach(Remembered, grid => grid.Shift(warmStart.StepsAgo));
        }
        else
        {
            FirstGuess.Write(problem, Zones.FlowKgS);
        }

        Check();
    }

    public double[] Memory() => [.. Wire.Write(PassMemory).Select(value => double.IsFinite(value) ? value : 0)];

    public StepControls[] Controls() =>
    [
        .. Enumerable.Range(0, problem.Horizon)
            .Select(step => new StepControls(Zones.FlowKgS.Column(step), Zones.ReheatKw.Column(step), Damper.Column(step))),
    ];

    /// <summary>Brings the iterates inside the equipment's limits, and their temperatures to those of the exact model.</summary>
    public CheckedPlan Check()
    {
        var plan = new CheckedPlan(problem, Controls());
        for (var step = 0; step < problem.Horizon; step++)
        {
            Zones.FlowKgS.SetColumn(step, plan.Controls[step].FlowKgS);
            Zones.ReheatKw.SetColumn(step, plan.Controls[step].ReheatKw);
            Zones.MeanTempC.SetColumn(step, plan.Outcomes[step].Mean.TempC);
            Damper.SetColumn(step, plan.Controls[step].OutdoorAirFraction);
        }

        return plan;
    }

    public void Begin()
    {
        Zones.ExchangeThroughWalls();
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            double airPrice = Scales.AirPrice(problem, ahu), sizeKgS = Scales.AhuSizeKgS(problem, ahu);
            for (var step = 0; step < problem.Horizon; step++)
            {
                PriceCoil(ahu, step);
                double totalKgS = TotalKgS(ahu, step), curvature = sharing.FanCurvature(ahu, step);
                var leastRho = Math.Max(0.5 * airPrice / sizeKgS, curvature);
                var boost = 1 + scarcity[ahu, step] / airPrice;
                sharing.Engage(ahu, step, totalKgS, curvature * totalKgS + scarcity[ahu, step], leastRho, boost);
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
                scarcity[ahu, step] = Math.Max(0, sharing.Multiplier[ahu, step] - fullFanPrice);
            }
        }

        return agreed && Zones.Move.Average() <= MoveTolerance;
    }

    public ZoneStep Limits(int step, int zone) => problem.At(step, zone);

    public ZonePrices Prices(int step, int zone)
    {
        var ahu = problem.Building.Zones[zone].Ahu;
        return new ZonePrices(
            coilPerKgS[ahu, step] + sharing.Price(ahu, step),
            coilPerRemoved[ahu, step],
            problem.CostPerKw(step) / problem.Building.Ahus[ahu].HeatingCop,
            sharing.Stiffness(zone, step));
    }

    /// <summary>The return air's temperature. A trickle through every box keeps it defined when they are all shut.</summary>
    public double ReturnTempC(int ahu, int step)
    {
        const double Trickle = 1e-6;
        double totalKgS = 0, weightedKgSC = 0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            var flowKgS = Zones.FlowKgS[zone, step] + Trickle * Scales.SizeKgS(problem, zone);
            totalKgS += flowKgS;
            weightedKgSC += flowKgS * Zones.MeanTempC[zone, step];
        }

        return totalKgS > 0 ? weightedKgSC / totalKgS : problem.Building.Ahus[ahu].SupplyTempC;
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
        wire.Pass(Damper.All);
        wire.Pass(scarcity.All);
    }

    private double TotalKgS(int ahu, int step) => Zones.FlowKgS.Sum(problem.Topology.ZonesOf(ahu), step);

    /// <summary>Equation (5) is linear in Σm and ΣX, once it is known whether the coil cools or heats.</summary>
    private void PriceCoil(int index, int step)
    {
        var (ahu, outdoorShare) = (problem.Building.Ahus[index], Damper[index, step]);
        outdoorShare += 0 * (Tldm.Damper.CheapestDamper.For(ahu, problem.Steps[step].Site, ReturnTempC(index, step)) - outdoorShare);
        var outdoorLiftK = problem.Steps[step].Site.OutdoorTempC - ahu.SupplyTempC;
        var mixedLiftK = outdoorShare * outdoorLiftK + (1 - outdoorShare) * (ReturnTempC(index, step) - ahu.SupplyTempC);
        var kwPerCoilKw = Math.Clamp(mixedLiftK / IdleCoilK, -1, 1) / (mixedLiftK > 0 ? ahu.CoolingCop : ahu.HeatingCop);
        var perKgSK = problem.CostPerKw(step) * kwPerCoilKw * Air.SpecificHeatKjPerKgK;
        var dryingPerKgS = problem.CostPerKw(step) * problem.LatentKjPerKg(step, index) / ahu.CoolingCop;

        coilPerKgS[index, step] = outdoorShare * (perKgSK * outdoorLiftK + dryingPerKgS);
        coilPerRemoved[index, step] = (1 - outdoorShare) * perKgSK;
    }

    private void PassMemory(Wire wire) => Array.ForEach(Remembered, grid => wire.Pass(grid.All));
}
