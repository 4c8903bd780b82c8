using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Calibration;

/// <summary>
/// Fits the equipment and the rest of the building's load to whichever meters there are: each fan to its own, heating to the gas
/// meter, and cooling to the HVAC meter or, along with the other load, to the building's. A meter cannot tell the AHUs apart, so
/// they share those fits, each in proportion to its size and its given efficiency.
/// </summary>
internal sealed class PowerFitter
{
    // The parameters of the electric fit, by their place. The calendar's shapes follow them.
    private const int Efficiency = 0, PerKelvin = 1, PartLoad = 2, Latent = 3, FanHeat = 4, Heating = 5, Stored = 6;
    private const int FirstFan = 7, FirstShape = 11;

    /// <summary>A chiller's power rises by about this share for each kelvin outdoors.</summary>
    private const double UsualPerKelvin = 0.02;

    /// <summary>Rooms hold from one to twenty times their air's moisture.</summary>
    private const double UsualMoistureCapacity = 5;

    // Physics all but fixes these. Humidity is known only from a forecast, whose errors would shrink a freely fitted latent load.
    private const double LatentDoubt = 0.04;
    private const double FanHeatDoubt = 0.1;
    private const double MoistureDoubt = 0.25;

    /// <summary>
    /// A heater's efficiency is within this factor of the given one. A meter that says otherwise has seen too little heating.
    /// </summary>
    private const double MostHeatingFactor = 1.3;

    /// <summary>A meter is never trusted to more than this share of its highest reading.</summary>
    private const double LeastNoiseShare = 0.005;

    private readonly Building building;
    private readonly History history;
    private readonly AhuOperation<Real>[][] operations;

    public PowerFitter(Building building, History history)
    {
        (this.building, this.history) = (building, history);
        var topology = new Topology(building);
        operations = [.. building.Ahus.Select((_, ahu) => Operations(ahu, topology.ZonesOf(ahu).ToArray()))];
    }

    private static Estimate HeatingPrior => new(0, 0.3, Least: -Math.Log(MostHeatingFactor));

    /// <summary>The meter that the model as a whole is judged on.</summary>
    private double[] Electric => Days(history.Meters.BuildingKw) is null ? history.Meters.HvacKw : history.Meters.BuildingKw;

    /// <returns>Null without any meter.</returns>
    public LearnedPower? Fit()
    {
        var (buildingKw, hvacKw, gasKw) = history.Meters;
        var ahus = FitHeating([.. building.Ahus.Select(FitFan)], gasKw);
        ahus =
            Days(hvacKw) is null ? FitElectric(ahus, buildingKw, withOther: true) : FitElectric(ahus, hvacKw, withOther: false);

        var powers = Powers(ahus);
        double[] otherKw =
            [.. buildingKw.Select((kw, step) => kw - (double.IsNaN(hvacKw[step]) ? powers[step].ElectricKw : hvacKw[step]))];
        var learned = new LearnedPower(Array.ConvertAll(ahus, LearnedAhu.Of))
        {
            OtherKwByShape = DaySplit.Of(history, step => double.IsFinite(otherKw[step])) is { } days
                ? ShapeSum.Fit(history, otherKw, days.Fitted, [.. OtherPriors(buildingKw)], LeastNoiseShare * Highest(buildingKw))
                : null,
        };
        return ahus.SequenceEqual(building.Ahus) && learned.OtherKwByShape is null
            ? null
            : learned with { ErrorKw = Test(learned) };
    }

    /// <summary>The error of any model on the days that the fit leaves out: in their occupied steps, if they have any.</summary>
    public double? Test(LearnedPower model)
    {
        if (Days(Electric) is not { Tested: var steps })
            return null;

        var meterKw = Electric;
        Ahu[] ahus =
            [.. building.Ahus.Select(ahu => model.Ahus.FirstOrDefault(learned => learned.Id == ahu.Id)?.ApplyTo(ahu) ?? ahu)];
        var other = meterKw == history.Meters.BuildingKw ? model.OtherKwByShape : null;
        var (open, powers) = (Array.FindAll(steps, step => history.OccupiedShare(step) > 0), Powers(ahus));
        return LeastSquares.RootMeanSquare(Array.ConvertAll(open.Length > 0 ? open : steps, step =>
            meterKw[step] - powers[step].ElectricKw - LeastSquares.Dot(other, history.Shapes[step])));
    }

    private static double Highest(double[] meterKw) => meterKw.Where(double.IsFinite).Append(1e-3).Max();

