using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;
using NodaTime.Text;

namespace HvacCloud.Formats.Buildings;

/// <summary>Reads the parts of building.json that go by the wall clock: the schedule and the tariff.</summary>
internal static class CalendarJson
{
    public static readonly string[] DayNames = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

    private static readonly string[] SeasonalKeys = ["months", "days", "from", "to"];
    private static readonly Bounds Price = SiteTable.PricePerKwh.Forecast!.Value;
    private static readonly LocalTimePattern ClockPattern = LocalTimePattern.CreateWithInvariantCulture("H':'mm");

    public static Schedule ReadSchedule(JsonItem item)
    {
        item.WithKeys(["occupied", "holidays", "unoccupiedMinTempC", "unoccupiedMaxTempC"]);
        var schedule = new Schedule(
            [.. item.Required("occupied").AsList().Select(period => ReadHours(period.WithKeys(["days", "from", "to"])))],
            [.. (item["holidays"]?.AsList() ?? []).Select(ReadDate)],
            item.Required("unoccupiedMinTempC").AsNumber(EquipmentJson.TempC),
            item.Required("unoccupiedMaxTempC").AsNumber(EquipmentJson.TempC));
        EquipmentJson.CheckOrder(item, "unoccupiedMinTempC", "unoccupiedMaxTempC");
        return schedule;
    }

    public static Tariff ReadTariff(JsonItem item)
    {
        item.WithKeys(["currency", "pricePerKwh", "periods", "gasPricePerKwh", "billingDay", "holidays", "demandCharges"]);
        var periods = item["periods"]?.AsList() ?? [];
        return new(item.Required("currency").AsText(), ReadPrice(item), [.. periods.Select(ReadPeriod)])
        {
            GasPricePerKwh = item["gasPricePerKwh"]?.AsNumber(Price),
            BillingDay = item["billingDay"]?.AsWhole(new(1, 31)) ?? 1,
            Holidays = [.. (item["holidays"]?.AsList() ?? []).Select(ReadDate)],
            DemandCharges = [.. (item["demandCharges"]?.AsList() ?? []).Select(ReadDemandCharge)],
        };
    }

    private static TariffPeriod ReadPeriod(JsonItem item) =>
        new(ReadSeasonal(item.WithKeys([.. SeasonalKeys, "pricePerKwh"])), ReadPrice(item));

    private static DemandCharge ReadDemandCharge(JsonItem item) => new(
        item.WithKeys(["pricePerKw", "periods"]).Required("pricePerKw").AsNumber(new(0, 1e9)),
        [.. (item["periods"]?.AsList() ?? []).Select(period => ReadSeasonal(period.WithKeys(SeasonalKeys)))]);

    private static SeasonalPeriod ReadSeasonal(JsonItem item) => new(
        item["months"] is { } list ? [.. NotEmpty(list).Select(month => month.AsWhole(new(1, 12)))] : null, ReadHours(item));

    private static double ReadPrice(JsonItem owner) => owner.Required("pricePerKwh").AsNumber(Price);

    private static WeeklyPeriod ReadHours(JsonItem item) => new(
        [.. NotEmpty(item.Required("days")).Select(ReadDay)],
        ReadClock(item.Required("from")),
        item.Required("to") is { Text: not "24:00" } to ? ReadClock(to) : LocalTime.Midnight);

    /// <summary>"mon", or "Monday".</summary>
    private static IsoDayOfWeek ReadDay(JsonItem day) =>
        day.AsText().EndsWith("day", StringComparison.OrdinalIgnoreCase)
        && day.Text.All(char.IsLetter)
        && Enum.TryParse<IsoDayOfWeek>(day.Text, ignoreCase: true, out var spelledOut)
            ? spelledOut
            : IsoDayOfWeek.Monday + day.AsChoice(DayNames);

    private static LocalTime ReadClock(JsonItem time) => ClockPattern.Parse(time.AsText()) is { Success: true } parsed
        ? parsed.Value
        : throw time.Expected("a time of day such as \"07:30\"");

    private static LocalDate ReadDate(JsonItem date) => LocalDatePattern.Iso.Parse(date.AsText()) is { Success: true } parsed
        ? parsed.Value
        : throw date.Expected("a date such as \"2026-12-25\"");

    private static IReadOnlyList<JsonItem> NotEmpty(JsonItem list) =>
        list.AsList().Count > 0 ? list.Children : throw list.Error($"'{list.Name}' is empty, so the period never holds.");
}
