using System.Runtime.CompilerServices;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>The zones' CO2 balances during one step, joined by the return air: the paper's equations (3) and (4).</summary>
internal sealed class Co2Dynamics : ILinearDynamics
{
    private readonly Topology topology;
    private readonly StepControls controls;
    private readonly double outdoorPpm;
    private readonly (double SourcePpmPerSecond, double AirChangesPerSecond)[] zones;

    public Co2Dynamics(Building building, Topology topology, StepConditions conditions, StepControls controls)
    {
        this.topology = topology;
        this.controls = controls;
        outdoorPpm = conditions.Site.OutdoorCo2Ppm;
        zones = new (double, double)[building.Zones.Count];
        var personPpmKgS = building.Co2PpmKgPerPersonSecond;
        for (var i = 0; i < zones.Length; i++)
        {
            var airMassKg = building.Zones[i].AirMassKg;
            zones[i] = (personPpmKgS * conditions.Zones[i].Occupants / airMassKg, controls.FlowKgS[i] / airMassKg);
            FastestRate = Math.Max(FastestRate, 2 * zones[i].AirChangesPerSecond);
        }
    }

    public double FastestRate { get; }

    public double SupplyPpm(int ahu, ReadOnlySpan<double> zonePpm) => SupplyPpm(ahu, zonePpm, outdoorPpm);

    [MethodImpl(Jit.Hot)]
    public void Rates(ReadOnlySpan<double> state, double forcing, Span<double> rates)
    {
        for (var ahu = 0; ahu < controls.OutdoorAirFraction.Length; ahu++)
        {
            var supplyPpm = SupplyPpm(ahu, state, forcing * outdoorPpm);
            foreach (var i in topology.ZonesOf(ahu))
                rates[i] = forcing * zones[i].SourcePpmPerSecond + zones[i].AirChangesPerSecond * (supplyPpm - state[i]);
        }
    }

    private double SupplyPpm(int ahu, ReadOnlySpan<double> zonePpm, double intakePpm)
    {
        double flowKgS = 0, returnedPpmKgS = 0;
        foreach (var i in topology.ZonesOf(ahu))
        {
            flowKgS += controls.FlowKgS[i];
            returnedPpmKgS += controls.FlowKgS[i] * zonePpm[i];
        }

        var outdoorShare = controls.OutdoorAirFraction[ahu];
        return flowKgS > 0 ? outdoorShare * intakePpm + (1 - outdoorShare) * returnedPpmKgS / flowKgS : intakePpm;
    }
}
