using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>The model's equations for one step, written into a program.</summary>
internal sealed class WholeStep
{
    /// <summary>A leak of outdoor air into the return, as a share of capacity, that defines its CO2 when nothing flows.</summary>
    private const double ReturnLeak = 1e-4;

    private const double Cp = Air.SpecificHeatKjPerKgK;
    private const double TypicalRiseK = 10;

    private readonly NonlinearProgram program;
    private readonly Problem problem;
    private readonly int step;
    private readonly ZoneVariables[] zones;
    private readonly Polynomial[] dampers;

    public WholeStep(NonlinearProgram program, CheckedPlan guess, int step, WholeStep? before)
    {
        (this.program, problem, this.step) = (program, guess.Problem, step);
        zones = [.. Building.Zones.Select((_, zone) => new ZoneVariables(program, guess, step, zone, before?.zones[zone]))];
        dampers = [.. guess.Controls[step].OutdoorAirFraction.Select((fraction, ahu) => AddAhu(ahu, fraction))];
        for (var zone = 0; zone < zones.Length; zone++)
            BalanceHeat(zone);
    }

    private Building Building => problem.Building;

    private SiteConditions Site => problem.Steps[step].Site;

    public StepControls ControlsAt(double[] x) => new(
        Array.ConvertAll(zones, zone => zone.Flow.At(x)),
        Array.ConvertAll(zones, zone => zone.Reheat.At(x)),
        Array.ConvertAll(dampers, damper => damper.At(x)));

    /// <summary>C dT/dt = gains + envelope + walls + reheat + supply air.</summary>
    private void BalanceHeat(int index)
    {
        var (zone, own) = (Building.Zones[index], zones[index]);
        var heatKw = problem.At(step, index).HeatInflowKw + own.Reheat - problem.Topology.LossKwPerK(index) * own.Temp.Mean
            + Cp * own.Flow * (Building.Ahus[zone.Ahu].SupplyTempC - own.Temp.Mean);
        foreach (var neighbour in problem.Topology.NeighboursOf(index))
            heatKw += neighbour.ConductanceKwPerK * zones[neighbour.Zone].Temp.Mean;
        program.Equate(own.Temp.End, own.Temp.Start + Building.StepSeconds / zone.HeatCapacityKjPerK * heatKw);
    }

    /// <summary>Adds all that an AHU's zones share, and returns its damper.</summary>
    private Polynomial AddAhu(int index, double guessedFraction)
    {
        var (ahu, fed) = (Building.Ahus[index], problem.Topology.ZonesOf(index).ToArray());
        if (fed.All(zone => problem.At(step, zone).MaxFlowKgS <= 0))
        {
            Array.ForEach(fed, zone => BalanceCo2(zone, supplyCo2: 0));
            return ahu.MinOutdoorAirFraction;
        }

        var damper = program.Add(guessedFraction, scale: 1, ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction);
        var flow = program.Define(Sum(fed, zone => zone.Flow), ahu.MaxFlowKgS, high: ahu.MaxFlowKgS);
        var air = new AhuAir(index, fed, damper, flow, Intake: program.Define(damper * flow, ahu.MaxFlowKgS));

        var supplyCo2 = SupplyCo2(air);
        Array.ForEach(fed, zone => BalanceCo2(zone, supplyCo2));
        program.Pay(problem.CostPerKw(step) * PowerKw(air));
        if (fed.Any(zone => problem.At(step, zone).OutdoorAirNeededKgS > 0))
            program.Pay(Building.StepHours * Penalties.PerVentilationKgSHour * VentilationMissKgS(air));
        return damper;
    }

