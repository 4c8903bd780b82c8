using System.Globalization;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using NodaTime;

namespace HvacCloud.Cli.Terminal;

/// <summary>A plan for a person to read, in the building's own time. <c>--json</c> has all of it.</summary>
internal static class PlanView
{
    private const int MostRows = 25;

    public static void Print(Plan plan, BuildingConfig config)
    {
        var slot = plan.Slot.InZone(config.TimeZone).ToString("uuuu-MM-dd HH:mm o<+HH:mm>", CultureInfo.InvariantCulture);
        Output.Line($"Plan for {plan.BuildingId} at {slot}: {plan.Status.ToString().ToLowerInvariant()}");
        if (plan.Status == PlanStatus.Failed)
            return;

        Output.Line($"{plan.Controller}, {plan.Rounds} rounds, {ScoreView.Time(plan.SolveSeconds)}. "
            + $"The energy of its {plan.Steps.Count} steps costs {ScoreView.Money(plan.Cost, config)}.");
        PrintSetpoints(plan.Steps[0], config);
        PrintSteps(plan, config);
        PrintViolations(plan, config);
    }

    private static void PrintSetpoints(PlanStep step, BuildingConfig config)
    {
        var table = Output.Table(1, "zone", "flow kg/s", "reheat kW", "end °C", "end CO2 ppm");
        var zones = step.Zones.Where((_, index) => config.Model.Zones[index].Controlled).ToList();
        foreach (var zone in zones.Take(MostRows))
        {
            table.AddText(
                zone.Id, $"{zone.FlowKgS:0.000}", $"{zone.ReheatKw:0.00}", $"{zone.EndTempC:0.0}", $"{zone.EndCo2Ppm:0}");
        }

        Output.Line();
        Output.Line("Setpoints for the first step");
        Output.Write(table);
        PrintRest(zones.Count, "zones");
    }

    private static void PrintSteps(Plan plan, BuildingConfig config)
    {
        var table = Output.Table(1, "from", "power kW", "air kg/s", "outdoor air", "zones °C", "most CO2 ppm");
        foreach (var step in plan.Steps)
        {
            var flowKgS = step.Ahus.Sum(ahu => ahu.FlowKgS);
            table.AddText(
                Clock(step.Time, config),
                $"{step.PowerKw:0.00}",
                $"{flowKgS:0.000}",
                Spread(step.Ahus.Select(ahu => 100 * ahu.OutdoorAirFraction), "0") + " %",
                Spread(step.Zones.Select(zone => zone.EndTempC), "0.0"),
                $"{step.Zones.Max(zone => zone.EndCo2Ppm):0}");
        }

        Output.Line();
        Output.Line("The horizon");
        Output.Write(table);
    }

    private static void PrintViolations(Plan plan, BuildingConfig config)
    {
        Output.Line();
        if (plan.Violations.Count == 0)
        {
            Output.Line("Temperature, CO2 and ventilation hold in every zone.");
            return;
        }

        var table = Output.Table(4, "zone", "miss", "because", "from", "steps", "worst");
        var misses = plan.Violations.GroupBy(violation => (violation.Zone, violation.Kind, violation.Cause)).ToList();
        foreach (var miss in misses.Take(MostRows))
        {
            table.AddText(
                miss.Key.Zone, Describe(miss.Key.Kind), Causes.Describe(miss.Key.Cause), Clock(miss.First().Time, config),
                $"{miss.Count()}", $"{miss.Max(violation => violation.By):0.0#} {miss.First().Unit}");
        }

        Output.Line("What the plan cannot hold");
        Output.Write(table);
        PrintRest(misses.Count, "misses");
    }

    private static void PrintRest(int count, string things)
    {
        if (count > MostRows)
            Output.Line($"and {count - MostRows} more {things}; --json has them all.");
    }

    private static string Describe(ViolationKind kind) => kind switch
    {
        ViolationKind.TooWarm => "too warm",
        ViolationKind.TooCold => "too cold",
        ViolationKind.Co2 => "too much CO2",
        _ => "too little outdoor air",
    };

    private static string Spread(IEnumerable<double> values, string format)
    {
        var ordered = values.Order().Select(value => value.ToString(format, CultureInfo.InvariantCulture)).ToList();
        return ordered[0] == ordered[^1] ? ordered[0] : $"{ordered[0]} to {ordered[^1]}";
    }

    private static string Clock(Instant time, BuildingConfig config) =>
        time.InZone(config.TimeZone).ToString("HH:mm", CultureInfo.InvariantCulture);
}
