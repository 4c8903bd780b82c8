using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Model;

/// <summary>One zone or one AHU, by its index, in one step of a problem.</summary>
internal readonly record struct Place(Problem Problem, int Step, int Index)
{
    public Zone Zone => Problem.Building.Zones[Index];

    public ref readonly ZoneStep Box => ref Problem.At(Step, Index);

    public Ahu Ahu => Problem.Building.Ahus[Index];

    public ref readonly AhuStep Limits => ref Problem.AhuAt(Step, Index);

    public SiteConditions Site => Problem.Steps[Step].Site;

    public Objective Weights => Problem.Objective;

    public double Hours => Problem.Hours(Step);
}

/// <summary>Takes an objective's terms: to add them up for a plan, or to make an optimiser's program of them.</summary>
internal interface ICostTerms<T>
    where T : IScalar<T>
{
    Features Features { get; }

    /// <summary>A number that no decision moves.</summary>
    T Given(Func<Place, double> read);

    /// <summary>Adds any smooth cost.</summary>
    void Pay(T cost);

    /// <summary>Adds weight × deviation², whose curvature an optimiser can use as it is.</summary>
    void PaySquare(T weight, T deviation);

    /// <summary>Adds price × max(0, excess).</summary>
    /// <param name="typicalExcess">The size of a miss that matters.</param>
    void Penalise(T excess, T price, T typicalExcess);
}

/// <summary>What the objective can see of one zone in one step.</summary>
/// <param name="OutdoorAirKgS">The unused outdoor air that reaches it.</param>
internal readonly record struct ZoneValues<T>(T FlowKgS, T LastFlowKgS, T ReheatKw, T EndTempC, T EndCo2Ppm, T OutdoorAirKgS);

/// <summary>What an hour's miss in one zone costs an optimiser, in the units of the scaled prices.</summary>
internal static class Penalties
{
    public const double PerKelvinHour = 20;
    public const double PerPpmHour = 5.0 / 100;
    public const double PerVentilationKgSHour = 1 / Air.KgPerLitre;
}

/// <summary>The usual sizes of things in a building, which put quantities of different units on one scale.</summary>
internal static class Typical
{
    /// <summary>Between a room and its supply air.</summary>
    public const double WarmthK = 10;
    public const double TempChangeK = 1;
    public const double Co2ChangePpm = 100;
    public const double MoistureChangeKjPerKg = 2;

    /// <summary>Above the outdoor air's.</summary>
    public const double ReturnCo2Ppm = 400;

    /// <summary>As shares of the full flow of a box or an AHU.</summary>
    public const double Load = 0.3;
    public const double FlowChange = 0.05;
    public const double Trickle = 0.02;

    /// <summary>A box's full flow, but never zero.</summary>
    public static double SizeKgS(Zone zone) => Math.Max(zone.MaxFlowKgS, 1e-3);
}

/// <summary>
/// What every optimiser minimises. A new cost is a line in <see cref="AddZoneTerms"/> or <see cref="AddAhuTerms"/>: `joint` and
/// `centralized` differentiate it from there, and plans are compared by it. An instance holds one problem's weights.
/// </summary>
internal sealed class Objective
{
    /// <summary>Prices are scaled to this mean magnitude, so that yen and dollars give one plan.</summary>
    private const double MeanScaledPrice = 0.2;

    /// <summary>No price counts as less, so that nothing is wasted on purpose.</summary>
    private const double LeastScaledPrice = 1e-3;

    /// <summary>A box's full stroke costs this share of what its full flow usually does in a step.</summary>
    private const double StrokeShare = 0.25;

    /// <summary>The same for a supply temperature that moves by <see cref="Typical.WarmthK"/>, on its AHU's scale.</summary>
    private const double SupplyMoveShare = 0.01;

    /// <summary>A peak lasts hours, and a kelvin through all of them buys a few kilowatts at most in the largest zone.</summary>
    private const double PeakHours = 48;

    /// <summary>How long a day's power stays near its peak.</summary>
    private const double BusyHours = 12;

    private readonly Problem problem;
    private readonly double priceScale;
    private readonly double[] sizeKgS, costPerKgS;

    public Objective(Problem problem)
    {
        this.problem = problem;
        double hours = 0, magnitude = 0, meanPerKw = 0;
        for (var step = 0; step < problem.Horizon; step++)
        {
            hours += problem.Hours(step);
            magnitude += problem.Hours(step) * Math.Abs(problem.Steps[step].Site.PricePerKwh);
        }

        priceScale = magnitude > 0 ? MeanScaledPrice * hours / magnitude : 1;
        for (var step = 0; step < problem.Horizon; step++)
            meanPerKw += PerKw(step).ElectricKw / hours;

        var perPeakKw = problem.Context.PeakCharges.Sum(charge => PerPeakKw(charge) * (charge.IsHourly ? BusyHours : 1));
        ComfortFactor = 1 + perPeakKw / (MeanScaledPrice * PeakHours);
        (sizeKgS, costPerKgS) = (new double[problem.Building.Ahus.Count], new double[problem.Building.Ahus.Count]);
        foreach (var zone in problem.Building.Zones)
            sizeKgS[zone.Ahu] += Typical.SizeKgS(zone);
        for (var ahu = 0; ahu < sizeKgS.Length; ahu++)
            costPerKgS[ahu] = meanPerKw * UsualKwPerKgS(problem.Building.Ahus[ahu], sizeKgS[ahu]);
    }