    private static IEnumerable<Estimate> OtherPriors(double[] buildingKw) =>
        LoadShapes.Priors(Highest(buildingKw), 0).Take(LoadShapes.CalendarCount);

    /// <summary>As shares of the given fan's full power. Every term is positive, so the curve rises and is convex.</summary>
    private static Estimate[] FanPriors(double deviation) =>
        [new(0, 0.1 * deviation, 0), new(0, deviation, 0), new(1, deviation, 0), new(0, deviation, 0)];

    private static FanCurve FanOf(Ahu ahu, ReadOnlySpan<double> shares)
    {
        var (perKgS2, mostKgS) = (ahu.FanKwPerKgS2, Math.Max(ahu.MaxFlowKgS, 1e-3));
        return new(shares[0] * perKgS2 * mostKgS * mostKgS, shares[1] * perKgS2 * mostKgS, shares[2] * perKgS2,
            shares[3] * perKgS2 / mostKgS);
    }

    private static Ahu WithHeating(Ahu ahu, Fuel fuel, double factor) => ahu with
    {
        HeatingCop = ahu.HeatingFuel == fuel ? ahu.HeatingCop / factor : ahu.HeatingCop,
        ReheatCop = (ahu.ReheatCop ?? ahu.HeatingCop) / ((ahu.ReheatFuel ?? ahu.HeatingFuel) == fuel ? factor : 1),
    };

    private static Ahu WithElectric(Ahu ahu, double[] parameters)
    {
        var (kwPerKw, fullKw) =
            (Math.Exp(parameters[Efficiency]) / ahu.CoolingCop, Typical.WarmthK * Math.Max(ahu.MaxFlowKgS, 1e-3));
        return WithHeating(ahu, Fuel.Electricity, Math.Exp(parameters[Heating])) with
        {
            FanCurve = ahu.FanCurve ?? FanOf(ahu, parameters.AsSpan(FirstFan)),
            CoolingCurve = new(
                kwPerKw, kwPerKw * Math.Min(parameters[PerKelvin], 2 * UsualPerKelvin), parameters[PartLoad] / fullKw,
                parameters[Latent],
                parameters[FanHeat])
            {
                MoistureCapacity = Math.Exp(parameters[Stored]),
            },
        };
    }

    private Ahu FitFan(Ahu ahu, int index)
    {
        var fanKw = history.Ahus[index].FanKw;
        int[] steps = [.. Enumerable.Range(0, history.Steps).Where(step => operations[index][step].Running.Value == 1
            && double.IsFinite(fanKw[step] + operations[index][step].FlowKgS.Value)
            && operations[index][step].FlowKgS.Value >= ahu.MinFlowKgS)];
        double[] Residuals(double[] shares)
        {
            var fan = Equipment.Of(ahu with { FanCurve = FanOf(ahu, shares) }, default);
            return Array.ConvertAll(steps, step => fanKw[step] - fan.FanKw(operations[index][step]).Value);
        }

        return steps.Length * building.StepHours < Balance.LookAheadHours
            ? ahu
            : ahu with
            {
                FanCurve =
                    FanOf(ahu, Estimate.ValuesOf(LeastSquares.Fit(FanPriors(1), Residuals, LeastNoiseShare * Highest(fanKw)))),
            };
    }

    /// <summary>The gas meter may also serve a kitchen or hot water, which the constant takes up.</summary>
    private Ahu[] FitHeating(Ahu[] ahus, double[] gasKw)
    {
        if (Days(gasKw) is not { Fitted: var steps })
            return ahus;

        var given = Powers(ahus);
        var found = LeastSquares.Fit(
            [HeatingPrior, new(0, Highest(gasKw), Least: 0)],
            at => [.. steps.Select(step => gasKw[step] - Math.Exp(at[0]) * given[step].GasKw - at[1])],
            LeastNoiseShare * Highest(gasKw));
        return Array.ConvertAll(ahus, ahu => WithHeating(ahu, Fuel.Gas, Math.Exp(found[0].Value)));
    }

