using System.Collections.Concurrent;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Transcription;

/// <summary>A sum over an AHU's zones: the unknown that the AHU knows it by, and each zone's share.</summary>
internal sealed record Total(Variable Sum, Expr Share);

/// <summary>
/// The model as a nonlinear program, for `joint` and `centralized` alike. Zones meet their AHU in a few totals and parameters,
/// each other through their walls, and AHUs meet at the meter.
/// </summary>
internal sealed class BuildingProgram
{
    /// <summary>A negligible share of an AHU's flow.</summary>
    private const double Leak = 1e-4;

    private static readonly ConcurrentDictionary<Features, BuildingProgram> Known = new();

    private readonly Features features;

    private BuildingProgram(Features features)
    {
        this.features = features;
        (Zone, Ahu) = (new(features), new(features));

        // What the zones are told of their supply air. CO2 counts from the outdoor air's.
        Expr supplyC = Expr.Symbol(), supplyPpm = Expr.Symbol(), unusedShare = features.VentilationFloor ? Expr.Symbol() : 0;
        var shares = AddZone(
            features.PlannedSupply ? supplyC : Zone.Given(at => at.Problem.Building.Ahus[at.Zone.Ahu].SupplyTempC),
            supplyPpm, unusedShare);
        AddAhu(shares, supplyC, supplyPpm, unusedShare);
    }

    public StageProgram Zone { get; }

    public StageProgram Ahu { get; }

    public List<Total> Totals { get; } = [];

    /// <summary>The AHU's unknowns that its zones depend on.</summary>
    public List<Variable> Parameters { get; } = [];

    /// <summary>0 in a stage whose fan is set to stop, and else 1.</summary>
    public Expr MayRun { get; } = Expr.Symbol();

    /// <summary>1 in a stage whose fan is set to run, and else 0.</summary>
    public Expr MustRun { get; } = Expr.Symbol();

    /// <summary>
    /// What a zone gets from its neighbours: the sum of their <see cref="WallOutput"/>s, each by its conductance.
    /// </summary>
    public Expr WallInput { get; } = Expr.Symbol();

    public Expr WallOutput { get; private set; } = 0;

    /// <summary>The conductance of a zone's walls, over that of its box at full flow.</summary>
    public Expr WallShare { get; private set; } = 0;

    /// <summary>What an AHU adds to the building's meter.</summary>
    public Expr Metered { get; private set; } = 0;

    public static BuildingProgram For(Features features) => Known.GetOrAdd(features, key => new(key));

    private (Expr FlowKgS, Expr ReturnKgSK, Expr ReturnedPpmKgS, Expr ReheatKw) AddZone(
        Expr supplyC, Expr supplyPpm, Expr unusedShare)
    {
        var sizeKgS = Zone.Given(at => Typical.SizeKgS(at.Zone));
        Zone.CostScale = sizeKgS * Zone.Given(at => at.Weights.CostPerKgSHour(at.Zone.Ahu) * at.Hours);

        var (flowKgS, mostKgS) = (Expr.Symbol(), MayRun * Zone.Given(at => at.Box.MaxFlowKgS));
        Zone.Decide(new(flowKgS, sizeKgS, Zone.Given(at => at.Box.MinFlowKgS), mostKgS, Typical.Load * mostKgS)
        {
            InPlan = controls => controls.FlowKgS,
            Radius = flowKgS + Typical.Trickle * sizeKgS,
        });
        var reheatKw = features.Reheat ? AddReheat(flowKgS, sizeKgS, supplyC) : 0;

        var temp = Zone.Carry(Typical.TempChangeK, (_, state, _, zone) => state.TempC[zone]);
        WallShare = Zone.Given(at => at.Problem.Topology.WallsKwPerK(at.Index) / Typical.SizeKgS(at.Zone));
        WallOutput = AddHeat(temp, flowKgS, supplyC, reheatKw);

        var outdoorPpm = Zone.Given(at => at.Site.OutdoorCo2Ppm);
        var co2 = Zone.Carry(Typical.Co2ChangePpm, (_, state, _, zone) => state.Co2Ppm[zone]);
        var (meanPpm, _) = Advance(
            co2, ZoneDynamics.Co2(Zone.Given(at => at.Box.Co2SourcePpmKgS), flowKgS, outdoorPpm + supplyPpm),
            Zone.Given(at => at.Zone.AirMassKg / at.Problem.Seconds(at.Step)));

        var lastFlow = features.MoveCost ? Zone.Carry(sizeKgS, (_, _, controls, zone) => controls?.FlowKgS[zone] ?? 0) : null;
        lastFlow?.Next = flowKgS;
        Objective.AddZoneTerms(
            Zone,
            new ZoneValues<Expr>(flowKgS, lastFlow?.Start ?? flowKgS, reheatKw, temp.Symbol, co2.Symbol, unusedShare * flowKgS));
        var returnK = WallOutput - supplyC + (features.Moisture ? AddMoisture(flowKgS, supplyC) / Air.SpecificHeatKjPerKgK : 0);
        return (flowKgS, flowKgS * returnK, flowKgS * (meanPpm - outdoorPpm), reheatKw);
    }

