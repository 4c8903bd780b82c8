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

    private const double LowestCeilingM = 1.5;
    private const double HighestCeilingM = 10;

    public static IEnumerable<PlanWarning> OfHeat(Zone zone, HeatFit heat, ZoneHistory own, History history)
    {
        var name = $"zone {Spelling.Quote(zone.Id)}";
        if (heat.IsImplausible)
        {
            yield return new("heat-capacity-implausible", zone.Id,
                $"The temperature of {name} moves as if its heat capacity were over ten times off the given "
                + $"{zone.HeatCapacityKjPerK} kJ/K, so the given one stays. Check the unit of its flow, its supply temperature, "
                + "and whether its sensor is in the room.");
        }

        if (heat.TempErrorK is null)
            yield return new("heat-not-fitted", zone.Id, $"The heat balance of {name} is not fitted: {WhyNoHeat(own, history)}.");
        if (Doubt(heat.TempErrorK, "K") is { } heatDoubt)
            yield return new("heat-fit-poor", zone.Id, $"The temperature of {name} {heatDoubt}");
    }

    public static IEnumerable<PlanWarning> OfCo2(Zone zone, Co2Fit co2, ZoneHistory own, History history)
    {
        var name = $"zone {Spelling.Quote(zone.Id)}";
        if (co2.Co2ErrorPpm is null && zone.Co2Sensor)
            yield return new(
                "air-mass-not-fitted", zone.Id,
                $"The air mass of {name} is not fitted: {WhyNoCo2(own, history.Ahus[zone.Ahu])}.");
        if (Doubt(co2.Co2ErrorPpm, "ppm") is { } co2Doubt)
            yield return new("co2-fit-poor", zone.Id, $"The CO2 of {name} {co2Doubt}");
        if (co2.AirMassKg.Fitted is { } kg && CeilingM(zone, kg) is < LowestCeilingM or > HighestCeilingM)
        {
            yield return new("air-mass-implausible", zone.Id,
                $"The CO2 of {name} moves as if it held {kg} kg of air, which no room of {zone.FloorAreaM2} m² does. "
                + "Check its area, its flow and its head counts, and whether it is open to other rooms.");
        }
    }

    private static double CeilingM(Zone zone, double airKg) => airKg / (1000 * Air.KgPerLitre * zone.FloorAreaM2);

    private static string? Doubt(TestErrors? errors, string unit)
    {
        if (errors is null || errors.Fitted <= Margin * Math.Min(errors.NoChange, errors.Given))
            return null;

        var (rival, error) = errors.Given < errors.NoChange
            ? ("the given values", errors.Given)
            : ("\"no change\"", errors.NoChange);
        return $"is predicted to {errors.Fitted:G3} {unit} on days that were not fitted, and to {error:G3} {unit} by {rival}. "
            + "Do not rely on its model yet: give more days, with larger swings of the flow.";
    }

    private static string WhyNoHeat(ZoneHistory own, History history) => Lacks(
        (own.TempC, "temp_c in measurements.csv"),
        (own.FlowKgS, "flow_kg_s in measurements.csv"),
        (Array.ConvertAll(history.Site, site => site.OutdoorTempC), "outdoor_temp_c in site.csv"));

    private static string WhyNoCo2(ZoneHistory own, AhuHistory ahu) => Lacks(
        (own.Co2Ppm, "co2_ppm in measurements.csv"),
        (own.FlowKgS, "flow_kg_s in measurements.csv"),
        (ahu.OutdoorAirFraction, "outdoor_air_fraction in ahus.csv"));

    private static string Lacks(params (double[] Values, string Name)[] inputs) =>
        inputs[0].Values.Length > 1 && inputs.Where(input => input.Values.All(double.IsNaN)).ToList() is [_, ..] missing
            ? $"the period has no usable {string.Join(", and no ", missing.Select(input => input.Name))}"
            : TooShort;
}
