using System.Runtime.CompilerServices;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Simulation;

/// <summary>What one step's controls lead to on the exact model.</summary>
/// <param name="Mean">The states' mean through the step; under forward Euler, their first values.</param>
internal sealed record StepOutcome(BuildingState End, BuildingState Mean, AhuOutcome[] Ahus)
{
    public double ElectricKw => Ahus.Sum(ahu => ahu.Power.ElectricKw);

    public double GasKw => Ahus.Sum(ahu => ahu.Power.GasKw);

    /// <summary>Of both fuels.</summary>
    public double PowerKw => ElectricKw + GasKw;

    public double CostPerHour(SiteConditions site) => ElectricKw * site.PricePerKwh + GasKw * site.GasPricePerKwh;
}

/// <summary>One AHU's part of a <see cref="StepOutcome"/>.</summary>
/// <param name="Power">Coil, fan and its zones' reheat.</param>
internal readonly record struct AhuOutcome(
    AhuOperation<Real> Operation, double SupplyCo2Ppm, double UnusedOutdoorAirShare, Power<double> Power)
{
    public double FlowKgS => Operation.FlowKgS.Value;

    /// <summary>Σ m_i (T_i − T_supply).</summary>
    public double ReturnKgSK => Operation.ReturnKgSK.Value;
}

/// <summary>The exact model of a building. It checks every plan, and plays the building in a simulation.</summary>
internal sealed class Plant(Building building, Topology topology)
{
    private readonly bool hasMass = building.Zones.Any(zone => zone.HasMass());
    private readonly bool hasMoisture = building.Ahus.Any(ahu => Moisture.CapacityOf(ahu) > 0);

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
        var (count, seconds) = (start.TempC.Length, conditions.Length * building.StepSeconds);
        var co2Dynamics = new Co2Dynamics(building, topology, conditions, controls);
        var temp = Advance(new ThermalDynamics(building, topology, conditions, controls), Temperatures(start), seconds);
        var co2 = Advance(co2Dynamics, start.Co2Ppm, seconds);
        BuildingState State(double[] tempC, double[] co2Ppm) =>
            hasMass ? new(tempC[..count], co2Ppm) { MassC = tempC[count..] } : new(tempC, co2Ppm);

        var moisture = hasMoisture ? new double[count] : null;
        var ahus = new AhuOutcome[building.Ahus.Count];
        for (var ahu = 0; ahu < ahus.Length; ahu++)
        {
            var latentKw = moisture is null ? 0 : AdvanceMoisture(ahu, start, conditions, controls, moisture);
            ahus[ahu] = Operate(ahu, conditions, controls, temp.Mean, co2Dynamics.SupplyPpm(ahu, co2.Mean, forcing: 1), latentKw);
        }
        return new StepOutcome(State(temp.End, co2.End) with { MoistureKjPerKg = moisture }, State(temp.Mean, co2.Mean), ahus);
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

    /// <summary>The zones' air, and then their masses.</summary>
    private double[] Temperatures(BuildingState state) => hasMass
        ? [.. state.TempC, .. state.MassC ?? state.TempC.SelectMany(tempC => Enumerable.Repeat(tempC, Zone.MassCount))]
        : state.TempC;

    private (double[] End, double[] Mean) Advance(ILinearDynamics dynamics, double[] start, double seconds) =>
        building.Dynamics == Dynamics.ForwardEuler
            ? LinearStep.ForwardEuler(dynamics, start, seconds)
            : LinearStep.Exact(dynamics, start, seconds);

    /// <returns>What an AHU's zones return to its coil.</returns>
    private double AdvanceMoisture(int index, BuildingState start, StepConditions conditions, StepControls controls, double[] end)
    {
        var (ahu, seconds) = (building.Ahus[index], conditions.Length * building.StepSeconds);
        var moisture = Moisture.Of(ahu, conditions.Site);
        double supplyKjPerKg = moisture.SupplyKjPerKg(controls.SupplyC(building, index)), sumKw = 0;
        foreach (var zone in topology.ZonesOf(index))
        {
            (end[zone], var returnedKw) = moisture.Advance(
                Moisture.In(start, building, zone), controls.FlowKgS[zone], supplyKjPerKg,
                Moisture.InertiaKgS(ahu, building.Zones[zone].AirMassKg, seconds));
            sumKw += returnedKw;
        }

        return sumKw;
    }

    private AhuOutcome Operate(
        int index, StepConditions conditions, StepControls controls, double[] meanTempC, double supplyPpm, double latentKw)
    {
        double outdoorShare = controls.OutdoorAirFraction[index], supplyC = controls.SupplyC(building, index), returnKgSK = 0;
        foreach (var zone in topology.ZonesOf(index))
            returnKgSK += controls.FlowKgS[zone] * (meanTempC[zone] - supplyC);

        var flowKgS = topology.Sum(index, controls.FlowKgS);
        var operation = new AhuOperation<Real>(
            flowKgS, returnKgSK, topology.Sum(index, controls.ReheatKw), outdoorShare, supplyC, controls.Runs(index) ? 1 : 0)
        {
            ReturnedLatentKw = latentKw,
        };
        var usedKgS = Ventilation.OutdoorAirUsedKgS(building, topology.ZonesOf(index), conditions);
        return new AhuOutcome(
            operation,
            supplyPpm,
            Ventilation.UnusedOutdoorAirShare(outdoorShare, flowKgS, usedKgS),
            Equipment.Power(building.Ahus[index], conditions.Site, operation));
    }

