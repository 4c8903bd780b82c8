using System.Text.RegularExpressions;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing.Trends;

/// <summary>Guesses a point map from the abbreviations that building systems use, for a person to check.</summary>
internal static partial class MapProposal
{
    /// <summary>Written where the unit cannot be told; the map is refused until someone replaces it.</summary>
    private const string UnknownUnit = "unknown";

    /// <summary>No occupied room is warmer than this in °C, or colder in °F.</summary>
    private const double CelsiusOrFahrenheit = 45;

    private const int LongestName = 300;

    private const string Outdoor =
        "(oa|osa|out(?![a-z])|outdoor|outside|ambient|weather|exterior|external|au(ss|ß)en(luft)?)(?!.*(zone|zn|room|space))";

    private static readonly char[] Marks = [' ', '-', '_', '.', '/', ':'];

    /// <summary>The first that fits decides. Each is matched against whole words; a null column rules a point out.</summary>
    private static readonly (Regex Words, Column? Column)[] Rules =
    [
        Rule(@"\w*(sp|stpt|setpt|setpoint)|set point|dew\w*|wet ?bulb\w*|wb|enthalpy|dpr|damper|valve|batt\w*", null),
        Rule(@"(ma|mixed)( ?air)? ?(t|temp\w*)", AhuTable.MixedTempC),
        Rule(@"(ra|return)( ?air)? ?(t|temp\w*)", AhuTable.ReturnTempC),
        Rule($@"{Outdoor}.*?(temp\w*|dry ?bulb\w*| db| t)|(oa|os|osa)(t|db)|t ?out|(temp\w*|dry ?bulb).* {Outdoor}",
            SiteTable.OutdoorTempC),
        Rule($@"{Outdoor}.*?(hum\w*| rh| h)|oa(h|rh)", SiteTable.OutdoorRhPct),
        Rule(@"ghi|sol(ar)? ?(rad|irr)\w*|irradiance", SiteTable.SolarWM2),
        Rule(@"(oa|out\w*)( air)? ?co2", SiteTable.OutdoorCo2Ppm),
        Rule(@"(oa|out\w*)( air)? frac\w*", AhuTable.OutdoorAirFraction),
        Rule(@"(oa|out\w*|ea|exhaust)( air)? ?(flow|cfm)|water|chw\w*|hw\w*", null),
        Rule(@"exhaust|coil|condens\w*|evap\w*|boiler|chiller|preheat|tank|slab|soil|plenum|leaving|entering", null),
        Rule(@"(da|sa|supply|discharge)( ?air)? ?(t|temp\w*)", AhuTable.SupplyTempC),
        Rule(@"(sf|(supply )?fan) ?(s|ss|sts|status|on|run|state)", AhuTable.FanOn),
        Rule(@"(sf|(supply )?fan) ?(kw|power)", AhuTable.FanKw),
        Rule(@"((zn|zone|room|space) ?)?co2|carbon dioxide", MeasurementTable.Co2Ppm),
        Rule(@"((sup|supply|discharge|sa|da) ?)?(air ?)?flow|air ?vol(ume)?|volumenstrom|cfm|sa ?f", MeasurementTable.FlowKgS),
        Rule(@"reheat( kw| power)?", MeasurementTable.ReheatKw),
        Rule(@"occ( o)?|occupan\w+|people|persons", ZoneTable.Occupants),
        Rule(@"(zn|zone|room|raum|rm|space|indoor)( ?(mean )?air)? ?(t|temp|temperatur\w*|dry ?bulb\w*)", MeasurementTable.TempC),

        // Only weather has a dry bulb without saying whose.
        Rule(@"(hourly)?dry ?bulb\w*", SiteTable.OutdoorTempC),
        Rule(@"t|temp|temperatur\w*", MeasurementTable.TempC),
    ];

    /// <summary>Writes a line for every point. Those that are not recognised have no quantity, and so are not imported.</summary>
    /// <returns>How many points have a quantity.</returns>
    public static int Write(TextWriter writer, IReadOnlyList<TrendFile> files, BuildingConfig? building)
    {
        var points = files.SelectMany(file => file.Points).ToList();
        var uses = points.CountBy(point => point.LocalName).ToDictionary();
        var known = new KnownIds(
            (building?.Model.Zones ?? []).Select(zone => zone.Id).ToLookup(Spelling.Fold),
            (building?.Model.Ahus ?? []).Select(ahu => ahu.Id).ToLookup(Spelling.Fold));
        var taken = new HashSet<(string, Column)>();

        // Where a file's points name their own quantities, its name does not speak for those that name none.
        var filesOfSeveral = files.Where(file => file.Points.Count > 1 && file.Points.Any(NamesAQuantity)).ToHashSet();
        CsvText.WriteRow(writer, PointMap.Header);
        foreach (var point in points)
        {
            var isLocalEnough = uses[point.LocalName] == 1 && (point.File.Points.Count > 1 || point.Label.Length > 0);
            var name = CsvText.Name(isLocalEnough && point.LocalName.Length > 0 ? point.LocalName : point.FullName);
            if (Guess(point, known, filesOfSeveral) is var (equipment, column) && taken.Add((equipment, column)))
                CsvText.WriteRow(writer, [name, CsvText.Name(equipment), column.Name, CsvText.Name(UnitOf(point, column))]);
            else
                CsvText.WriteRow(writer, [name, "", "", ""]);
        }

        return taken.Count;
    }

