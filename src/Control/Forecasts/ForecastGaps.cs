using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Forecasts;

/// <summary>Where a forecast had to be made up. A gap that many zones share gives one warning, not thousands.</summary>
internal sealed class ForecastGaps(BuildingConfig config)
{
    private readonly List<Gap> gaps = [];

    public void Note(string code, Column column, int? zone, long ticks)
    {
        var gap = Find(code, column);
        if (gap is null)
            gaps.Add(gap = new Gap(code, column));
        gap.FromTicks = Math.Min(gap.FromTicks, ticks);
        if (zone is { } index)
            gap.Zones.Add(index);
    }

    public IEnumerable<PlanWarning> Warnings() => gaps.Select(Describe);

    private Gap? Find(string code, Column column)
    {
        foreach (var gap in gaps)
        {
            if (gap.Code == code && ReferenceEquals(gap.Column, column))
                return gap;
        }

        return null;
    }

    private PlanWarning Describe(Gap gap)
    {
        var first = gap.Zones.Count > 0 ? config.Model.Zones[gap.Zones.Min()].Id : null;
        var whose = gap.Zones.Count switch
        {
            0 => "",
            1 => $" for zone '{first}'",
            var count => $" for {count} zones ('{first}' is the first)",
        };
        var remedy = gap.Code switch
        {
            WarningCodes.ForecastFromYesterday => "yesterday's values are used",
            WarningCodes.ForecastLastKnown => "the nearest known value is used",
            WarningCodes.NoPrice => "the price is taken as flat. Add prices or a tariff",
            WarningCodes.NoGasPrice => "gas is priced as electricity. Add gasPricePerKwh to the tariff",
            _ => "it is taken as 0. Add rows, or a schedule and design loads",
        };
        var from = Times.Format(Instant.FromUnixTimeTicks(gap.FromTicks), config.TimeZone);
        var message = $"No forecast of {gap.Column.Name}{whose} from {from}: {remedy}.";
        return new PlanWarning(gap.Code, gap.Zones.Count == 1 ? first : null, message);
    }

    private sealed record Gap(string Code, Column Column)
    {
        public long FromTicks { get; set; } = long.MaxValue;

        public HashSet<int> Zones { get; } = [];
    }
}
