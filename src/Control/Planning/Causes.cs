using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Control.Planning;

/// <summary>Why one zone misses a target in one step: the first limit that stands in the way of doing better.</summary>
internal readonly struct Causes(CheckedPlan plan, int step, int zone)
{
    public const string Override = "override";
    public const string StartingState = "starting-state";
    public const string BoxAtMaximum = "box-at-maximum";
    public const string BoxAtMinimum = "box-at-minimum";
    public const string ReheatAtMaximum = "reheat-at-maximum";
    public const string AhuFull = "ahu-full";
    public const string DamperFull = "damper-full";
    public const string SupplyTooWarm = "supply-too-warm";

    /// <summary>
    /// No limit binds: the controller chose the miss, for another target's sake or because it does not see this one.
    /// </summary>
    public const string TradeOff = "trade-off";

    /// <summary>Solvers stop short of a bound, so this share of a range counts as being on it.</summary>
    private const double Near = 0.01;

    private Zone Zone => plan.Problem.Building.Zones[zone];

    private Ahu Ahu => plan.Problem.Building.Ahus[Zone.Ahu];

    private double FlowKgS => plan.Controls[step].FlowKgS[zone];

    private bool BoxIsOpen => FlowKgS >= (1 - Near) * Zone.MaxFlowKgS;

    private bool BoxIsShut => FlowKgS <= Zone.MinFlowKgS + Near * Zone.MaxFlowKgS;

    private bool AhuIsFull => plan.Outcomes[step].Ahus[Zone.Ahu].FlowKgS >= (1 - Near) * Ahu.MaxFlowKgS;

    private bool DamperIsFull => plan.Controls[step].OutdoorAirFraction[Zone.Ahu] >= Ahu.MaxOutdoorAirFraction - Near;

    private bool ReheatIsFull =>
        Zone.MaxReheatKw > 0
            && plan.Controls[step].ReheatKw[zone] >= (1 - Near) * plan.Problem.At(step, zone).MostReheatKw(FlowKgS);

    /// <summary>A cause in an operator's words.</summary>
    public static string Describe(string cause) => cause switch
    {
        Override => "an override fixes its flow",
        StartingState => "it starts outside, and is on its way back",
        BoxAtMaximum => "its box is fully open",
        BoxAtMinimum => "its box is at its minimum",
        ReheatAtMaximum => "its reheat is at its limit",
        AhuFull => "the AHU is at its capacity",
        DamperFull => "the outdoor-air damper is fully open",
        SupplyTooWarm => "the supply air is too warm to cool it",
        TradeOff => "the controller gave it up for another aim",
        _ => cause,
    };

    public string Of(ViolationKind kind)
    {
        if (plan.Problem.Steps[step].Zones[zone].FixedFlowKgS is not null)
            return Override;
        if (IsRecovering(kind))
            return StartingState;

        return kind switch
        {
            ViolationKind.TooCold => ReheatIsFull ? ReheatAtMaximum : BoxIsShut ? BoxAtMinimum : TradeOff,
            ViolationKind.TooWarm when plan.Outcomes[step].End.TempC[zone] <= Ahu.SupplyTempC => SupplyTooWarm,
            _ when BoxIsOpen => BoxAtMaximum,
            _ when AhuIsFull => AhuFull,
            ViolationKind.Co2 or ViolationKind.Ventilation when DamperIsFull => DamperFull,
            _ => TradeOff,
        };
    }

    /// <summary>The zone began outside, has been nearing its target ever since, and reaches it within the plan.</summary>
    private bool IsRecovering(ViolationKind kind)
    {
        if (kind == ViolationKind.Ventilation)
            return false;

        var before = Excess(kind, plan.Problem.Start, 0);
        for (var next = 0; next < plan.Outcomes.Count && before > 0; next++)
        {
            var excess = Excess(kind, plan.Outcomes[next].End, next);
            if (excess >= before)
                return false;
            if (excess <= (kind == ViolationKind.Co2 ? Violations.TolerancePpm : Violations.ToleranceK))
                return next > step;
            before = excess;
        }

        return false;
    }

    private double Excess(ViolationKind kind, BuildingState state, int atStep) => kind switch
    {
        ViolationKind.TooWarm => state.TempC[zone] - plan.Problem.At(atStep, zone).MaxTempC,
        ViolationKind.TooCold => plan.Problem.At(atStep, zone).MinTempC - state.TempC[zone],
        _ => state.Co2Ppm[zone] - Zone.MaxCo2Ppm,
    };
}