    /// <summary>No air, no heat; and no more than the air of the box's heating maximum can carry.</summary>
    private Expr AddReheat(Expr flowKgS, Expr sizeKgS, Expr supplyC)
    {
        Expr scaleKw = Typical.WarmthK * sizeKgS, mostKw = MayRun * Zone.Given(at => at.Box.MostReheatKw(at.Box.MaxFlowKgS));
        var reheatKw = Zone.Decide(new(Expr.Symbol(), scaleKw, Low: 0, mostKw, Guess: 0)
        {
            InPlan = controls => controls.ReheatKw,
        });
        var kwPerKgS = Air.SpecificHeatKjPerKgK * (Zone.Given(at => at.Zone.MaxDischargeTempC) - supplyC);
        Zone.Hold(reheatKw - kwPerKgS * flowKgS, Typical.FlowChange * scaleKw, applies: mostKw);
        if (features.PlannedSupply)
        {
            var heatingKgS = Zone.Given(at => at.Zone.MaxHeatingFlowKgS ?? 0);
            Zone.Hold(reheatKw - kwPerKgS * heatingKgS, Typical.FlowChange * scaleKw, applies: mostKw * heatingKgS);
        }

        return reheatKw;
    }

    /// <returns>The zone's mean temperature.</returns>
    private Expr AddHeat(State temp, Expr flowKgS, Expr supplyC, Expr reheatKw)
    {
        var heat = ZoneDynamics.Heat(
            Zone.Given(at => at.Problem.Steps[at.Step].Zones[at.Index].GainKw),
            Zone.Given(at => 1 / at.Zone.EnvelopeResistanceKPerKw),
            Zone.Given(at => at.Site.OutdoorTempC), new(WallInput, Zone.Given(at => at.Problem.Topology.WallsKwPerK(at.Index))),
            flowKgS, supplyC, reheatKw);

        List<(State Mass, Expr Share)> masses = [];
        foreach (var index in Enumerable.Range(0, features.Mass ? Model.Zone.MassCount : 0))
        {
            (double KwPerK, double Share) Across(Place at) =>
                ZoneDynamics.AcrossStep(at.Zone.MassAt(index), features.Dynamics, at.Hours);

            var mass = Zone.Carry(Typical.TempChangeK, (_, state, _, zone) => state.MassAt(zone, index));
            heat = heat.With(Zone.Given(at => Across(at).KwPerK), mass.Start);
            masses.Add((mass, Zone.Given(at => Across(at).Share)));
        }

        var (meanC, nextMeanC) = Advance(temp, heat, Zone.Given(at => at.Problem.InertiaKwPerK(at.Step, at.Index)));
        foreach (var (mass, share) in masses)
            mass.Next = mass.Start + share * (nextMeanC - mass.Start);
        return meanC;
    }

    /// <returns>
    /// The latent heat that the zone's return air brings the coil. It joins the sensible, and so needs no total.
    /// </returns>
    private Expr AddMoisture(Expr flowKgS, Expr supplyC)
    {
        static AhuStep Supply(Place at) => at.Problem.AhuAt(at.Step, at.Zone.Ahu);
        static Ahu AhuOf(Place at) => at.Problem.Building.Ahus[at.Zone.Ahu];

        var stored =
            Zone.Carry(Typical.MoistureChangeKjPerKg, (problem, state, _, zone) => Moisture.In(state, problem.Building, zone));
        var supplyKjPerKg = Zone.Given(at => Supply(at).Moisture.OutdoorKjPerKg - Supply(at).LatentKjPerKg)
            - Zone.Given(at => Supply(at).LatentPerK) * (supplyC - Zone.Given(at => AhuOf(at).SupplyTempC));
        var (meanKjPerKg, _) = Advance(
            stored, Moisture.Balance(flowKgS, supplyKjPerKg),
            Zone.Given(at => Moisture.InertiaKgS(AhuOf(at), at.Zone.AirMassKg, at.Problem.Seconds(at.Step))));
        return Zone.Given(at => Supply(at).Moisture.ReturnedShare) * (meanKjPerKg - supplyKjPerKg);
    }

