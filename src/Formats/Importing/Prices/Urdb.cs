using System.Text;
using System.Text.Json;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Prices;

/// <summary>
/// Reads a tariff of OpenEI's Utility Rate Database. The API and the bulk download spell their keys differently, and both are
/// read.
/// </summary>
internal sealed class Urdb(JsonItem rate, Action<string> warn)
{
    private const string Currency = "USD";
    private const int KeptDecimals = 10;
    private const double DaysPerMonth = 365.0 / 12;
    private const double KwPerHorsepower = 0.7457;

    private static readonly Bounds Price = new(-1e6, 1e6);

    /// <summary>What changes a bill, and has no place in building.json.</summary>
    private static readonly (string What, string[] Keys)[] Unusable =
    [
        ("the fixed charge", ["fixedchargefirstmeter", "fixedmonthlycharge", "fixedchargeeaaddl"]),
        ("the minimum charge", ["mincharge", "minmonthlycharge", "annualmincharge"]),
        ("the demand ratchet", ["demandratchetpercentage", "lookbackpercent"]),
        ("the charge on the grid's coincident peak", ["coincidentratestructure", "coincidentRateStrux"]),
        ("the reactive power charge", ["demandreactivepowercharge", "demandReactPwrCharge"]),
        ("the riders and discounts given as text",
            ["energyattrs", "demandattrs", "fixedattrs", "energyKeyVals", "demandKeyVals", "fixedKeyVals"]),
    ];

    private readonly List<string> unused = [];

    /// <summary>The tariffs in a document, however deep, and those that it holds as JSON inside a string.</summary>
    public static IEnumerable<JsonItem> Find(JsonItem item) =>
        item.Kind == JsonValueKind.Object && item.Children.Any(member => IsEnergyKey(member.Name)) ? [item]
        : item.Kind == JsonValueKind.String && IsEnergyKey(item.Text) ? Unwrap(item).Children.Count > 0 ? Find(Unwrap(item)) : []
        : item.Children.SelectMany(Find);

    /// <summary>The tariff, and a year of its hourly prices.</summary>
    public static Imported Read(IReadOnlyList<JsonItem> rates, ImportOptions options)
    {
        var rate = Choose(rates, options.Column);
        var tariff = new Urdb(rate, options.Warn).ToTariff(options.Building?.Tariff);
        var zone = options.FileZone ?? options.Zone ?? throw new InputException(
            rate.Place, "a tariff goes by the local clock. Name its time zone with --time-zone, such as America/Los_Angeles.");
        if (options.Building is null && tariff.DemandCharges.Count > 0)
            options.Warn($"{rate.Place}: rows of prices cannot hold its demand charges. --into puts them in building.json.");

        var rows = new List<Row>();
        var year = options.YearFor(rate.Place);
        for (var time = new LocalDate(year, 1, 1).AtStartOfDayInZone(zone); time.Year == year; time = time.PlusHours(1))
            rows.Add(SiteTable.Schema.RowOf(time.ToInstant(), "", SiteTable.PricePerKwh, tariff.PriceAt(time.LocalDateTime)));
        return new(new(rows, [], [], []), zone, $"on the clock of {zone.Id}, hour by hour") { Tariff = tariff };
    }

    private static bool IsEnergyKey(string text) => text.Contains("energyratestru", StringComparison.OrdinalIgnoreCase);

    private static JsonItem Unwrap(JsonItem item) =>
        item.Kind == JsonValueKind.String && item.Text.TrimStart() is ['{' or '[', ..]
        ? JsonParser.Parse(new(item.Place, Encoding.UTF8.GetBytes(item.Text))) with { Name = item.Name }
        : item;

    private static JsonItem Choose(IReadOnlyList<JsonItem> rates, string? beginning)
    {
        static string[] Names(JsonItem rate) =>
            [(rate["name"] ?? rate["rateName"])?.Text ?? "", (rate["label"] ?? rate["_id"]?["$oid"])?.Text ?? ""];
        bool Fits(JsonItem rate) => Names(rate).Any(name => name.StartsWith(beginning ?? "", StringComparison.OrdinalIgnoreCase));
        return (rates.Count == 1 ? rates : [.. rates.Where(Fits)]) is [var only] ? only : throw rates[0].Error(
            "choose one tariff with --column, by the beginning of its name or its label: "
            + $"{Spelling.List(rates.Select(rate => string.Join(' ', Names(rate)).Trim()))}.");
    }

