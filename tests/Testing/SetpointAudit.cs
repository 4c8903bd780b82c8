using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Testing;

/// <summary>
/// Judges one building's setpoints, answer after answer, from building.json's own numbers and with none of the code that
/// enforces them. The building's hours must begin and end on the half hour.
/// </summary>
internal sealed class SetpointAudit
{
    private const double Rounding = 1e-9;

    private readonly Dictionary<string, List<(Instant Slot, AhuSetpoints Told)>> history = [];

    /// <summary>The equipment's limits alone, which hold whatever the hour, the bands and the answers before.</summary>
    public static void CheckEquipment(Setpoints setpoints, Building building, bool isOpen = false)
    {
        foreach (var (index, (ahu, told)) in building.Ahus.Zip(setpoints.Ahus!).Index())
        {
            var boxes = setpoints.Zones!.Select(box => (Told: box, Zone: building.Zones.Single(zone => zone.Id == box.Id)))
                .Where(box => box.Zone.Ahu == index).ToList();
            Assert.True(told.FanOn || !isOpen, "The fan is off in occupied hours.");
            Within(told.OutdoorAirFraction, ahu.MinMixedAirC is null ? ahu.MinOutdoorAirFraction : 0, ahu.MaxOutdoorAirFraction);
            Within(told.SupplyTempC, ahu.SupplyTempC, ahu.MaxSupplyTempC ?? ahu.SupplyTempC);
            Within(told.FlowKgS, told.FanOn ? ahu.MinFlowKgS : 0, told.FanOn ? ahu.MaxFlowKgS : 0);
            Within(boxes.Sum(box => box.Told.FlowKgS), 0, told.FlowKgS);
            Within(told.MinOutdoorAirKgS, 0, ahu.MaxOutdoorAirFraction * told.FlowKgS);
            foreach (var (box, zone) in boxes)
            {
                var leastKgS = isOpen ? zone.MinFlowKgS : zone.UnoccupiedMinFlowKgS ?? zone.MinFlowKgS;
                var carriedKw = 1.012 * box.FlowKgS * Math.Max(0, zone.MaxDischargeTempC - told.SupplyTempC);
                Within(box.FlowKgS, leastKgS, zone.MaxFlowKgS);
                Within(box.MinFlowKgS, leastKgS, box.FlowKgS);
                Within(box.ReheatKw, 0, Math.Min(zone.MaxReheatKw, carriedKw));
                Within(box.HeatingSetpointC, 5, Math.Min(30, box.CoolingSetpointC));
                Within(box.CoolingSetpointC, 15, 40);
                Within(box.Co2SetpointPpm ?? zone.MaxCo2Ppm, 600, zone.MaxCo2Ppm + 200);
            }
        }
    }

    /// <param name="config">With a schedule, and no band in its rows.</param>
    /// <param name="outdoorC">As forecast for the slot.</param>
    public void Check(Setpoints setpoints, BuildingConfig config, IReadOnlyList<Override> overrides, Instant now, double outdoorC)
    {
        if (setpoints.Release)
        {
            history.Clear();
            return;
        }

        var slot = Instant.FromUnixTimeSeconds(now.ToUnixTimeSeconds() / 1800 * 1800);
        bool IsOpen(Instant time) => config.Schedule!.IsOccupied(time.InZone(config.TimeZone).LocalDateTime);
        CheckEquipment(setpoints, config.Model, IsOpen(slot));

        var warmestC = double.NegativeInfinity;
        foreach (var told in setpoints.Zones!)
        {
            var zone = config.Model.Zones.Single(zone => zone.Id == told.Id);
            var wish = overrides.LastOrDefault(wish => wish.Zone == zone.Id && wish.Until > now);
            var (minC, maxC) = IsOpen(slot) || IsOpen(slot + config.Step)
                ? (zone.MinTempC, zone.MaxTempC)
                : (config.Schedule!.UnoccupiedMinTempC, config.Schedule.UnoccupiedMaxTempC);
            maxC = wish?.MaxTempC ?? Math.Max(maxC, wish?.MinTempC ?? maxC);
            minC = Math.Min(wish?.MinTempC ?? minC, maxC);
            Within(told.HeatingSetpointC, minC, told.CoolingSetpointC - Math.Min(1, maxC - minC));
            Within(told.CoolingSetpointC, minC, maxC);
            warmestC = Math.Max(warmestC, maxC);
        }

        foreach (var (ahu, told) in config.Model.Ahus.Zip(setpoints.Ahus!))
        {
            var intake = Math.Max(told.OutdoorAirFraction, told.FlowKgS > 0 ? told.MinOutdoorAirKgS / told.FlowKgS : 0);
            Within(double.Lerp(warmestC, outdoorC, intake), ahu.MinMixedAirC ?? outdoorC - 100, 100);
            Within(told.OutdoorAirFraction, outdoorC < ahu.MinMixedAirC ? 0 : ahu.MinOutdoorAirFraction, 1);
            CheckChange(ahu, told, slot, config.Step);
        }
    }

    private static void Within(double value, double low, double high) => Assert.InRange(value, low - Rounding, high + Rounding);

    private void CheckChange(Ahu ahu, AhuSetpoints told, Instant slot, Duration step)
    {
        if (history.GetValueOrDefault(ahu.Id) is not [.., var last] earlier || last.Slot < slot - step)
            history[ahu.Id] = earlier = [];

        var sinceOff = earlier.Skip(earlier.FindLastIndex(each => !each.Told.FanOn) + 1).ToList();
        if (!told.FanOn && sinceOff.Count > 0 && sinceOff.Count < earlier.Count)
            Assert.True((slot - sinceOff[0].Slot).TotalMinutes >= ahu.MinRunMinutes, "The fan is stopped too soon.");
        if (told.FanOn && sinceOff.FindLast(each => each.Slot < slot).Told is { } before)
            Within(told.SupplyTempC, before.SupplyTempC - 10, before.SupplyTempC + 10);

        earlier.RemoveAll(each => each.Slot < slot - Duration.FromDays(1));
        earlier.Add((slot, told));
    }
}
