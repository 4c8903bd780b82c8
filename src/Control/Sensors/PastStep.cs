using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Sensors;

/// <summary>
/// What the equipment did in a step that has passed: as measured, else as planned if the building was following the plan.
/// What is neither is a guess, and nothing is learnt from it.
/// </summary>
internal sealed class PastStep
{
    /// <summary>A zone this near the foot of its band may be heating.</summary>
    private const double HeatingZoneK = 1;

    /// <summary>A meter may read this many times a box's rating before it is doubted, and this share of it below zero.</summary>
    private const double MostOverRating = 2;
    private const double MostBelowZero = 0.05;

    private const double LeastSupplyC = 0;
    private const double MostSupplyC = 50;

    private readonly BuildingData data;
    private readonly TickRange range;
    private readonly StepControls? planned;
    private readonly (bool FanOff, bool DamperKnown)[] ahus;

    /// <param name="start">The state as the step began.</param>
    public PastStep(SlotRequest request, Instant from, StepConditions forecast, BuildingState start)
    {
        (data, range, planned) = (request.Data, new TickRange(from, request.Data.Config.Step), Followed(request, from));
        var building = data.Config.Model;
        Controls = StepControls.Whole(building);
        (HeatKnown, Co2Known) = (new bool[building.Zones.Count], new bool[building.Zones.Count]);
        ahus = new (bool, bool)[building.Ahus.Count];
        for (var ahu = 0; ahu < ahus.Length; ahu++)
            ReadAhu(ahu);

        var overruled = Overruled(request, from);
        for (var zone = 0; zone < building.Zones.Count; zone++)
        {
            var mayBeHeating = start.TempC[zone] < forecast.Zones[zone].MinTempC + HeatingZoneK;
            ReadZone(zone, overruled.Contains(zone), mayBeHeating);
        }
    }

    public StepControls Controls { get; }

    /// <summary>For each zone, whether its flow and its reheat are known.</summary>
    public bool[] HeatKnown { get; }

    /// <summary>For each zone, whether its flow and its AHU's damper are known.</summary>
    public bool[] Co2Known { get; }

    public bool FlowsKnown { get; private set; } = true;

    /// <summary>Whether a box's meter may truly read a flow. No box passes more than its AHU, however large its rating.</summary>
    public static bool IsPossibleFlow(Building building, int zone, double flowKgS) =>
        Math.Min(building.Zones[zone].MaxFlowKgS, building.Ahus[building.Zones[zone].Ahu].MaxFlowKgS) is var rating
        && flowKgS >= -MostBelowZero * rating && flowKgS <= MostOverRating * rating;

    /// <summary>The step that the building was told to follow from a time, if any.</summary>
    public static StepControls? Followed(SlotRequest request, Instant from)
    {
        var config = request.Data.Config;
        return config.IsInControlAt(from) && request.Previous?.LastPlan is { Live: true } plan && plan.Slot <= from
            ? plan.Steps.ElementAtOrDefault(Slots.Between(plan.Slot, from, config.Step))
            : null;
    }

    /// <summary>
    /// The zones whose override was set, changed or ended after the plan: they left it at a moment that is not recorded.
    /// </summary>
    public static HashSet<int> Overruled(SlotRequest request, Instant from)
    {
        var config = request.Data.Config;
        if (request.Previous?.LastPlan is not { } plan || plan.Overridden.Count + request.Overrides.Count == 0)
            return [];

        var step = Slots.Between(plan.Slot, from, config.Step);
        var planned = plan.Overridden.Where(one => one.Step == step).ToDictionary(one => one.Zone, one => one.Override);
        var wishes = Override.ByZone(config.Model, request.Overrides, from);
        bool Left(int zone) =>
            wishes[zone]?.Until < from + config.Step || !Override.IsAsPlanned(wishes[zone], planned.GetValueOrDefault(zone));
        return [.. Enumerable.Range(0, wishes.Length).Where(Left)];
    }

    private void ReadAhu(int index)
    {
        var ahu = data.Config.Model.Ahus[index];
        var fraction = Measured(data.Ahus[index, AhuTable.OutdoorAirFraction], 0, 1) ?? planned?.OutdoorAirFraction[index]
            ?? (ahu.MinOutdoorAirFraction == ahu.MaxOutdoorAirFraction ? ahu.MinOutdoorAirFraction : null);
        var supplyC = Measured(data.Ahus[index, AhuTable.SupplyTempC], LeastSupplyC, MostSupplyC) ?? planned?.SupplyTempC?[index];
        var fanOff = data.Ahus[index, AhuTable.FanOn].Mean(range) is { } share ? share == 0 : planned?.Runs(index) is false;

        Controls.OutdoorAirFraction[index] = fraction ?? ahu.MinOutdoorAirFraction;
        (Controls.SupplyTempC![index], Controls.FanOn![index]) = (fanOff ? ahu.SupplyTempC : supplyC ?? ahu.SupplyTempC, !fanOff);
        ahus[index] = (fanOff, fanOff || fraction is not null);
    }

    private void ReadZone(int index, bool overruled, bool mayBeHeating)
    {
        var zone = data.Config.Model.Zones[index];
        var ahu = ahus[zone.Ahu];

        var asPlanned = zone.Controlled && !overruled ? planned : null;
        var flowKgS = ahu.FanOff ? 0 : Metered(index, MeasurementTable.FlowKgS, zone.MaxFlowKgS) ?? asPlanned?.FlowKgS[index];
        var reheatKw = ahu.FanOff || zone.MaxReheatKw == 0
            ? 0
            : Metered(index, MeasurementTable.ReheatKw, zone.MaxReheatKw) ?? asPlanned?.ReheatKw[index];
        reheatKw ??= mayBeHeating ? null : 0;

        (Controls.FlowKgS[index], Controls.ReheatKw[index]) = (flowKgS ?? zone.MinFlowKgS, reheatKw ?? 0);
        FlowsKnown &= flowKgS is not null;
        HeatKnown[index] = flowKgS is not null && reheatKw is not null;
        Co2Known[index] = flowKgS is not null && ahu.DamperKnown;
    }

    private double? Metered(int zone, Column column, double rating) =>
        Measured(data.Measurements[zone, column], -MostBelowZero * rating, MostOverRating * rating) is { } value
            ? Math.Max(0, value)
            : null;

    private double? Measured(Series series, double least, double most) =>
        series.Mean(range) is { } mean && mean >= least && mean <= most ? mean : null;
}
