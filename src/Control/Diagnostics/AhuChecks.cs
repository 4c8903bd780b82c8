using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Sensors;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;
using static HvacCloud.Control.Status.FaultCodes;

namespace HvacCloud.Control.Diagnostics;

/// <param name="IsFull">At its capacity, so that a box may get less than it asks for.</param>
internal readonly record struct AhuState(double SupplyC, bool IsFull);

/// <summary>One AHU's fan and outdoor-air damper in one step.</summary>
internal sealed class AhuChecks(StepTrends step, int index, int[] zones)
{
    /// <summary>Boxes report up to this share of an AHU's capacity while its fan stands still.</summary>
    private const double IdleShare = 0.03;
    private const double FullShare = 0.9;

    /// <summary>A share of outdoor air that stays within this has not moved.</summary>
    private const double StillFraction = 0.08;

    /// <summary>Plans ride the freeze limit, and one sensor in poorly mixed air is off by about this much.</summary>
    private const double MixedAirToleranceK = 3;

    /// <summary>A room this far inside its setback band needs no fan.</summary>
    private const double SetbackClearK = 1.5;

    /// <summary>A building's own controls may start this long before it opens.</summary>
    private static readonly Duration LongestStart = Duration.FromHours(4);

    private readonly Ahu ahu = step.Building.Ahus[index];
    private readonly Series fan = step.Data.Ahus[index, AhuTable.FanOn];
    private readonly double? flowKgS = zones.Aggregate((double?)0, (sum, zone) => sum + step.FlowKgS(zone));

    /// <returns>Null unless the fan ran through the whole step, and so nothing can be said of its boxes.</returns>
    public AhuState? Run(Symptoms symptoms)
    {
        var askedKgS = zones.Sum(zone => step.Commanded?.FlowKgS[zone] ?? LeastKgS(zone));
        var runShare = step.Mean(fan) ?? (flowKgS > IdleShare * ahu.MaxFlowKgS ? 1
            : flowKgS is not null && askedKgS > 3 * IdleShare * ahu.MaxFlowKgS ? 0
            : null);
        CheckOff(symptoms, runShare);
        if (step.Mean(step.Data.Ahus[index, AhuTable.MixedTempC]) - ahu.MinMixedAirC is { } aboveK)
            symptoms.Note(MixedAirCold, index, aboveK < -MixedAirToleranceK ? Evidence.Plain : Evidence.Absent, step.From);

        var isNeedless = runShare == 1 && (step.Commanded is { } commanded ? !commanded.Runs(index) : IsNeedless());
        var leftOn = isNeedless ? Evidence.Present : runShare < 1 ? Evidence.Absent : Evidence.None;
        symptoms.Note(FanLeftOn, index, leftOn, step.From);
        if (runShare < 1 || step.Commanded?.Runs(index) is false)
            return null;

        if (runShare == 1 && step.Mean(step.Data.Ahus[index, AhuTable.OutdoorAirFraction]) is { } fraction)
        {
            var isWrong = IsShut(fraction) || IsOpenInHeat(fraction);
            symptoms.NoteStuck(OutdoorDamperStuck, index, isWrong, step.From, fraction, StillFraction);
        }

        var supplyC = step.Mean(step.Data.Ahus[index, AhuTable.SupplyTempC]) ?? step.Commanded?.SupplyC(step.Building, index);
        return new(supplyC ?? ahu.MaxSupplyTempC ?? ahu.SupplyTempC, flowKgS > FullShare * ahu.MaxFlowKgS);
    }

    private double LeastKgS(int zone) => step.Building.Zones[zone].LeastFlowKgS(step.IsOccupied(zone));

    /// <summary>With people in, the newest word of the fan is enough, once it has had time to start.</summary>
    private void CheckOff(Symptoms symptoms, double? runShare)
    {
        var newest = fan.IndexAt((step.To + Slots.ReadingGrace).ToUnixTimeTicks());
        var isFresh = newest >= 0 && fan.TimeAt(newest) > step.From + Slots.ReadingGrace;
        var isOff = isFresh ? fan.ValueAt(newest) == 0 : runShare == 0;
        var first = newest;
        while (first > 0 && fan.ValueAt(first - 1) == 0 && fan.TimeAt(first) > step.From)
            first--;

        // A reading at the very end of the last occupied step is rightly off.
        var staysOccupied = Calendar.Of(step.Data.Config, step.To).OccupiedShare is not < 1;
        var evidence = !isOff ? (isFresh || runShare > 0 ? Evidence.Absent : Evidence.None)
            : zones.Any(step.IsOccupied) && (runShare == 0 || staysOccupied) ? Evidence.Plain
            : step.Commanded?.Runs(index) is true && runShare == 0 ? Evidence.Present
            : Evidence.None;
        var since = isFresh ? Instant.Min(Instant.Max(fan.TimeAt(first), step.From), step.To) : step.From;
        symptoms.Note(FanOff, index, evidence, since);
    }

    private bool IsNeedless()
    {
        bool IsAtRest(int zone) => step.IsEmpty(zone) && LeastKgS(zone) == 0
            && step.Ends(Quantity.Temperature, zone) is var (lowC, highC)
            && lowC > step.BandOf(zone).MinTempC + SetbackClearK && highC < step.BandOf(zone).MaxTempC - SetbackClearK;

        var config = step.Data.Config;
        return zones.All(IsAtRest) && Enumerable.Range(0, (int)(LongestStart / config.Step))
            .All(ahead => Calendar.Of(config, step.To + config.Step * ahead).OccupiedShare == 0);
    }

    /// <summary>It takes in under half of what its people need. In a frost, that may be to protect the coil.</summary>
    private bool IsShut(double fraction)
    {
        var neededKgS = zones.Sum(zone => step.Building.Zones[zone].OutdoorAirNeededKgS(step.Occupants(zone)));
        return zones.All(step.IsOccupied) && !(step.OutdoorTempC < ahu.MinMixedAirC)
            && (fraction < ahu.MinOutdoorAirFraction / 2 || fraction * flowKgS < neededKgS / 2);
    }

    /// <summary>It takes in far more than was planned, of air that is warmer than any room may be.</summary>
    private bool IsOpenInHeat(double fraction) =>
        fraction > step.Commanded?.OutdoorAirFraction[index] + 5 * StillFraction
        && zones.All(zone => step.OutdoorTempC > step.Building.Zones[zone].MaxTempC);
}
