using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>What an export's stamps mean: which clock they are on, and which end of an interval they mark.</summary>
internal sealed partial class ExportTimes
{
    /// <summary>A day of minutes.</summary>
    private const int RowsOfADay = 1500;

    private readonly CsvTable table;
    private readonly ImportOptions options;
    private readonly string? endsSource;
    private readonly bool hasOwnClock;

    /// <param name="ownClock">The zone that this kind of file keeps without saying so.</param>
    public ExportTimes(CsvTable table, TimeColumns columns, ImportOptions options, DateTimeZone? ownClock)
    {
        (this.table, this.options, hasOwnClock) = (table, options, ownClock is not null);
        var heading = string.Join(' ', columns.Used.Select(column => table.Header[column]));
        var saysStart = TimeColumns.SaysStart(heading) || columns.End is not null;
        endsSource = options.StampsEnd is { } stated ? stated ? "as --stamps says" : null
            : saysStart ? null
            : TimeColumns.SaysEnd(heading) ? "as the heading says"
            : table.Titles.Any(title => title.Cells.Any(EndSentence().IsMatch)) ? "as the lines above the table say"
            : null;
        Cells = new(table, columns, new()
        {
            Zone = ownClock ?? options.Zone,
            FileZone = options.FileZone,
            DateOrder = options.DateOrder,
            IsExport = true,
            CountsHoursFromOne = StatesEnds ? true : options.StampsEnd,
        });

        var clock = columns.Clock ?? columns.Date[0];
        bool HasDayEnd() => table.RecordsAndNotes.Take(RowsOfADay).Any(record =>
            DayEnd().IsMatch(record[clock]) && Cells.Read(record) is { } stamp && Cells.LengthOf(record, stamp) is null);
        MarksEnds = StatesEnds || (options.StampsEnd is null && !saysStart && (Cells.Numbers?.CountsFromOne ?? HasDayEnd()));
    }

    public TimeCells Cells { get; }

    /// <summary>Whether the user or the file says in words that each stamp ends its interval.</summary>
    public bool StatesEnds => endsSource is not null;

    /// <summary>The same, or days that run up to 24:00. A reading at such a stamp is still that instant's.</summary>
    public bool MarksEnds { get; }

    /// <summary>As <see cref="MarksEnds"/>, for prices and energy, which always belong to an interval.</summary>
    /// <exception cref="InputException">Nothing tells whether hour 1 is a day's first or its second.</exception>
    public bool EndIntervals() => !MarksEnds && options.StampsEnd is null && Cells.Numbers is { IsInDoubt: true }
        ? throw table.HeaderError("hour 1 could start at 00:00 or at 01:00. Add --stamps end for the first, or --stamps start.")
        : MarksEnds;

    /// <summary>Warns where stamps that were taken for starts run from one step after midnight up to a midnight.</summary>
    public void DoubtStarts(Instant first, Duration step, Instant last)
    {
        bool IsMidnight(Instant time) => time.InZone(Cells.Zone ?? DateTimeZone.Utc).TickOfDay == 0;
        if (!MarksEnds && options.StampsEnd is null && !IsMidnight(first) && IsMidnight(first - step) && IsMidnight(last))
            options.Warn(
                $"{table.Place} runs from just after midnight up to midnight. If its stamps are ends, add --stamps end.");
    }

    public Timeline NewTimeline() => new(table.Place, Cells.Zone, MarksEnds);

    /// <summary>How the times were read, for the user to check. It is complete once the rows have been.</summary>
    /// <param name="asEnds">Whether the values were moved to the starts of their intervals.</param>
    public string Describe(bool asEnds)
    {
        var first = table.RecordsAndNotes.Take(RowsOfADay).Select(Cells.Read).FirstOrDefault(stamp => stamp is not null);
        var clock = first is { Offset: { } offset } && Cells.Numbers is null ? $"at their own offsets, such as UTC{offset}"
            : first is { ZoneName: { } name } ? $"in the zones that they name, such as {name}"
            : $"on the clock of {Cells.Zone?.Id}"
                + (Cells.ZoneSource is { } source ? $", {source}" : hasOwnClock ? ", which this kind of file keeps" : "");
        var order = Cells.UsedOrder is { } used ? $", with the {(used == DateOrder.DayFirst ? "day" : "month")} first" : "";
        return $"{clock}{order}; " + (asEnds
            ? $"each ends its interval, {endsSource ?? "since the days run to hour 24"}"
            : "each value holds from its stamp");
    }

    /// <summary>A period counts only where the stamps are spoken of, since a bill's period has an end too.</summary>
    [GeneratedRegex(@"\b((hour|interval)s?[ -]end(ing|ed)\b"
        + @"|end of (the |each |every |an? )?([0-9]+[ -]?min\w* )?(interval|hour|half)"
        + @"|(times|(time)?stamps?)\b.*(period[ -]end|end of (\S+ ){0,3}(period|interval))|intervallende|ende des intervalls)",
        RegexOptions.IgnoreCase)]
    private static partial Regex EndSentence();

    [GeneratedRegex("(^|[ T])24:00")]
    private static partial Regex DayEnd();
}