    private static bool NamesAQuantity(TrendPoint point) => point.LocalName.Length < LongestName
        && Rules.Any(rule => rule.Column is not null && rule.Words.IsMatch(Separator().Replace(point.LocalName, " ")));

    private static (string Equipment, Column Column)? Guess(TrendPoint point, KnownIds known, HashSet<TrendFile> filesOfSeveral)
    {
        // The quantity is in the column's name, the label or the file's name, and the equipment in what is left.
        var column = TrendFile.IsValueName(point.Heading) ? "" : Headings.Bare(point.Heading);
        var file = Path.GetFileName(point.File.Name);
        var isOneQuantity = !filesOfSeveral.Contains(point.File);
        string[] names = [column, point.Label, point.File.Title, isOneQuantity ? file : ""];
        foreach (var name in names.Where(name => name.Length is > 0 and < LongestName))
        {
            var words = Separator().Replace(name, " ");
            if (Rules.FirstOrDefault(rule => rule.Words.IsMatch(words)) is not ({ } pattern, var quantity))
                continue;
            var match = pattern.Match(words);
            var (before, after) = (name[..match.Index].TrimEnd(Marks), name[(match.Index + match.Length)..].TrimStart(Marks));
            var place = Path.GetDirectoryName(point.File.Name) is { Length: > 0 } folder ? Path.GetFileName(folder) : file;
            var owner = name == file && column.Length > 0 && point.File.Points.Count > 1 ? column
                : before.Length > 0 ? before
                : point.File.LabelsAreEquipment ? point.Label.Split('/')[0]
                : name != file && after.Any(char.IsDigit) && point.File.Points.Count > 1
                    && !BoxName().IsMatch(place) && !AhuName().IsMatch(place) ? after
                : place;

            // SAF is a supply air flow where it has numbers, and a supply air fan where it is on or off.
            if (quantity == MeasurementTable.FlowKgS && States.Parse(point.Example) is not null)
                quantity = AhuTable.FanOn;

            // A bare "Reheat" is a valve's position or a state, unless its unit is a power's.
            if (quantity == MeasurementTable.ReheatKw && !words.Contains("power", StringComparison.OrdinalIgnoreCase)
                && (Headings.UnitName(point.Heading, quantity.Measure) ?? Headings.UnitName(name, quantity.Measure)) is null)
            {
                return null;
            }

            // A "Temperature" is not a room's in a file of weather.
            if (quantity == MeasurementTable.TempC && !BoxName().IsMatch($"{name} {owner}") && OutdoorName().IsMatch(owner))
                quantity = SiteTable.OutdoorTempC;
            return quantity is null ? null : Own(owner, quantity, known);
        }

        return null;
    }

    /// <summary>
    /// The equipment as the building spells it. A box's discharge temperature is not an AHU's supply temperature.
    /// </summary>
    private static (string, Column)? Own(string owner, Column quantity, KnownIds known)
    {
        // A point's path may lead to its equipment by way of the site and the floor: B1.L2.VAV101.
        var endings = Separator().Matches(owner).Select(mark => owner[(mark.Index + 1)..]).Where(rest => rest.Any(char.IsLetter));
        string? Among(ILookup<string, string> ids) =>
            endings.Prepend(owner).Select(name => ids[Spelling.Fold(name)].MinBy(id => id != name))
                .FirstOrDefault(id => id is not null);
        var zone = Among(known.Zones);
        if (SiteTable.Schema.Columns.Contains(quantity))
            return ("", quantity);
        if (!AhuTable.Schema.Columns.Contains(quantity))
            return zone is null && AhuName().IsMatch(owner) && !BoxName().IsMatch(owner) ? null : (zone ?? owner, quantity);
        return zone is not null || BoxName().IsMatch(owner)
            ? null
            : (Among(known.Ahus) ?? owner, quantity);
    }

    private static string UnitOf(TrendPoint point, Column column)
    {
        var example = Numbers.Parse(point.Example);
        var headed = Headings.UnitName(point.Heading, column.Measure) ?? Headings.UnitName(point.Label, column.Measure);
        return headed ?? column.Measure switch
        {
            _ when example is { Unit: { Length: > 0 } own } && Units.Find(column.Measure, own) is not null => own,
            Measure.Temperature when column == MeasurementTable.TempC =>
                example?.Under(DecimalMark.Point) > CelsiusOrFahrenheit ? "°F" : "°C",
            Measure.Concentration => "ppm",
            Measure.People or Measure.State => "",
            _ => UnknownUnit,
        };
    }

    private static (Regex, Column?) Rule(string words, Column? column) =>
        (new($@"(?<![a-z])({words})(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant), column);

    [GeneratedRegex("[-_./:]")]
    private static partial Regex Separator();

    [GeneratedRegex("vav|box|fcu|fpb|zone|room", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BoxName();

    [GeneratedRegex(@"(?<![a-z])(ahu|rtu|doas)[^a-z]*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex AhuName();

    [GeneratedRegex($"(?<![a-z]){Outdoor}(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OutdoorName();

    /// <summary>The building's ids, by their letters and digits alone.</summary>
    private sealed record KnownIds(ILookup<string, string> Zones, ILookup<string, string> Ahus);
}
