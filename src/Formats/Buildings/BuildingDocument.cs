using System.Globalization;
using System.Text.Json.Nodes;
using HvacCloud.Solver.Model;

namespace HvacCloud.Formats.Buildings;

/// <summary>A building as the JSON of building.json. A null member stands for a key that is left out.</summary>
internal static class BuildingDocument
{
    public static JsonObject From(BuildingConfig config, string? schemaPath)
    {
        var model = config.Model;
        var hasOneAhu = model.Ahus.Count == 1;
        return new()
        {
            ["$schema"] = schemaPath,
            ["schemaVersion"] = BuildingJson.SchemaVersion,
            ["id"] = config.Id,
            ["timeZone"] = config.TimeZone.Id,
            ["units"] = config.Units == UnitSystem.Si ? null : BuildingJson.UnitSystemNames[(int)config.Units],
            ["stepMinutes"] = model.StepMinutes,
            ["horizonSteps"] = model.HorizonSteps,
            ["dynamics"] = BuildingJson.DynamicsNames[(int)model.Dynamics],
            ["co2GramsPerPersonHour"] = model.Co2GramsPerPersonHour,
            [hasOneAhu ? "ahu" : "ahus"] = hasOneAhu ? From(model.Ahus[0]) : List(model.Ahus, From),
            ["zones"] = List(model.Zones, zone => From(zone, hasOneAhu ? null : model.Ahus[zone.Ahu].Id)),
            ["walls"] = model.Walls.Count == 0 ? null : List(model.Walls, wall => From(wall, model.Zones)),
            ["schedule"] = config.Schedule is { } schedule ? From(schedule) : null,
            ["tariff"] = config.Tariff is { } tariff ? From(tariff) : null,
            ["weather"] = config.Weather is { } at
                ? new JsonObject { ["latitude"] = at.Latitude, ["longitude"] = at.Longitude }
                : null,
            ["control"] = From(config.Control),
        };
    }

    private static JsonObject From(Ahu ahu) => new()
    {
        ["id"] = ahu.Id,
        ["supplyTempC"] = ahu.SupplyTempC,
        ["maxFlowKgS"] = ahu.MaxFlowKgS,
        ["minOutdoorAirFraction"] = ahu.MinOutdoorAirFraction,
        ["maxOutdoorAirFraction"] = ahu.MaxOutdoorAirFraction,
        ["fanKwPerKgS2"] = ahu.FanKwPerKgS2,
        ["coolingCop"] = ahu.CoolingCop,
        ["heatingCop"] = ahu.HeatingCop,
        ["maxSupplyTempC"] = ahu.MaxSupplyTempC,
        ["minFlowKgS"] = ahu.MinFlowKgS > 0 ? ahu.MinFlowKgS : null,
        ["minRunMinutes"] = ahu.MinRunMinutes == Ahu.DefaultMinRunMinutes ? null : ahu.MinRunMinutes,
        ["minMixedAirC"] = ahu.MinMixedAirC,
        ["heatingFuel"] = ahu.HeatingFuel == Fuel.Electricity ? null : EquipmentJson.FuelNames[(int)ahu.HeatingFuel],
        ["reheatFuel"] = ahu.ReheatFuel is { } fuel ? EquipmentJson.FuelNames[(int)fuel] : null,
        ["reheatCop"] = ahu.ReheatCop,
    };

