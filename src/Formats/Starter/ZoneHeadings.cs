using System.Text.RegularExpressions;
using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Starter;

/// <summary>A key of a zone in building.json, and how a schedule may head its column.</summary>
/// <param name="Pattern">The folded heading, up to its unit.</param>
/// <param name="Usual">The sizes that tell 1,800 from 1.8, in the key's own unit.</param>
internal sealed record ZoneField(string Key, Measure Measure, string Pattern, Bounds? Usual = null)
{
    public Regex Stem { get; } = new($"^(?:{Pattern})");
}

/// <summary>Tells what the headings of a box schedule stand for.</summary>
internal static partial class ZoneHeadings
{
    public const string Area = "floorAreaM2";
    public const string MaxFlow = "maxFlowKgS";
    public const string MinFlow = "minFlowKgS";
    public const string HeatingFlow = "maxHeatingFlowKgS";
    public const string Reheat = "maxReheatKw";
    public const string Height = "ceilingHeightM";

    private const int MostWordsInUnit = 3;

    private static readonly Bounds UsualKgS = new(0.01, 10);

    private static readonly ZoneField[] Fields =
    [
        new(Area, Measure.Area, "(floor|zone|room)?area|(raum|grund)?flache", new(2, 5000)),
        new(MaxFlow, Measure.AirFlow, "(design|max(imum)?|cooling|peak|supply)*(air)?(flow|(?=cfm))(rate|max|design)?", UsualKgS),
        new(MinFlow, Measure.AirFlow, "min(imum)?(air)?(flow|(?=cfm))(rate)?|(air)?flowmin", UsualKgS),
        new("unoccupiedMinFlowKgS", Measure.AirFlow, "unoccupiedminflow", UsualKgS),
        new(HeatingFlow, Measure.AirFlow, "(max)?heatingflow", UsualKgS),
        new(Reheat, Measure.Power, "(max)?reheat(capacity)?", new(0.2, 200)),
        new("designOccupants", Measure.People, "(design)?(numberof|noof)?(occupants|occupancy|people|persons|personen)"),
        new(Height, Measure.Length, "(ceiling)?height"),
        new("minTempC", Measure.Temperature, "mintemp"),
        new("maxTempC", Measure.Temperature, "maxtemp"),
        new("maxCo2Ppm", Measure.Concentration, "maxco2", Units.Plausible(Measure.Concentration)),
        new("occupiedGainKw", Measure.Power, "occupiedgain"),
        new("unoccupiedGainKw", Measure.Power, "unoccupiedgain"),
        new("co2Sensor", Measure.State, "(has)?co2sensor"),
        new("controlled", Measure.State, "controlled"),
        new("maxDischargeTempC", Measure.Temperature, "maxdischargetemp"),
        Exact("airMassKg"),
        Exact("heatCapacityKjPerK"),
        Exact("envelopeResistanceKPerKw"),
        Exact("outdoorAirLsPerPerson"),
        Exact("outdoorAirLsPerM2"),
    ];

    public static bool IsId(string heading) => IdName().IsMatch(Spelling.Fold(heading));

    public static bool IsAhu(string heading) => AhuName().IsMatch(Spelling.Fold(heading));

    /// <summary>
    /// The field that a heading names outright, and the rest of it: a known unit, nothing, or words in brackets.
    /// </summary>
    public static (ZoneField Field, string UnitName)? Named(string heading)
    {
        var (folded, bare) = (Spelling.Fold(heading), Spelling.Fold(Headings.Bare(heading)));
        foreach (var field in Fields)
        {
            if (field.Stem.Match(folded) is not { Success: true, Length: var length })
                continue;

            // "Airflow (CFM) min" is not the design flow.
            var isQualified = field.Key == MaxFlow && length < folded.Length && Suggested(heading) != field;
            if ((length == bare.Length && !isQualified) || Units.Find(field.Measure, folded[length..]) is not null)
                return (field, folded[length..]);
        }

        return null;
    }

    /// <summary>The field that a heading's words and unit suggest, in any order: "Primary air CFM, min".</summary>
    public static ZoneField? Suggested(string heading)
    {
        var words = $" {Spelling.Words(heading)} ";
        bool Says(params string[] starts) => starts.Any(start => words.Contains($" {start}", StringComparison.Ordinal));
        bool IsIn(Measure measure) => UnitsIn(heading, measure).Any();
        var isHeating = Says("reheat", "heat", "htg", "coil", "hw ", "hhw ", "hot water", "rh ");
        var isOtherAir = Says("oa ", "osa ", "outdoor", "outside", "vent", "exhaust", "return", "fan", "per ");
        var key =
            IsIn(Measure.AirFlow) || Says("airflow", "air flow")
                ? isOtherAir || IsIn(Measure.Area) ? null
                : Says("unocc") ? "unoccupiedMinFlowKgS"
                : isHeating ? Says("min") ? null : HeatingFlow
                : Says("min") ? MinFlow
                : MaxFlow
            : IsIn(Measure.Area) ? Says("wall", "window", "glaz", "glass", "roof", "facade", "coil", "per ", "cfm") ? null : Area
            : IsIn(Measure.Power) && (isHeating || Says("elec") || Spelling.Fold(heading) is "mbh" or "capacitymbh")
                && !Says("cool", "clg", "gain", "loss") ? Reheat
            : null;
        return Array.Find(Fields, field => field.Key == key);
    }

    /// <summary>The units of a measure that stand anywhere in a heading, as they are spelled there.</summary>
    public static IEnumerable<string> UnitsIn(string heading, Measure measure)
    {
        var words = heading.Split([' ', '_', '-', ',', '(', ')', '[', ']'], StringSplitOptions.RemoveEmptyEntries);
        return Enumerable.Range(0, words.Length)
            .SelectMany(start => Enumerable.Range(1, Math.Min(MostWordsInUnit, words.Length - start))
                .Select(count => string.Join(' ', words, start, count)))
            .Where(name => Spelling.Fold(name).Length > 1 && Units.Find(measure, name) is not null)
            .Concat(Headings.UnitName(heading, measure) is { } last ? [last] : []);
    }

    /// <summary>A field whose one unit is part of its name; like a head count, it takes no other.</summary>
    private static ZoneField Exact(string key) => new(key, Measure.People, Spelling.Fold(key));

    [GeneratedRegex("^((zone|room|box|vav|vavbox|space|terminal|unit|equip(ment)?|plan)(id|name|tag|no|number|mark)|zone|room|box"
        + "|vav|vavbox|space|terminal|id|name|number|tag(no)?|mark(no)?|designation|symbol|raum(nr|nummer|name)?)$")]
    private static partial Regex IdName();

    [GeneratedRegex("^((associated|parent|serving)?(ahu|rtu|airhandler|airhandlingunit|(air)?system)(id|no|tag|name)?"
        + "|(served|fed)(by|from)(ahu)?)$")]
    private static partial Regex AhuName();
}
