using System.Globalization;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Cli.Terminal;

/// <summary>A plan for a person to read, in the building's own time. <c>--json</c> has all of it.</summary>
internal static class PlanView
{
    private const int MostRows = 25;

    private static readonly DisplayUnit Percent = new("%", Digits: 0, Scale: 100);

    public static void Print(Plan plan, BuildingConfig config)
    {
        var slot = plan.Slot.InZone(config.TimeZone).ToString("uuuu-MM-dd HH:mm o<+HH:mm>", CultureInfo.InvariantCulture);
        Output.Line($"Plan for {plan.BuildingId} at {slot}: {plan.Status.ToString().ToLowerInvariant()}");
        if (plan.Status == PlanStatus.Failed)
            return;

        Output.Line($"{plan.Controller} {Describe(plan.Solver)} {plan.Rounds} rounds and {ScoreView.Time(plan.SolveSeconds)}.");
        Output.Line($"Its {plan.Steps.Count} steps use {plan.Steps.Sum(step => step.PowerKw) * config.Model.StepHours:0.0} kWh, "
            + $"which cost {ScoreView.Money(plan.Cost, config)}.");
        foreach (var peak in plan.Peaks ?? [])
            Output.Line(Describe(peak, config));
        PrintSetpoints(plan.Steps[0], config);
        PrintSteps(plan, config);
        PrintViolations(plan, config);
    }

    private static void PrintSetpoints(PlanStep step, BuildingConfig config)
    {
        var (temp, flow) = (config.Shown.Temp, config.Shown.Flow);
        var table = Output.Table(
            1, "zone", $"flow {flow.Symbol}", "reheat kW", $"end {temp.Symbol}", $"band {temp.Symbol}", "end CO2 ppm");
        var zones = step.Zones.Where((_, index) => config.Model.Zones[index].Controlled).ToList();
        foreach (var zone in zones.Take(MostRows))
        {
            table.AddText(
                zone.Id, flow.Number(zone.FlowKgS), $"{zone.ReheatKw:0.00}", temp.Number(zone.EndTempC),
                Spread(new[] { zone.MinTempC, zone.MaxTempC }.OfType<double>(), temp), $"{zone.EndCo2Ppm:0}");
        }

        Output.Line();
        Output.Line("Setpoints for the first step");
        Output.Write(table);
        PrintRest(zones.Count, "zones");
    }

    private static void PrintSteps(Plan plan, BuildingConfig config)
    {
        var (temp, flow) = (config.Shown.Temp, config.Shown.Flow);
        var table = Output.Table(
            2, "from", "fan", "power\nkW", $"air\n{flow.Symbol}", $"supply\n{temp.Symbol}", "outdoor\nair %",
            $"zones\n{temp.Symbol}", "most CO2\nppm");
        foreach (var step in plan.Steps)
        {
            var running = step.Ahus.Zip(config.Model.Ahus).Where(ahu => ahu.First.FanOn).ToList();
            table.AddText(
                Clock(step.Time, config),
                running.Count == 0 ? "off" : running.Count == step.Ahus.Count ? "on" : $"{running.Count} on",
                $"{step.PowerKw:0.00}",
                flow.Number(step.Ahus.Sum(ahu => ahu.FlowKgS)),
                Spread(running.Select(ahu => ahu.First.SupplyTempC ?? ahu.Second.SupplyTempC), temp),
                Spread(running.Select(ahu => ahu.First.OutdoorAirFraction), Percent),
                Spread(step.Zones.Select(zone => zone.EndTempC), temp),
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
                $"{miss.Count()}", Amount(miss.Key.Kind, miss.Max(violation => violation.By), config.Shown));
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

    private static string Amount(ViolationKind kind, double by, DisplayUnits units) => kind switch
    {
        ViolationKind.Co2 => $"{by:0} ppm",
        ViolationKind.Ventilation => units.OutdoorAir.Text(by),
        _ => units.TempDifference.Text(by, digits: 2),
    };

    private static string Describe(SolverReport? solver) => solver?.Outcome switch
    {
        SolverOutcome.AlmostSolved => "came close to its tolerance in",
        SolverOutcome.RoundLimit => "reached its limit of rounds, and gave its best plan after",
        SolverOutcome.Deadline => "reached its deadline, and gave its best plan after",
        SolverOutcome.NumericalError => "met a numerical error, and gave its best plan after",
        _ => "solved it in",
    };

    private static string Describe(PlannedPeak peak, BuildingConfig config) =>
        $"The month's peak at {ScoreView.Money(peak.PricePerKw, config)} a kW is {peak.SoFarKw:0.0} kW so far. "
        + (peak.PlannedKw > peak.SoFarKw
            ? $"The plan raises it to {peak.PlannedKw:0.0} kW at {Clock(peak.Time, config)}."
            : $"The plan stays at or under {peak.PlannedKw:0.0} kW.");

    private static string Spread(IEnumerable<double> values, DisplayUnit unit) =>
        values.Order().Select(value => unit.Number(value)).ToList() is [var least, ..] ordered
            ? least == ordered[^1] ? least : $"{least} to {ordered[^1]}"
            : "-";

    private static string Clock(Instant time, BuildingConfig config) =>
        time.InZone(config.TimeZone).ToString("HH:mm", CultureInfo.InvariantCulture);
}