    /// <summary>c_supply = f c_out + (1 − f) c_return, where (M + ε) c_return = Σ m c + ε c_out.</summary>
    private Polynomial SupplyCo2(AhuAir air)
    {
        var outdoor = Site.OutdoorCo2Ppm / ZoneVariables.PpmPerUnit;
        var leakKgS = ReturnLeak * Building.Ahus[air.Ahu].MaxFlowKgS;
        var (carried, carrier) = (Sum(air.Zones, zone => zone.Flow * zone.Co2.Mean) + leakKgS * outdoor, air.Flow + leakKgS);
        var returned = program.Add(carried.At(program.Guess) / carrier.At(program.Guess), scale: outdoor + 1);
        program.Equate(carrier * returned, carried);
        return program.Define(outdoor * air.Damper + (1 - air.Damper) * returned, scale: outdoor + 1);
    }

    /// <summary>A dc/dt = g N + m (c_supply − c).</summary>
    private void BalanceCo2(int index, Polynomial supplyCo2)
    {
        var own = zones[index];
        var added = problem.At(step, index).Co2SourcePpmKgS / ZoneVariables.PpmPerUnit + own.Flow * (supplyCo2 - own.Co2.Mean);
        program.Equate(own.Co2.End, own.Co2.Start + Building.StepSeconds / Building.Zones[index].AirMassKg * added);
    }

    private Polynomial PowerKw(AhuAir air)
    {
        var ahu = Building.Ahus[air.Ahu];
        var loadScale = TypicalRiseK * ahu.MaxFlowKgS;
        var returnKgSK = program.Define(Sum(air.Zones, zone => zone.Flow * (zone.Temp.Mean - ahu.SupplyTempC)), loadScale);
        var coilKw = Cp * ((Site.OutdoorTempC - ahu.SupplyTempC) * air.Intake + (1 - air.Damper) * returnKgSK);

        // Both cost money, so at an optimum one of them is zero: they are max(0, coil) and max(0, −coil).
        var guessedKw = coilKw.At(program.Guess);
        var (cooledKw, heatedKw) = (program.Add(guessedKw, loadScale, low: 0), program.Add(-guessedKw, loadScale, low: 0));
        program.Equate(cooledKw - heatedKw, coilKw);

        return 1 / ahu.CoolingCop * (cooledKw + problem.LatentKjPerKg(step, air.Ahu) * air.Intake)
            + 1 / ahu.HeatingCop * (heatedKw + Sum(air.Zones, zone => zone.Reheat))
            + ahu.FanKwPerKgS2 * air.Flow * air.Flow;
    }

    /// <summary>Σ max(0, V − u m), where u ≤ 1 − (1 − f) Σ V / (f M).</summary>
    private Polynomial VentilationMissKgS(AhuAir air)
    {
        var ahu = Building.Ahus[air.Ahu];
        var recirculatedKgS = problem.OutdoorAirUsedKgS(step, air.Ahu) * (1 - air.Damper);
        var guessedShare = 1 - recirculatedKgS.At(program.Guess) / Math.Max(air.Intake.At(program.Guess), double.Epsilon);
        var unused = program.Add(guessedShare, scale: 1, low: 0, high: 1);

        // An AHU too small for its occupants cannot meet the bound even at u = 0, so it is soft. A unit of it would buy the
        // zones up to 1/f of theirs, and must cost more.
        var overdrawnKgS = program.Excess(ahu.MaxFlowKgS, recirculatedKgS - (1 - unused) * air.Intake);
        var misses = from zone in air.Zones
                     let box = problem.At(step, zone)
                     where box.OutdoorAirNeededKgS > 0
                     select program.Excess(box.OutdoorAirNeededKgS, box.OutdoorAirNeededKgS - unused * zones[zone].Flow);
        return Polynomial.Sum(misses) + 2 / Math.Max(ahu.MaxOutdoorAirFraction, 0.1) * overdrawnKgS;
    }

    private Polynomial Sum(int[] some, Func<ZoneVariables, Polynomial> value) =>
        Polynomial.Sum(some.Select(i => value(zones[i])));

    /// <param name="Intake">The outdoor air, f M.</param>
    private sealed record AhuAir(int Ahu, int[] Zones, Polynomial Damper, Polynomial Flow, Polynomial Intake);
}