    private Ahu[] FitElectric(Ahu[] ahus, double[] meterKw, bool withOther)
    {
        if (Days(meterKw) is not { Fitted: var steps })
            return ahus;

        Estimate[] priors =
        [
            new(0, 0.4), new(UsualPerKelvin, UsualPerKelvin / 2, 0), new(0, 0.1, 0), new(1, LatentDoubt, 0),
            new(0.8, FanHeatDoubt, 0), HeatingPrior, new(Math.Log(UsualMoistureCapacity), MoistureDoubt, Least: 0),
            .. FanPriors(Array.Exists(ahus, ahu => ahu.FanCurve is null) ? 0.5 : 0),
            .. withOther ? OtherPriors(meterKw) : [],
        ];
        var (other, posed, hvac) = (new ShapeSum(history.Shapes), Array.Empty<double>(), Array.Empty<Power<double>>());
        double[] Residuals(double[] parameters)
        {
            if (!posed.AsSpan().SequenceEqual(parameters.AsSpan(0, FirstShape)))
                (posed, hvac) = (parameters[..FirstShape], Powers(Array.ConvertAll(ahus, ahu => WithElectric(ahu, parameters))));

            var otherKw = other.At(parameters.AsSpan(FirstShape));
            return [.. steps.Select(step => meterKw[step] - hvac[step].ElectricKw - otherKw[step])];
        }

        var found = Estimate.ValuesOf(LeastSquares.Fit(priors, Residuals, LeastNoiseShare * Highest(meterKw)));
        return Array.ConvertAll(ahus, ahu => WithElectric(ahu, found));
    }

    private DaySplit? Days(double[] meterKw) => DaySplit.Of(history, step =>
        double.IsFinite(meterKw[step] + history.Site[step].OutdoorTempC)
        && Array.TrueForAll(operations, ahu =>
            double.IsFinite(ahu[step].ReturnKgSK.Value + ahu[step].ReheatKw.Value + ahu[step].OutdoorAirFraction.Value)));

    /// <summary>
    /// In every step; NaN where the equipment's doings are unknown. An AHU's rooms store their moisture as one.
    /// </summary>
    private Power<double>[] Powers(Ahu[] ahus)
    {
        var powers = new Power<double>[history.Steps];
        foreach (var (index, ahu) in ahus.Index())
        {
            var airKg = building.Zones.Where(zone => zone.Ahu == index).Sum(zone => zone.AirMassKg);
            var inertiaKgS = Moisture.InertiaKgS(ahu, airKg, building.StepSeconds);
            var storedKjPerKg = Air.LeavingCoilKjPerKg(ahu.SupplyTempC);
            foreach (var (step, operation) in operations[index].Index().Where(step => step.Item.Running.Value != 0))
            {
                var moisture = Moisture.Of(ahu, history.Site[step]);
                var (end, returnedKw) = moisture.Advance(
                    storedKjPerKg, operation.FlowKgS.Value, moisture.SupplyKjPerKg(operation.SupplyC.Value), inertiaKgS);
                var (electricKw, gasKw) =
                    Equipment.Power(ahu, history.Site[step], operation with { ReturnedLatentKw = returnedKw });
                powers[step] = new(powers[step].ElectricKw + electricKw, powers[step].GasKw + gasKw);
                storedKjPerKg = double.IsFinite(end) ? end : storedKjPerKg;
            }
        }

        return powers;
    }

    /// <summary>
    /// A zone without a reading is taken to return air as warm as the others'. A damper without a log is at its least.
    /// </summary>
    private AhuOperation<Real>[] Operations(int ahu, int[] zones)
    {
        var (own, steps) = (history.Ahus[ahu], new AhuOperation<Real>[history.Steps]);
        var isDamperLogged = own.OutdoorAirFraction.Any(double.IsFinite);
        for (var step = 0; step < steps.Length; step++)
        {
            double flowKgS = 0, reheatKw = 0, readKgS = 0, readKgSC = 0;
            foreach (var zone in zones)
            {
                var (tempC, _, flows, reheats, _, _) = history.Zones[zone];
                (flowKgS, reheatKw) = (flowKgS + flows[step], reheatKw + reheats[step]);
                if ((tempC[step] + tempC[step + 1]) / 2 is var meanC && double.IsFinite(meanC))
                    (readKgS, readKgSC) = (readKgS + flows[step], readKgSC + flows[step] * meanC);
            }

            var running = double.IsNaN(own.FanOn[step])
                ? (flowKgS > Typical.Trickle * building.Ahus[ahu].MaxFlowKgS ? 1 : 0)
                : own.FanOn[step];
            steps[step] = running == 0 && double.IsFinite(flowKgS) ? default : new(
                flowKgS, flowKgS == 0 ? 0 : flowKgS * (readKgSC / readKgS - own.SupplyTempC[step]), reheatKw,
                isDamperLogged ? own.OutdoorAirFraction[step] : building.Ahus[ahu].MinOutdoorAirFraction,
                own.SupplyTempC[step], running);
        }

        return steps;
    }
}