    /// <summary>Gives a state its dynamics.</summary>
    /// <returns>Its mean between the iterate's two ends, and its mean on the way to where it has to end.</returns>
    private (Expr Mean, Expr NextMean) Advance(State state, Balance<Expr> balance, Expr inertia)
    {
        var endWeight = ZoneDynamics.EndWeight(features.Dynamics, balance.Loss / inertia);
        var rise = balance.Rise(state.Start, inertia, endWeight);
        state.Next = state.Start + rise;
        return (state.Start + endWeight * (state.Symbol - state.Start), state.Start + endWeight * rise);
    }

    private void AddAhu(
        (Expr FlowKgS, Expr ReturnKgSK, Expr ReturnedPpmKgS, Expr ReheatKw) shares, Expr plannedC, Expr supplyPpm,
        Expr unusedShare)
    {
        Expr sizeKgS = Ahu.Given(at => at.Weights.SizeKgS(at.Index)), flowKgS = Expr.Symbol();
        Ahu.CostScale = sizeKgS * Ahu.Given(at => at.Weights.CostPerKgSHour(at.Index) * at.Hours);
        var (presentKgS, relevance) = (flowKgS + Typical.Trickle * sizeKgS, flowKgS / sizeKgS + Leak);
        Expr Sum(Expr share, double perKgS, Expr? symbol = null)
        {
            if (share.IsZero)
                return 0;
            Totals.Add(new(new(symbol ?? Expr.Symbol(), perKgS * sizeKgS) { Radius = perKgS * presentKgS }, share));
            return Totals[^1].Sum.Symbol;
        }

        Sum(shares.FlowKgS, 1, flowKgS);
        Expr returnKgSK = Sum(shares.ReturnKgSK, Typical.WarmthK), reheatKw = Sum(shares.ReheatKw, Typical.WarmthK);
        var returnedPpmKgS = Sum(shares.ReturnedPpmKgS, Typical.ReturnCo2Ppm);

        Expr shut = Ahu.Given(at => at.Limits.MinOutdoorAirFraction), open = Ahu.Given(at => at.Limits.MaxOutdoorAirFraction);
        var damper = Ahu.Decide(new(Expr.Symbol(), 1, shut, shut + MayRun * (open - shut), (shut + open) / 2)
        {
            InPlan = controls => controls.OutdoorAirFraction,
            Relevance = relevance,
            Radius = 0.5,
        });

        // A little outdoor air joins the return, so that its CO2 is defined when nothing flows.
        var leakKgS = Leak * Ahu.Given(at => Math.Min(at.Weights.SizeKgS(at.Index), at.Ahu.MaxFlowKgS));
        var mixedPpm = ZoneDynamics.SupplyCo2Ppm(damper, returnedPpmKgS, flowKgS + leakKgS);
        Ahu.Definitions.Add(new(supplyPpm, Typical.ReturnCo2Ppm, mixedPpm) { Radius = 150 });
        Parameters.Add(Ahu.Definitions[^1]);

        var (supplyC, latentKjPerKg) = AddSupply(plannedC, relevance);
        AddPower(new(flowKgS, returnKgSK, reheatKw, damper, supplyC, AddFan(flowKgS, sizeKgS)), latentKjPerKg, sizeKgS);
        if (features.VentilationFloor)
            AddVentilationFloor(unusedShare, damper, flowKgS, sizeKgS, relevance);
    }

    private (Expr SupplyC, Expr LatentKjPerKg) AddSupply(Expr plannedC, Expr relevance)
    {
        Expr coldestC = Ahu.Given(at => at.Ahu.SupplyTempC), mostLatent = Ahu.Given(at => at.Limits.LatentKjPerKg);
        if (!features.PlannedSupply)
            return (coldestC, mostLatent);

        var rangeK = MayRun * (Ahu.Given(at => at.Limits.MaxSupplyC) - coldestC);
        Ahu.Decide(new(plannedC, Typical.WarmthK, coldestC, coldestC + rangeK, coldestC + rangeK / 4)
        {
            InPlan = controls => controls.SupplyTempC,
            Relevance = relevance,
            Radius = 8,
        });
        Parameters.Add(Ahu.Decisions[^1]);
        return (plannedC, mostLatent + Ahu.Given(at => at.Limits.LatentPerK) * (plannedC - coldestC));
    }

