using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>The exact model of a building. It checks every plan, and plays the building in a simulation.</summary>
internal sealed class Plant(Building building, Topology topology)
{
    public Plant(Building building)
        : this(building, new Topology(building))
    {
    }

    public Plant(Problem problem)
        : this(problem.Building, problem.Topology)
    {
    }

    public StepOutcome Step(BuildingState start, StepConditions conditions, StepControls controls)
    {
        var co2Dynamics = new Co2Dynamics(building, topology, conditions, controls);
        var temp = Advance(new ThermalDynamics(building, topology, conditions, controls), start.TempC);
        var co2 = Advance(co2Dynamics, start.Co2Ppm);

        var ahus = new AhuOutcome[building.Ahus.Count];
        for (var ahu = 0; ahu < ahus.Length; ahu++)
            ahus[ahu] = Balance(ahu, conditions, controls, temp.Mean, co2Dynamics.SupplyPpm(ahu, co2.Mean));
        return new StepOutcome(new(temp.End, co2.End), new(temp.Mean, co2.Mean), ahus);
    }

    /// <summary>Takes one step after another: the paper's Algorithm 2.</summary>
    public StepOutcome[] Rollout(
        BuildingState start, IReadOnlyList<StepConditions> conditions, IReadOnlyList<StepControls> controls)
    {
        var outcomes = new StepOutcome[controls.Count];
        for (var step = 0; step < outcomes.Length; step++)
            outcomes[step] = Step(step == 0 ? start : outcomes[step - 1].End, conditions[step], controls[step]);
        return outcomes;
    }

    private (double[] End, double[] Mean) Advance(ILinearDynamics dynamics, double[] start) =>
        building.Dynamics == Dynamics.ForwardEuler
            ? LinearStep.ForwardEuler(dynamics, start, building.StepSeconds)
            : LinearStep.Exact(dynamics, start, building.StepSeconds);

    private AhuOutcome Balance(int index, StepConditions conditions, StepControls controls, double[] meanTempC, double supplyPpm)
    {
        var ahu = building.Ahus[index];
        var outdoorShare = controls.OutdoorAirFraction[index];
        var flowKgS = topology.Sum(index, controls.FlowKgS);
        var returnKgSK = 0.0;
        foreach (var zone in topology.ZonesOf(index))
            returnKgSK += controls.FlowKgS[zone] * (meanTempC[zone] - ahu.SupplyTempC);

        var usedKgS = AhuBalance.OutdoorAirUsedKgS(building, topology.ZonesOf(index), conditions);
        var reheatKw = topology.Sum(index, controls.ReheatKw);
        return new AhuOutcome(
            flowKgS,
            returnKgSK,
            supplyPpm,
            AhuBalance.UnusedOutdoorAirShare(outdoorShare, flowKgS, usedKgS),
            AhuBalance.PowerKw(ahu, conditions.Site, outdoorShare, flowKgS, returnKgSK, reheatKw));
    }
}
