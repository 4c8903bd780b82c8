using System.Text.RegularExpressions;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;

namespace HvacCloud.Formats.Starter;

/// <summary>
/// Reads what a box schedule says only in words: which zones have reheat, what feeds it, and which have no facade.
/// </summary>
internal sealed partial class ZoneTraits
{
    private readonly ZoneColumns columns;
    private readonly List<string> headings;
    private readonly List<int> others;
    private readonly List<int> ofReheat;
    private readonly List<int> ofFacade;
    private readonly string remarks;
    private readonly bool doRowsTellReheat;

    /// <param name="notes">The rows that are no zones.</param>
    public ZoneTraits(ZoneColumns columns, IEnumerable<CsvRecord> zones, IEnumerable<CsvRecord> notes)
    {
        (this.columns, headings, others) = (columns, [.. columns.Table.Header.Select(Spelling.Words)], [.. columns.Others]);
        ofReheat =
        [
            .. others.Where(at => ReheatHeading().IsMatch(headings[at])),
            .. columns.Values.Where(column => column.Field.Key == ZoneHeadings.Reheat).Select(column => column.At),
        ];
        ofFacade = others.FindAll(at => FacadeHeading().IsMatch(headings[at]));
        remarks = Spelling.Words(string.Join(' ', columns.Table.Titles.Concat(notes).SelectMany(row => row.Cells)));
        doRowsTellReheat = zones.Any(zone => SaysReheat(WordsOf(zone)));
    }

    /// <summary>The columns that say something here.</summary>
    public IEnumerable<int> Used => ofReheat.Concat(ofFacade);

    /// <returns>Null where the schedule is silent.</returns>
    public bool? HasReheat(CsvRecord zone) =>
        ofReheat.Count > 0 ? ofReheat.Exists(at => IsYes(zone[at]))
        : doRowsTellReheat || NoReheat().IsMatch(WordsOf(zone)) ? SaysReheat(WordsOf(zone))
        : SaysReheat(remarks) ? true
        : null;

    /// <summary>Hot water is taken to come from a gas boiler.</summary>
    public Fuel? ReheatFuel(CsvRecord zone) =>
        new[] { WordsOf(zone), string.Join(' ', ofReheat.Where(at => IsYes(zone[at])).Select(at => headings[at])), remarks }
            .Select(words => Electric().IsMatch(words) ? Fuel.Electricity : HotWater().IsMatch(words) ? Fuel.Gas : (Fuel?)null)
            .FirstOrDefault(fuel => fuel is not null);

    public bool IsCore(CsvRecord zone) => ofFacade.Count > 0
        ? ofFacade.TrueForAll(at => Core().IsMatch(Spelling.Words(zone[at])) || (Core().IsMatch(headings[at])
            ? States.Parse(zone[at]) == 1
            : !IsYes(zone[at]) && !IsCompassPoint(at, zone[at])))
        : Core().IsMatch(Spelling.Words(zone[columns.Id]) + " " + WordsOf(zone));

    private static bool SaysReheat(string words) => Reheat().IsMatch(words) && !NoReheat().IsMatch(words);

    private static bool IsYes(string cell) => !States.IsMissing(cell) && States.Parse(cell) != 0
        && Numbers.Parse(cell)?.Under(DecimalMark.Point) != 0 && !NoReheat().IsMatch(Spelling.Words(cell));

    /// <summary>Under "Exposure", N is north, and 0 is its bearing.</summary>
    private bool IsCompassPoint(int at, string cell) =>
        CompassHeading().IsMatch(headings[at]) && Spelling.Fold(cell) is "n" or "ne" or "0";

    private string WordsOf(CsvRecord zone) => Spelling.Words(string.Join(' ', others.Select(at => zone[at])));

    [GeneratedRegex(@"\b(re ?heat|heater|coil|h?hw|hot water|gpm|electric heat)\b")]
    private static partial Regex ReheatHeading();

    [GeneratedRegex(@"\b(re ?heat|(h?hw|water|heating|electric) coils?|hot water|electric heat(er)?)\b")]
    private static partial Regex Reheat();

    [GeneratedRegex(@"\b((no|without|w o) (re ?heat|coil)|(cooling|clg) only)\b")]
    private static partial Regex NoReheat();

    [GeneratedRegex(@"\belec")]
    private static partial Regex Electric();

    [GeneratedRegex(@"\b(h?hw|water|hydronic|steam|gas|gpm|ewt|mbh|btuh?)\b")]
    private static partial Regex HotWater();

    [GeneratedRegex(@"\b(exposure|orientation|facing|facade|perimeter|exterior|ext\w* wall|windows?|glazing|core|interior)\b")]
    private static partial Regex FacadeHeading();

    [GeneratedRegex("exposure|orientation|facing|facade")]
    private static partial Regex CompassHeading();

    [GeneratedRegex(@"\b(core|interior|internal|int|inner|innen)\b")]
    private static partial Regex Core();
}