    /// <summary>The fan's two limits leave a little room beside those of the boxes, so that there is an inside.</summary>
    /// <returns>The share of the stage that it runs for. Undecided, it runs just as long as its least flow would take.</returns>
    private Expr AddFan(Expr flowKgS, Expr sizeKgS)
    {
        Expr changeKgS = Typical.FlowChange * sizeKgS, boxesLeastKgS = Ahu.Given(at => at.Limits.BoxesLeastKgS);
        var boxesMostKgS = Ahu.Given(at => at.Limits.BoxesMostKgS);
        var capacityKgS = Expr.Max(Ahu.Given(at => at.Ahu.MaxFlowKgS), boxesLeastKgS + Leak * sizeKgS);
        Ahu.Hold(flowKgS - capacityKgS, changeKgS, applies: MayRun * (boxesMostKgS - capacityKgS));
        if (!features.LeastFlow)
            return 1;

        var leastKgS = Expr.Min(Ahu.Given(at => at.Ahu.MinFlowKgS), Expr.Min(boxesMostKgS, capacityKgS) - Leak * sizeKgS);
        Ahu.Hold(leastKgS - flowKgS, changeKgS, applies: MustRun * (leastKgS - boxesLeastKgS));
        return Expr.IfPositive(MustRun, 1, flowKgS / Ahu.Given(at => FanSchedule.WorthwhileKgS(at.Ahu)));
    }

    /// <summary>Heating and cooling both cost money, so at an optimum the coil does only one of them.</summary>
    private void AddPower(AhuOperation<Expr> operation, Expr latentKjPerKg, Expr sizeKgS)
    {
        var equipment = new Equipment<Expr>(read => Ahu.Given(at => read(at.Ahu, at.Site)), features.Curves);
        if (!features.ElectricReheat)
            equipment = equipment with { PerReheatKw = equipment.PerReheatKw with { ElectricKw = 0 } };

        var scaleKw = Typical.WarmthK * sizeKgS;
        var heatedKw = Ahu.Decide(new(Expr.Symbol(), scaleKw, Low: 0, High: null, Guess: 0)
        {
            InOutcome = (at, outcome) =>
                Math.Max(0, -Equipment.Of(at.Ahu, at.Site).CoilKw(outcome.Ahus[at.Index].Operation).Value),
            Relevance = 0.01,
        });
        Ahu.Hold(-(equipment.CoilKw(operation) + heatedKw), Typical.FlowChange * scaleKw, applies: MayRun);

        var power = equipment.Power(operation, heatedKw, equipment.OutdoorLatentKw(operation, latentKjPerKg));
        Objective.AddAhuTerms(Ahu, operation, power);
        Metered = features.Peaks ? power.ElectricKw : 0;
    }

    /// <summary>
    /// An AHU too small for its occupants cannot meet the rule at all, so it is soft. With the damper wide open, a kg/s short
    /// here leaves the zones at most 1/f kg/s short, and twice that never pays.
    /// </summary>
    private void AddVentilationFloor(Expr unusedShare, Expr damper, Expr flowKgS, Expr sizeKgS, Expr relevance)
    {
        var usedKgS = Ahu.Given(at => at.Problem.OutdoorAirUsedKgS(at.Step, at.Index));
        var applies = Expr.IfPositive(usedKgS, 1, 0);
        Ahu.Decide(new(unusedShare, 1, Low: 0, High: applies, Guess: 0.5)
        {
            InOutcome = (at, outcome) => outcome.Ahus[at.Index].UnusedOutdoorAirShare,
            Relevance = relevance,
            Radius = 0.5,
        });
        Parameters.Add(Ahu.Decisions[^1]);
        var price = Ahu.Given(at =>
            2 * Penalties.PerVentilationKgSHour * at.Weights.ComfortFactor * at.Hours
                / Math.Max(0.1, at.Limits.MaxOutdoorAirFraction));
        Ahu.Penalise(
            Ventilation.IntakeShortKgS(damper, flowKgS, usedKgS, unusedShare), applies * price, Typical.FlowChange * sizeKgS);
    }
}
