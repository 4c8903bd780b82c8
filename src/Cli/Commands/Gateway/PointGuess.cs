using System.Text.RegularExpressions;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using HvacCloud.Gateway.Commissioning;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Cli.Commands.Gateway;

/// <summary>
/// What a BACnet object seems to be, for a person to check. Its name is read as an owner, such as "VAV-12", and the trade's
/// words, such as "ZN-T". Its unit must agree with the words, and a setpoint must be commandable.
/// </summary>
internal sealed partial record PointGuess(string Equipment, string Quantity, string Unit)
{
    /// <summary>Where the unit cannot be told. The map is refused until someone replaces it.</summary>
    private const string UnknownUnit = "unknown";

    /// <summary>No room is warmer than this in °C, or colder in °F.</summary>
    private const double CelsiusOrFahrenheit = 45;

    /// <summary>Each abbreviation, and the terms that it stands for.</summary>
    private static readonly Dictionary<string, Term> Vocabulary = new (Term Terms, string Words)[]
    {
        (Term.Temp, "t tmp temp temperature"),
        (Term.Temp | Term.Zone, "znt zt zat rmt"),
        (Term.Temp | Term.Supply, "sat dat"),
        (Term.Temp | Term.Outdoor, "oat osat"),
        (Term.Temp | Term.Mixed, "mat"),
        (Term.Temp | Term.Return, "rat"),
        (Term.Flow, "f flw flow airflow cfm volume"),
        (Term.Flow | Term.Supply, "saflow"),
        (Term.Co2, "co2 carbon dioxide"),
        (Term.Humidity, "h rh hum humidity"),
        (Term.Power, "kw power demand"),
        (Term.Fraction, "frac fraction"),
        (Term.Zone, "zn zone rm room space"),
        (Term.Supply, "sa da sup supply disch discharge"),
        (Term.Outdoor, "oa osa outdoor outside ambient"),
        (Term.Mixed, "ma mixed"),
        (Term.Return, "ra return"),
        (Term.Fan, "fan"),
        (Term.Fan | Term.Supply, "sf"),
        (Term.Status, "s sts status proof running state"),
        (Term.Setpoint, "sp spt stpt setpt setpoint set"),
        (Term.Setpoint, "c cmd command ss start enable"),
        (Term.Cooling, "clg cool cooling"),
        (Term.Cooling | Term.Setpoint, "csp clgsp"),
        (Term.Heating, "htg heat heating"),
        (Term.Heating | Term.Setpoint, "hsp htgsp"),
        (Term.Reheat, "rht reheat"),
        (Term.Min, "min minimum"),
        (Term.Meter, "building bldg main meter"),
        (Term.None, "air point occ occupied sensor value level actual relative stop electric total"),
        (Term.Other, "max maximum unocc unoccupied standby eff effective alarm limit offset adjust adj dew dewpoint high low "
            + "water chw chws chwr hw hws hwr exhaust ea ef rf valve vlv damper dpr pressure deadband"),
    }.SelectMany(entry => entry.Words.Split(' '), (entry, word) => (word, entry.Terms))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>An object is a quantity when it has all of the first terms, and no others but the second.</summary>
    private static readonly (Term Needed, Term Allowed, object Quantity)[] Rules =
    [
        (Term.Temp, Term.Zone, MeasurementTable.TempC),
        (Term.Co2, Term.Zone, MeasurementTable.Co2Ppm),
        (Term.Flow, Term.Zone | Term.Supply, MeasurementTable.FlowKgS),
        (Term.Power | Term.Reheat, Term.Zone, MeasurementTable.ReheatKw),
        (Term.Temp | Term.Supply, Term.None, AhuTable.SupplyTempC),
        (Term.Temp | Term.Mixed, Term.None, AhuTable.MixedTempC),
        (Term.Temp | Term.Return, Term.None, AhuTable.ReturnTempC),
        (Term.Fan, Term.Supply | Term.Status, AhuTable.FanOn),
        (Term.Fan | Term.Power, Term.Supply, AhuTable.FanKw),
        (Term.Outdoor | Term.Fraction, Term.None, AhuTable.OutdoorAirFraction),
        (Term.Outdoor | Term.Temp, Term.None, SiteTable.OutdoorTempC),
        (Term.Outdoor | Term.Humidity, Term.None, SiteTable.OutdoorRhPct),
        (Term.Outdoor | Term.Co2, Term.None, SiteTable.OutdoorCo2Ppm),
        (Term.Meter | Term.Power, Term.None, MeterTable.BuildingKw),
        (Term.Setpoint | Term.Cooling, Term.Zone | Term.Temp, Setpoint.Cooling),
        (Term.Setpoint | Term.Heating, Term.Zone | Term.Temp, Setpoint.Heating),
        (Term.Min | Term.Flow, Term.Setpoint | Term.Zone | Term.Supply | Term.Cooling, Setpoint.MinFlow),
        (Term.Setpoint | Term.Flow, Term.Zone | Term.Supply, Setpoint.Flow),
        (Term.Setpoint | Term.Co2, Term.Zone, Setpoint.Co2),
        (Term.Setpoint | Term.Supply | Term.Temp, Term.None, Setpoint.SupplyTemp),
        (Term.Min | Term.Outdoor | Term.Flow, Term.Setpoint, Setpoint.MinOutdoorAir),
        (Term.Setpoint | Term.Fan, Term.Supply, Setpoint.FanOn),
    ];