    private static JsonObject From(Zone zone, string? ahuId) => new()
    {
        ["id"] = zone.Id,
        ["ahu"] = ahuId,
        ["floorAreaM2"] = zone.FloorAreaM2,
        ["airMassKg"] = zone.AirMassKg,
        ["heatCapacityKjPerK"] = zone.HeatCapacityKjPerK,
        ["envelopeResistanceKPerKw"] = zone.EnvelopeResistanceKPerKw,
        ["minFlowKgS"] = zone.MinFlowKgS,
        ["maxFlowKgS"] = zone.MaxFlowKgS,
        ["unoccupiedMinFlowKgS"] = zone.UnoccupiedMinFlowKgS,
        ["maxHeatingFlowKgS"] = zone.MaxHeatingFlowKgS,
        ["maxReheatKw"] = zone.MaxReheatKw,
        ["maxDischargeTempC"] = zone.MaxDischargeTempC,
        ["minTempC"] = zone.MinTempC,
        ["maxTempC"] = zone.MaxTempC,
        ["maxCo2Ppm"] = zone.MaxCo2Ppm,
        ["outdoorAirLsPerPerson"] = zone.OutdoorAirLsPerPerson,
        ["outdoorAirLsPerM2"] = zone.OutdoorAirLsPerM2,
        ["co2Sensor"] = zone.Co2Sensor ? null : false,
        ["controlled"] = zone.Controlled ? null : false,
        ["designOccupants"] = zone.DesignOccupants,
        ["occupiedGainKw"] = zone.OccupiedGainKw,
        ["unoccupiedGainKw"] = zone.UnoccupiedGainKw,
    };

    private static JsonObject From(Wall wall, IReadOnlyList<Zone> zones) => new()
    {
        ["between"] = new JsonArray(zones[wall.ZoneA].Id, zones[wall.ZoneB].Id),
        ["resistanceKPerKw"] = wall.ResistanceKPerKw,
    };

    private static JsonObject From(Schedule schedule) => new()
    {
        ["occupied"] = List(schedule.Occupied, From),
        ["holidays"] = List(schedule.Holidays, date => Times.Format(date)),
        ["unoccupiedMinTempC"] = schedule.UnoccupiedMinTempC,
        ["unoccupiedMaxTempC"] = schedule.UnoccupiedMaxTempC,
    };

    private static JsonObject From(Tariff tariff) => new()
    {
        ["currency"] = tariff.Currency,
        ["pricePerKwh"] = tariff.PricePerKwh,
        ["periods"] = List(tariff.Periods, From),
        ["gasPricePerKwh"] = tariff.GasPricePerKwh,
        ["billingDay"] = tariff.BillingDay == 1 ? null : tariff.BillingDay,
        ["holidays"] = tariff.Holidays.Count == 0 ? null : List(tariff.Holidays, date => Times.Format(date)),
        ["demandCharges"] = tariff.DemandCharges.Count == 0 ? null : List(tariff.DemandCharges, From),
    };

    private static JsonObject From(TariffPeriod period)
    {
        var json = From(period.When);
        json["pricePerKwh"] = period.PricePerKwh;
        return json;
    }

    private static JsonObject From(DemandCharge charge) => new()
    {
        ["pricePerKw"] = charge.PricePerKw,
        ["periods"] = charge.Periods.Count == 0 ? null : List(charge.Periods, From),
    };

    private static JsonObject From(SeasonalPeriod period)
    {
        var json = From(period.Hours);
        json.Insert(0, "months", period.Months is { } months ? List(months, month => month) : null);
        return json;
    }

    private static JsonObject From(WeeklyPeriod period) => new()
    {
        ["days"] = List(period.Days, day => CalendarJson.DayNames[(int)day - 1]),
        ["from"] = period.From.ToString("HH':'mm", CultureInfo.InvariantCulture),
        ["to"] = period.To.ToString("HH':'mm", CultureInfo.InvariantCulture),
    };

    private static JsonObject From(ControlSettings control) => new()
    {
        ["controller"] = control.Controller,
        ["mode"] = BuildingJson.ModeNames[(int)control.Mode],
        ["deadlineSeconds"] = control.DeadlineSeconds,
        ["maxMeasurementAgeMinutes"] = control.MaxMeasurementAgeMinutes,
        ["adalStep"] = BuildingJson.AdalStepNames[(int)control.AdalStep],
        ["zonesPerActivity"] = control.ZonesPerActivity,
    };

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode> convert) => new([.. items.Select(convert)]);
}
