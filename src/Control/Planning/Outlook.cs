using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>
/// The steps after the horizon that a plan keeps in view. Mass, a fan that stops and a peak all act hours ahead.
/// </summary>
internal static class Outlook
{
    private static readonly Duration Shortest = Duration.FromHours(24);

    public static Duration Longest { get; } = Duration.FromHours(36);

    /// <summary>To a day ahead, and on to the end of the occupied period that is then under way.</summary>
    /// <returns>Null for a building that has only what the paper's has, and is planned as the paper's is.</returns>
    public static StepConditions[]? Of(BuildingData data, Instant slot)
    {
        var (config, model) = (data.Config, data.Config.Model);
        var isPapers = config.Tariff?.DemandCharges is null or [] && !data.Events.Any(one => one.RecoveredAt() > slot)
            && Features.Of(model, ProblemContext.None) is { Mass: false, PlannedSupply: false, LeastFlow: false, Curves: false }
            && model.Zones.All(zone => zone is { UnoccupiedMinFlowKgS: null, MaxHeatingFlowKgS: null })
            && model.Ahus.All(ahu => ahu is { HeatingFuel: Fuel.Electricity, ReheatFuel: null, MinMixedAirC: null }
                and { MinRunMinutes: Ahu.DefaultMinRunMinutes });
        if (isPapers)
            return null;

        var (first, end) = (slot + config.Step * model.HorizonSteps, Slots.Of(slot + Shortest, config.Step));
        for (end = Instant.Max(end, first); end < slot + Longest && Calendar.Of(config, end).OccupiedShare > 0;)
            end += config.Step;

        // It has a forecaster of its own, since a gap so far ahead is worth no warning.
        return new Forecaster(data).Steps(first, Slots.Between(first, end, config.Step)) ?? [];
    }
}