    [Flags]
    private enum Term
    {
        None = 0,
        Temp = 1 << 0,
        Flow = 1 << 1,
        Co2 = 1 << 2,
        Humidity = 1 << 3,
        Power = 1 << 4,
        Fraction = 1 << 5,
        Zone = 1 << 6,
        Supply = 1 << 7,
        Outdoor = 1 << 8,
        Mixed = 1 << 9,
        Return = 1 << 10,
        Fan = 1 << 11,
        Status = 1 << 12,
        Setpoint = 1 << 13,
        Cooling = 1 << 14,
        Heating = 1 << 15,
        Reheat = 1 << 16,
        Min = 1 << 17,
        Meter = 1 << 18,

        /// <summary>Something that the service neither reads nor gives.</summary>
        Other = 1 << 19,
    }

    /// <param name="device">The owner of an object whose name has none.</param>
    public static PointGuess? Of(FoundObject found, string device) =>
        found.Name.Contains("heartbeat", StringComparison.OrdinalIgnoreCase)
            ? found.Address.Object.IsInput ? null : new(device, new Heartbeat().Name, "")
            : Of(found, found.Name, device) ?? Of(found, found.Description, device);

    private static PointGuess? Of(FoundObject found, string name, string device)
    {
        var (owner, terms) = Split(name);
        owner = owner.Length > 0 ? owner : device;
        foreach (var (needed, allowed, candidate) in Rules)
        {
            if (!terms.HasFlag(needed) || (terms & ~(needed | allowed)) != 0)
                continue;

            var (quantity, measure) = candidate is Column column
                ? ((Quantity)Quantities.Of(column), column.Measure)
                : ((Setpoint)candidate, Quantities.MeasureOf((Setpoint)candidate));
            var fits = (quantity is not Setpoint || found.IsCommandable)
                && found.Address.Object.IsAnalog == (measure != Measure.State)
                && (found.Reading.Unit is null || Units.Find(measure, found.Reading.Unit) is not null)
                && !(quantity.Of == EquipmentKind.Ahu && BoxName().IsMatch(owner))
                && !(quantity.Of == EquipmentKind.Zone && AhuName().IsMatch(owner) && !BoxName().IsMatch(owner)
                    && !terms.HasFlag(Term.Zone));
            if (fits)
                return new(quantity.Of == EquipmentKind.Site ? "" : owner, quantity.Name, UnitOf(found, measure, quantity));
        }

        return null;
    }

    /// <summary>The trade's words end a name, or else begin it. In "Room 101", the first word is the owner's.</summary>
    private static (string Owner, Term Terms) Split(string name)
    {
        var words = Word().Matches(name)
            .Select(word => (word.Index, Terms: Vocabulary.TryGetValue(word.Value, out var terms) ? terms : (Term?)null))
            .ToList();
        var ending = words.AsEnumerable().Reverse().TakeWhile(word => word.Terms is not null).ToList();
        var beginning = words.TakeWhile(word => word.Terms is not null).Reverse()
            .SkipWhile(word => word.Terms == Term.Zone).ToList();
        var (used, owner) = ending.Count > 0 || beginning.Count == 0
            ? (ending, name[..(ending.Count > 0 ? ending[^1].Index : name.Length)])
            : (beginning, name[words[beginning.Count].Index..]);

        var other = words.Exists(word => word.Terms == Term.Other) ? Term.Other : Term.None;
        return (owner.Trim(' ', '-', '_', '.', '/', ':'), used.Aggregate(other, (all, word) => all | word.Terms!.Value));
    }

    private static string UnitOf(FoundObject found, Measure measure, Quantity quantity) => found.Reading.Unit ?? measure switch
    {
        Measure.Temperature when quantity is Measurement { Of: EquipmentKind.Zone } && found.Reading.Value is { } value =>
            value > CelsiusOrFahrenheit ? "degF" : "degC",
        Measure.Concentration => "ppm",
        Measure.State => "",
        _ => UnknownUnit,
    };

    [GeneratedRegex(@"(?i:co2)|\p{Lu}+?(?=CO2)|\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|[0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex("vav|box|fcu|fpb|zone|room", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BoxName();

    [GeneratedRegex("ahu|rtu", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex AhuName();
}