    /// <param name="own">The building's tariff so far. What the database does not know of is kept from it.</param>
    private Tariff ToTariff(Tariff? own)
    {
        var prices = EnergyPrices().ByValue().OrderByDescending(price => price.Hours).ToList();
        List<TariffPeriod> periods =
            [.. prices.Skip(1).SelectMany(price => price.Periods.Select(when => new TariffPeriod(when, price.Value)))];
        var tariff = (own ?? new(Currency, 0, [])) with
        {
            Currency = Currency,
            PricePerKwh = prices[0].Value,
            Periods = periods,
            DemandCharges = [.. FlatDemandCharges(), .. TimeOfUseDemandCharges()],
        };

        foreach (var (what, keys) in Unusable)
        {
            if (keys.Select(key => rate[key]).FirstOrDefault(IsCharged) is { } item)
                unused.Add($"{what} ({item.Name}{(item.Kind == JsonValueKind.Number ? " " + item.Text : "")})");
        }

        if (tariff.DemandCharges.Count > 0 && Member("demandwindow") is { Text: not ("15" or "15.0" or "0") } window)
            unused.Add($"its demand window of {Spelling.Quote(window.Text)} minutes, since peaks are taken by quarter hours");
        if (unused.Count > 0)
            warn($"{rate.Place}: these parts of the tariff change the bill, and are not used: {string.Join("; ", unused)}.");
        return tariff;
    }

    private RateSchedule EnergyPrices()
    {
        var structure = Member("energyratestructure", "energyRateStrux") ?? throw rate.Error("the tariff has no energy rates.");
        var periods = Periods(structure, "energyRateTiers");
        if (periods.Exists(tiers => tiers.Distinct().Count() > 1))
            unused.Add("the rates that change with the energy used in a month, of which the first tier's are taken");
        if (periods.Exists(tiers => tiers[0] == 0))
            warn($"{rate.Place}: a period of its energy rates has no price, so energy is free then.");
        var schedule = Schedule("energy", periods.Count);
        var fuel = Member("fueladjustmentsmonthly") is { Children.Count: > 0 } monthly
            ? ByMonth(monthly, adjustment => adjustment.Kind == JsonValueKind.Null ? 0 : Number(adjustment))
            : new double[RateSchedule.Months];
        return schedule.Select((month, period) => Math.Round(periods[(int)period][0] + fuel[month], KeptDecimals));
    }

    private IEnumerable<DemandCharge> FlatDemandCharges()
    {
        if (Member("flatdemandstructure", "flatDemandStrux") is not { Children.Count: > 0 } structure)
            return [];
        var prices = DemandPrices(structure, "flatDemandTiers", Member("flatdemandunit", "flatDemandUnits", "demandunits"));
        var byMonth = Member("flatdemandmonths") is null && prices.Count == 1
            ? new double[RateSchedule.Months]
            : ByMonth(Member("flatdemandmonths") ?? rate.Required("flatdemandmonths"), month => Period(month, prices.Count));

        // Seasons with one price are one charge, so that a billing month that spans two does not pay twice.
        var schedule = new RateSchedule((month, _, _) => prices[(int)byMonth[month]]);
        return Charges(schedule, price => price);
    }

    private IEnumerable<DemandCharge> TimeOfUseDemandCharges()
    {
        if (Member("demandratestructure", "demandRateStrux") is not { Children.Count: > 0 } structure)
            return [];
        var prices = DemandPrices(structure, "demandRateTiers", Member("demandrateunit", "demandRateUnits", "demandunits"));
        return Charges(Schedule("demand", prices.Count), period => prices[(int)period]);
    }

    private static IEnumerable<DemandCharge> Charges(RateSchedule schedule, Func<double, double> pricePerKw) => schedule.ByValue()
        .Select(part => new DemandCharge(pricePerKw(part.Value), part.Hours == RateSchedule.AllHours ? [] : part.Periods))
        .Where(charge => charge.PricePerKw > 0);

    /// <summary>Each period's price for a kW and a month. A building is past the few kW that may be free.</summary>
    private List<double> DemandPrices(JsonItem structure, string tiersKey, JsonItem? unit)
    {
        var periods = Periods(structure, tiersKey);
        if (periods.Exists(tiers => tiers.Distinct().Count() > 1))
            unused.Add($"the tiers of {structure.Name}, of which the first with a price is taken");
        if (periods.Exists(tiers => tiers.Any(price => price < 0)))
            unused.Add($"the credits in {structure.Name}");

        var name = Spelling.Fold(unit?.Text ?? "");
        if (name.StartsWith("kva", StringComparison.Ordinal))
            unused.Add($"the power factor, since the kVA of {structure.Name} are taken as kW");
        var scale = (name.EndsWith("daily", StringComparison.Ordinal) ? DaysPerMonth : 1)
            / (name.StartsWith("hp", StringComparison.Ordinal) ? KwPerHorsepower : 1);
        return periods.ConvertAll(tiers => Math.Round(scale * tiers.FirstOrDefault(price => price > 0), KeptDecimals));
    }

    /// <summary>Each period's tiers. A tier's price is its rate with its adjustment, where utilities put their riders.</summary>
    private static List<double[]> Periods(JsonItem structure, string tiersKey)
    {
        static double PriceOf(JsonItem tier) => tier.Kind != JsonValueKind.Object
            ? throw tier.Error($"each tier of '{tier.Name}' must be an object with a 'rate'.")
            : (tier["rate"] is { } rate ? Number(rate) : 0) + (tier["adj"] is { } adjustment ? Number(adjustment) : 0);
        var periods = structure.AsList().Select(period => (period[tiersKey] ?? period).AsList()).ToList();
        return periods.Count == 0 || periods.Exists(tiers => tiers.Count == 0)
            ? throw structure.Error($"a period of '{structure.Name}' has no 'rate'.")
            : periods.ConvertAll(tiers => tiers.Select(PriceOf).ToArray());
    }

