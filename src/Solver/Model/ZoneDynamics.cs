using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Model;

/// <summary>The heat or CO2 that a zone gains while the decisions stand still: inflow − loss × its level.</summary>
internal readonly record struct Balance<T>(T Inflow, T Loss)
    where T : IScalar<T>
{
    /// <summary>With a flow of heat or air from something at another level.</summary>
    public Balance<T> With(T conductance, T level) => new(Inflow + conductance * level, Loss + conductance);

    public T Net(T level) => Inflow - Loss * level;

    /// <summary>
    /// The change across a step, from inertia × (x⁺ − x) = Net(x̄), where x̄ = x + θ (x⁺ − x) is the step's mean.
    /// </summary>
    /// <param name="inertia">The capacity over the step's length.</param>
    /// <param name="endWeight">θ, from <see cref="ZoneDynamics.EndWeight(Dynamics, double)"/>.</param>
    public T Rise(T start, T inertia, T endWeight) => Net(start) / (inertia + endWeight * Loss);
}

/// <summary>A zone's heat and CO2 balances, for the plant, the optimisers, the estimator and the fitting alike.</summary>
internal static class ZoneDynamics
{
    /// <summary>Below this decay the closed form loses digits, and its series is exact to rounding.</summary>
    private const double SmallDecay = 1e-3;

    /// <summary>The paper's equation (1) with reheat. A mass joins it by <see cref="Balance{T}.With"/>.</summary>
    /// <param name="walls">Σ T_j / R_ij, and Σ 1 / R_ij.</param>
    public static Balance<T> Heat<T>(T gainKw, T envelopeKwPerK, T outdoorC, Balance<T> walls, T flowKgS, T supplyC, T reheatKw)
        where T : IScalar<T> =>
        new Balance<T>(gainKw + walls.Inflow + reheatKw, walls.Loss)
            .With(envelopeKwPerK, outdoorC)
            .With(Air.SpecificHeatKjPerKgK * flowKgS, supplyC);

    /// <summary>The same for one of a building's zones.</summary>
    public static Balance<Real> Heat(
        this Building building, Topology topology, StepConditions step, int index, double wallInflowKw, double flowKgS,
        double supplyC, double reheatKw) => Heat<Real>(
            step.Zones[index].GainKw, 1 / building.Zones[index].EnvelopeResistanceKPerKw, step.Site.OutdoorTempC,
            new(wallInflowKw, topology.WallsKwPerK(index)), flowKgS, supplyC, reheatKw);

    /// <summary>The same with the zone's masses, as they act through a step that starts from a state.</summary>
    public static Balance<Real> HeatAcrossStep(
        this Building building, Topology topology, StepConditions step, int index, BuildingState start, double wallInflowKw,
        double flowKgS, double supplyC, double reheatKw)
    {
        var (zone, heat) =
            (building.Zones[index], building.Heat(topology, step, index, wallInflowKw, flowKgS, supplyC, reheatKw));
        for (var mass = 0; mass < Zone.MassCount && zone.HasMass(); mass++)
        {
            var (kwPerK, _) = AcrossStep(zone.MassAt(mass), building.Dynamics, step.Length * building.StepHours);
            heat = heat.With(kwPerK, start.MassAt(index, mass));
        }

        return heat;
    }

    /// <summary>The paper's equation (3).</summary>
    public static Balance<T> Co2<T>(T breathedPpmKgS, T flowKgS, T supplyPpm)
        where T : IScalar<T> => new Balance<T>(breathedPpmKgS, 0).With(flowKgS, supplyPpm);

    /// <summary>The paper's equation (4), with every level counted from the outdoor air's.</summary>
    /// <param name="returnedPpmKgS">Σ m (c − c_out).</param>
    public static T SupplyCo2Ppm<T>(T outdoorAirFraction, T returnedPpmKgS, T flowKgS)
        where T : IScalar<T> => (1 - outdoorAirFraction) * returnedPpmKgS / flowKgS;

    /// <summary>
    /// A mass through one step. It then acts on the air as a conductance to its own first temperature, and ends a share of the
    /// way from there to the air's mean.
    /// </summary>
    public static (double KwPerK, double Share) AcrossStep(ThermalMass mass, Dynamics dynamics, double hours)
    {
        if (mass.ConductanceKwPerK <= 0)
            return default;
        var decay = hours / mass.TimeConstantHours;
        var lasting = 1 / (1 + EndWeight(dynamics, decay) * decay);
        return (mass.ConductanceKwPerK * lasting, decay * lasting);
    }

    /// <summary>
    /// θ, the weight of a step's end in its mean, for a state that decays by e^−decay over it. It makes a step exact for a zone
    /// on its own. Forward Euler is θ = 0.
    /// </summary>
    public static double EndWeight(Dynamics dynamics, double decay) =>
        dynamics == Dynamics.ForwardEuler ? 0
        : decay < SmallDecay ? 0.5 + decay / 12
        : 1 / (1 - Math.Exp(-decay)) - 1 / decay;

    /// <summary>
    /// The same without an exponential, to 0.003: 1 − E / (1 + a E), with E = (e^a − 1 − a) / a² by its series.
    /// </summary>
    public static T EndWeight<T>(Dynamics dynamics, T decay)
        where T : IScalar<T>
    {
        if (dynamics == Dynamics.ForwardEuler)
            return 0;
        var series = 1.0 / 2 + decay * (1.0 / 6 + decay * (1.0 / 24 + decay * (1.0 / 120 + decay * (1.0 / 600))));
        return 1 - series / (1 + decay * series);
    }

    /// <summary>Carries a balance across a step.</summary>
    public static (double End, double Mean) Advance(this Balance<Real> balance, Dynamics dynamics, double start, double inertia)
    {
        var endWeight = EndWeight(dynamics, balance.Loss.Value / inertia);
        var rise = balance.Rise(start, inertia, endWeight).Value;
        return (start + rise, start + endWeight * rise);
    }

    /// <summary>How far a unit of inflow, held through a step, moves its end.</summary>
    public static double Yield(this Balance<Real> balance, Dynamics dynamics, double inertia) =>
        (balance with { Inflow = 1 }).Advance(dynamics, start: 0, inertia).End;
}
