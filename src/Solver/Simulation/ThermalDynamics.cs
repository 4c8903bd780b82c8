using System.Runtime.CompilerServices;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>The zones' heat balances during one step: the paper's equation (1), with reheat.</summary>
internal sealed class ThermalDynamics : ILinearDynamics
{
    private readonly Topology topology;
    private readonly (double InflowKw, double LossKwPerK, double KPerKj)[] zones;

    public ThermalDynamics(Building building, Topology topology, StepConditions conditions, StepControls controls)
    {
        this.topology = topology;
        zones = new (double, double, double)[building.Zones.Count];
        for (var i = 0; i < zones.Length; i++)
        {
            var zone = building.Zones[i];
            var supplyKwPerK = Air.SpecificHeatKjPerKgK * controls.FlowKgS[i];
            var inflowKw = conditions.Site.OutdoorTempC / zone.EnvelopeResistanceKPerKw + conditions.Zones[i].GainKw
                + controls.ReheatKw[i] + supplyKwPerK * building.Ahus[zone.Ahu].SupplyTempC;
            zones[i] = (inflowKw, topology.LossKwPerK(i) + supplyKwPerK, 1 / zone.HeatCapacityKjPerK);
            FastestRate = Math.Max(FastestRate, 2 * zones[i].LossKwPerK * zones[i].KPerKj);
        }
    }

    public double FastestRate { get; }

    [MethodImpl(Jit.Hot)]
    public void Rates(ReadOnlySpan<double> state, double forcing, Span<double> rates)
    {
        for (var i = 0; i < zones.Length; i++)
        {
            var (inflowKw, lossKwPerK, kPerKj) = zones[i];
            rates[i] = kPerKj * (forcing * inflowKw + topology.WallInflowKw(i, state) - lossKwPerK * state[i]);
        }
    }
}