    /// <summary>The period of each hour. A single period needs no schedule.</summary>
    private RateSchedule Schedule(string charge, int periods)
    {
        double[][]? Read(string days)
        {
            var key = $"{charge}{days}schedule";
            return (Member(key, $"{charge}{days}Sched") ?? (periods == 1 ? null : rate.Required(key))) is { } table
                ? ByMonth(table, month => month.AsList().Count == NodaConstants.HoursPerDay
                    ? month.Children.Select(hour => Period(hour, periods)).ToArray()
                    : throw month.Error($"each month of '{table.Name}' must have {NodaConstants.HoursPerDay} hours."))
                : null;
        }

        var (weekdays, weekends) = (Read("weekday"), Read("weekend"));
        return new((month, isWeekend, hour) => (isWeekend ? weekends : weekdays)?[month][hour] ?? 0);
    }

    private static T[] ByMonth<T>(JsonItem list, Func<JsonItem, T> read) => list.AsList().Count == RateSchedule.Months
        ? [.. list.Children.Select(read)]
        : throw list.Error($"'{list.Name}' must have {RateSchedule.Months} months.");

    private static double Period(JsonItem index, int periods) => Unquoted(index).AsWhole(new(0, periods - 1));

    private static double Number(JsonItem item) => Unquoted(item).AsNumber(Price);

    /// <summary>The database has some of its numbers in quotes.</summary>
    private static JsonItem Unquoted(JsonItem item) =>
        Numbers.ParsePlain(item.Text) is null ? item : item with { Kind = JsonValueKind.Number };

    private static bool IsCharged(JsonItem? item) =>
        item is not null && (item.Children.Any(IsCharged) || (item.Kind == JsonValueKind.Number
            ? Numbers.ParsePlain(item.Text) != 0
            : item is { Kind: JsonValueKind.String, Text.Length: > 0, Name: not "unit" }));

    private JsonItem? Member(params string[] spellings) =>
        spellings.Select(key => rate[key]).OfType<JsonItem>().Select(Unwrap).FirstOrDefault();
}

/// <summary>A value for each hour of a weekday and of a weekend day in each month, as the rate database gives a tariff.</summary>
/// <param name="valueAt">Of a month and an hour, both from 0, and of whether the day is at the weekend.</param>
internal sealed class RateSchedule(Func<int, bool, int, double> valueAt)
{
    public const int Months = 12;
    public const int AllHours = Months * NodaConstants.HoursPerWeek;

    public RateSchedule Select(Func<int, double, double> ofMonthAndValue) =>
        new((month, isWeekend, hour) => ofMonthAndValue(month, valueAt(month, isWeekend, hour)));

    /// <summary>Each value, with the periods in which it holds, and how many of <see cref="AllHours"/> those cover.</summary>
    public IEnumerable<(double Value, List<SeasonalPeriod> Periods, int Hours)> ByValue()
    {
        var runs =
            from month in Enumerable.Range(0, Months)
            from day in Enumerable.Range(1, NodaConstants.DaysPerWeek).Cast<IsoDayOfWeek>()
            from run in Runs(month, day >= IsoDayOfWeek.Saturday)
            select new Run(run.Value, month + 1, day, run.From, run.To);
        return runs.GroupBy(run => run.Value).Select(alike => (alike.Key, Periods(alike), alike.Sum(run => run.To - run.From)));
    }

    /// <summary>Joins a month's days that have the same hours, and then the months that have the same days and hours.</summary>
    private static List<SeasonalPeriod> Periods(IEnumerable<Run> runs) =>
    [
        .. from run in runs
           group run.Day by (run.Month, run.From, run.To) into days
           group days by (days.Key.From, days.Key.To, Days: string.Join(',', days)) into months
           select new SeasonalPeriod(
               months.Count() == Months ? null : [.. months.Select(month => month.Key.Month)],
               new([.. months.First()], Clock(months.Key.From), Clock(months.Key.To))),
    ];

    private static LocalTime Clock(int hour) => LocalTime.Midnight.PlusHours(hour);

    private IEnumerable<(double Value, int From, int To)> Runs(int month, bool isWeekend)
    {
        for (int from = 0, to = 1; from < NodaConstants.HoursPerDay; to++)
        {
            if (to < NodaConstants.HoursPerDay && valueAt(month, isWeekend, to) == valueAt(month, isWeekend, from))
                continue;
            yield return (valueAt(month, isWeekend, from), from, to);
            from = to;
        }
    }

    private sealed record Run(double Value, int Month, IsoDayOfWeek Day, int From, int To);
}