    /// <summary>Penalties grow with the price of peaks, so that comfort and air are never sold for demand.</summary>
    public double ComfortFactor { get; }

    public static void AddZoneTerms<T>(ICostTerms<T> cost, in ZoneValues<T> zone)
        where T : IScalar<T>
    {
        T weight = cost.Given(at => at.Zone.Controlled ? at.Weights.ComfortFactor * at.Hours : 0);
        T sizeKgS = cost.Given(at => Typical.SizeKgS(at.Zone)), perKelvin = Penalties.PerKelvinHour * weight;
        cost.Penalise(cost.Given(at => at.Box.MinTempC) - zone.EndTempC, perKelvin, Typical.TempChangeK);
        cost.Penalise(zone.EndTempC - cost.Given(at => at.Box.MaxTempC), perKelvin, Typical.TempChangeK);
        cost.Penalise(zone.EndCo2Ppm - cost.Given(at => at.Box.MaxCo2Ppm), Penalties.PerPpmHour * weight, Typical.Co2ChangePpm);
        if (cost.Features.VentilationFloor)
        {
            var perKgS = cost.Given(at => at.Box.OutdoorAirNeededKgS > 0 ? Penalties.PerVentilationKgSHour : 0) * weight;
            cost.Penalise(
                cost.Given(at => at.Box.OutdoorAirNeededKgS) - zone.OutdoorAirKgS, perKgS, Typical.FlowChange * sizeKgS);
        }

        if (cost.Features.MoveCost)
        {
            var perKgS2 = cost.Given(at => at.Weights.PerMove(at.Step, at.Zone.Ahu) * StrokeShare / Typical.SizeKgS(at.Zone));
            cost.PaySquare(perKgS2, zone.FlowKgS - zone.LastFlowKgS);
        }
    }

    public static void AddAhuTerms<T>(ICostTerms<T> cost, in AhuOperation<T> ahu, in Power<T> power)
        where T : IScalar<T>
    {
        cost.Pay(cost.Given(at => at.Weights.PerKw(at.Step).ElectricKw) * power.ElectricKw);
        cost.Pay(cost.Given(at => at.Weights.PerKw(at.Step).GasKw) * power.GasKw);
        if (cost.Features.PlannedSupply)
        {
            // Many supply temperatures cost the same. This settles on the present one, and leaves the far steps free.
            var perK2 = cost.Given(at => at.Weights.PerMove(at.Step, at.Index) * at.Weights.SizeKgS(at.Index) / (1 + at.Step));
            var lastC = cost.Given(at => at.Problem.Context.LastControls?.SupplyTempC?[at.Index] ?? at.Ahu.SupplyTempC);
            cost.PaySquare(SupplyMoveShare * perK2, (ahu.SupplyC - lastC) / Typical.WarmthK);
        }
    }

    /// <summary>What a kilowatt of each fuel costs through a step.</summary>
    public Power<double> PerKw(int step)
    {
        var site = problem.Steps[step].Site;
        return new(
            Math.Max(priceScale * site.PricePerKwh, LeastScaledPrice) * problem.Hours(step),
            Math.Max(priceScale * site.GasPricePerKwh, LeastScaledPrice) * problem.Hours(step));
    }

    public double PerPeakKw(PeakCharge charge) => priceScale * charge.PricePerKw;

    /// <summary>What a kg/s of an AHU's air usually costs for an hour. Settings scale with it, so none has a unit.</summary>
    public double CostPerKgSHour(int ahu) => costPerKgS[ahu];

    /// <summary>What an AHU usually draws at full flow.</summary>
    public double UsualKw(int ahu) => sizeKgS[ahu] * UsualKwPerKgS(problem.Building.Ahus[ahu], sizeKgS[ahu]);

    /// <summary>The sum of an AHU's boxes' sizes.</summary>
    public double SizeKgS(int ahu) => sizeKgS[ahu];

    /// <summary>A long step moves as several short ones would. A first step with nothing before it does not move.</summary>
    private double PerMove(int step, int ahu) => step == 0 && problem.Context.LastControls is null
        ? 0
        : costPerKgS[ahu] * problem.Building.StepHours / problem.Steps[step].Length;

    /// <summary>The marginal power of air, at a usual load and on a warm day.</summary>
    private static double UsualKwPerKgS(Ahu ahu, double sizeKgS)
    {
        const double Small = 1e-3;
        var warm = new SiteConditions(ahu.SupplyTempC + Typical.WarmthK, null, 0, 0);
        double PowerKw(double flowKgS) => Equipment.PowerKw(ahu, warm, 0, flowKgS, flowKgS * Typical.WarmthK);

        var usualKgS = Typical.Load * Math.Min(ahu.MaxFlowKgS, sizeKgS);
        return (PowerKw(usualKgS + Small) - PowerKw(usualKgS)) / Small;
    }
}
