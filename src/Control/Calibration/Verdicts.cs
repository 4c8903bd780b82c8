using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Calibration;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Calibration;

/// <summary>Says why a zone was not fitted, or why its fit should not be trusted.</summary>
internal static class Verdicts
{
    private const string TooShort = "there are not two days on which all that it needs was measured together";

    /// <summary>Two errors within this factor are a tie.</summary>
    private const double Margin = 1.1;

    public static IEnumerable<PlanWarning> Of(Zone zone, ZoneCalibration fit, ZoneHistory own, History history)
    {
        var name = $"zone {Spelling.Quote(zone.Id)}";
        if (fit.TempErrorK is not { } errors)
        {
            yield return new("heat-not-fitted", zone.Id, $"The heat balance of {name} is not fitted: {WhyNoHeat(own, history)}.");
        }
        else if (errors.Fitted > Margin * Math.Min(errors.NoChange, errors.Given))
        {
            var (rival, errorK) = errors.Given < errors.NoChange ? ("the given values", errors.Given) : ("\"no change\"", errors.NoChange);
            yield return new("fit-poor", zone.Id,
                $"On days that it did not fit, the model of {name} is off by {errors.Fitted:0.00} K, and {rival} by {errorK:0.00} K. "
                + "Do not rely on it: give more days, with larger swings of temperature and flow.");
        }

        if (fit.Co2ErrorPpm is null && zone.Co2Sensor)
            yield return new("air-mass-not-fitted", zone.Id, $"The air mass of {name} is not fitted: {WhyNoCo2(own, history.Ahus[zone.Ahu])}.");
    }

    private static string WhyNoHeat(ZoneHistory own, History history) => Lacks(
        (own.TempC, "temp_c in measurements.csv"),
        (own.FlowKgS, "flow_kg_s in measurements.csv"),
        (history.OutdoorTempC, "outdoor_temp_c in site.csv"));

    private static string WhyNoCo2(ZoneHistory own, AhuHistory ahu) => Lacks(
        (own.Co2Ppm, "co2_ppm in measurements.csv"),
        (own.FlowKgS, "flow_kg_s in measurements.csv"),
        (ahu.OutdoorAirFraction, "outdoor_air_fraction in ahus.csv"));

    private static string Lacks(params (double[] Values, string Name)[] inputs) =>
        inputs[0].Values.Length > 1 && inputs.Where(input => input.Values.All(double.IsNaN)).ToList() is [_, ..] missing
            ? $"the period has no usable {string.Join(", and no ", missing.Select(input => input.Name))}"
            : TooShort;
}
