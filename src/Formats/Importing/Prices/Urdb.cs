using System.Text.Json;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Prices;

/// <summary>
/// Turns a tariff of OpenEI's Utility Rate Database into a year of hourly prices. The API and the bulk download spell their
/// keys differently, and both are read.
/// </summary>
internal static class Urdb
{
    private const int Months = 12;
    private const int Hours = 24;

    private static readonly string[] DemandKeys =
        ["demandratestructure", "flatdemandstructure", "coincidentratestructure", "demandRateStrux", "flatDemandStrux"];

    public static Imported Read(JsonItem root, ImportOptions options)
    {
        var tariff = Choose(root, options.Column);
        var structure = tariff["energyratestructure"] ?? tariff["energyRateStrux"] ?? throw tariff.Error(
            "there are no energy prices in it: neither Energy-Charts' 'unix_seconds' nor a URDB tariff's 'energyratestructure'.");
        var periods = structure.AsList().Select(period => (period["energyRateTiers"] ?? period).AsList()).ToList();
        var prices = periods.ConvertAll(tiers => PriceOf(tiers.Count > 0 ? tiers[0] : structure));
        var weekdays = ReadSchedule(tariff, "energyweekdayschedule", "energyWeekdaySched", prices);
        var weekends = ReadSchedule(tariff, "energyweekendschedule", "energyWeekendSched", prices);
        var zone = options.Zone ?? throw new InputException(
            root.Place, "a tariff goes by the local clock. Name its time zone with --time-zone, such as America/Los_Angeles.");

        if (DemandKeys.Any(key => tariff[key]?.Children.Count > 0))
            options.Warn($"{root.Place}: the tariff's demand charges are not used. Plans are priced by its energy rates alone.");
        if (periods.Exists(tiers => tiers.Count > 1))
            options.Warn($"{root.Place}: the tariff's rates change with the energy used in a month. The first tier's are used.");
        return new(new([.. HoursOf(options.YearFor(root.Place), zone, weekdays, weekends)], [], [], []), zone);
    }

    private static JsonItem Choose(JsonItem root, string? beginning)
    {
        if ((root["items"] ?? root) is not { Kind: JsonValueKind.Array } list)
            return root["urdb_response"] ?? root;
        string[] Names(JsonItem tariff) => [(tariff["name"] ?? tariff["rateName"])?.Text ?? "", tariff["label"]?.Text ?? ""];
        bool Fits(JsonItem tariff) =>
            Names(tariff).Any(name => name.StartsWith(beginning ?? "", StringComparison.OrdinalIgnoreCase));
        return list.Children.Where(Fits).ToList() is [var only] ? only : throw list.Error(list.Children.Count == 0
            ? "the list of tariffs is empty."
            : "choose one tariff with --column, by the beginning of its name or its label: "
                + $"{Spelling.List(list.Children.Select(tariff => string.Join(' ', Names(tariff)).Trim()))}.");
    }

    /// <summary>The rate with its adjustment, which is where utilities put fuel costs and riders.</summary>
    private static double PriceOf(JsonItem tier)
    {
        const int KeptDecimals = 10;
        var bounds = SiteTable.PricePerKwh.Forecast!.Value;
        if (tier["rate"] is null && tier["adj"] is null)
            throw tier.Error("a period has no 'rate'.");
        var price = Math.Round((tier["rate"]?.AsNumber(bounds) ?? 0) + (tier["adj"]?.AsNumber(bounds) ?? 0), KeptDecimals);
        return bounds.Contains(price) ? price : throw tier.Error($"a rate must be {bounds}.");
    }

    /// <summary>A price for each month and hour. A flat tariff needs no schedule.</summary>
    private static double[][] ReadSchedule(JsonItem tariff, string key, string bulkKey, List<double> prices)
    {
        if (tariff[key] is null && tariff[bulkKey] is null && prices is [var flat])
            return [.. Enumerable.Repeat(Enumerable.Repeat(flat, Hours).ToArray(), Months)];
        var schedule = tariff[bulkKey] ?? tariff.Required(key);
        if (schedule.AsList().Count != Months || schedule.Children.Any(month => month.AsList().Count != Hours))
            throw schedule.Error($"'{schedule.Name}' must have {Months} months of {Hours} hours.");
        double PriceIn(JsonItem hour) => prices[hour.AsWhole(new(0, prices.Count - 1))];
        return [.. schedule.Children.Select(month => month.Children.Select(PriceIn).ToArray())];
    }

    private static IEnumerable<Row> HoursOf(int year, DateTimeZone zone, double[][] weekdays, double[][] weekends)
    {
        for (var time = new LocalDate(year, 1, 1).AtStartOfDayInZone(zone); time.Year == year; time = time.PlusHours(1))
        {
            var schedule = time.DayOfWeek is IsoDayOfWeek.Saturday or IsoDayOfWeek.Sunday ? weekends : weekdays;
            yield return SiteTable.Schema.RowOf(time.ToInstant(), "", SiteTable.PricePerKwh, schedule[time.Month - 1][time.Hour]);
        }
    }
}