    /// <summary>The zones' heat balances during one step, joined by their walls, and their masses'.</summary>
    private sealed class ThermalDynamics : ILinearDynamics
    {
        private readonly Topology topology;
        private readonly (Balance<Real> Heat, double KPerKj)[] zones;
        private readonly (int Zone, double KwPerK, double PerSecond)[] masses;

        public ThermalDynamics(Building building, Topology topology, StepConditions conditions, StepControls controls)
        {
            this.topology = topology;
            zones = new (Balance<Real>, double)[building.Zones.Count];
            masses = new (int, double, double)[building.Zones.Any(zone => zone.HasMass()) ? zones.Length * Zone.MassCount : 0];
            for (var i = 0; i < zones.Length; i++)
            {
                var zone = building.Zones[i];
                var heat = building.Heat(
                    topology, conditions, i, 0, controls.FlowKgS[i], controls.SupplyC(building, zone.Ahu), controls.ReheatKw[i]);
                zones[i] = (heat, 1 / zone.HeatCapacityKjPerK);
                var kwPerK = heat.Loss.Value + zone.FastMass.ConductanceKwPerK + zone.SlowMass.ConductanceKwPerK;
                FastestRate = Math.Max(FastestRate, 2 * kwPerK * zones[i].KPerKj);
            }

            for (var i = 0; i < masses.Length; i++)
            {
                var (kwPerK, hours) = building.Zones[i / Zone.MassCount].MassAt(i % Zone.MassCount);
                masses[i] = (i / Zone.MassCount, kwPerK, kwPerK > 0 ? 1 / (hours * TimeSpan.SecondsPerHour) : 0);
                FastestRate = Math.Max(FastestRate, 2 * masses[i].PerSecond);
            }
        }

        public double FastestRate { get; }

        [MethodImpl(Jit.Hot)]
        public void Rates(ReadOnlySpan<double> state, double forcing, Span<double> rates)
        {
            for (var i = 0; i < zones.Length; i++)
            {
                var (heat, kPerKj) = zones[i];
                rates[i] = kPerKj * (forcing * heat.Inflow.Value + topology.WallInflowKw(i, state) - heat.Loss.Value * state[i]);
            }

            for (var i = 0; i < masses.Length; i++)
            {
                var (zone, kwPerK, perSecond) = masses[i];
                var warmerK = state[zone] - state[zones.Length + i];
                rates[zone] -= zones[zone].KPerKj * kwPerK * warmerK;
                rates[zones.Length + i] = perSecond * warmerK;
            }
        }
    }

    /// <summary>The zones' CO2 balances during one step, joined by the return air.</summary>
    private sealed class Co2Dynamics : ILinearDynamics
    {
        private readonly Topology topology;
        private readonly StepControls controls;
        private readonly double outdoorPpm;
        private readonly (double BreathedPpmKgS, double PerKg)[] zones;

        public Co2Dynamics(Building building, Topology topology, StepConditions conditions, StepControls controls)
        {
            (this.topology, this.controls, outdoorPpm) = (topology, controls, conditions.Site.OutdoorCo2Ppm);
            zones = new (double, double)[building.Zones.Count];
            var personPpmKgS = building.Co2PpmKgPerPersonSecond;
            for (var i = 0; i < zones.Length; i++)
            {
                zones[i] = (personPpmKgS * conditions.Zones[i].Occupants, 1 / building.Zones[i].AirMassKg);
                FastestRate = Math.Max(FastestRate, 2 * controls.FlowKgS[i] * zones[i].PerKg);
            }
        }

        public double FastestRate { get; }

        [MethodImpl(Jit.Hot)]
        public void Rates(ReadOnlySpan<double> state, double forcing, Span<double> rates)
        {
            for (var ahu = 0; ahu < controls.OutdoorAirFraction.Length; ahu++)
            {
                var supplyPpm = SupplyPpm(ahu, state, forcing);
                foreach (var i in topology.ZonesOf(ahu))
                {
                    var co2 = ZoneDynamics.Co2<Real>(forcing * zones[i].BreathedPpmKgS, controls.FlowKgS[i], supplyPpm);
                    rates[i] = zones[i].PerKg * co2.Net(state[i]).Value;
                }
            }
        }

        [MethodImpl(Jit.Hot)]
        public double SupplyPpm(int ahu, ReadOnlySpan<double> zonePpm, double forcing)
        {
            double flowKgS = 0, returnedPpmKgS = 0, intakePpm = forcing * outdoorPpm;
            foreach (var i in topology.ZonesOf(ahu))
            {
                flowKgS += controls.FlowKgS[i];
                returnedPpmKgS += controls.FlowKgS[i] * (zonePpm[i] - intakePpm);
            }

            return flowKgS > 0
                ? intakePpm + ZoneDynamics.SupplyCo2Ppm<Real>(controls.OutdoorAirFraction[ahu], returnedPpmKgS, flowKgS).Value
                : intakePpm;
        }
    }
}
