using System.Text.RegularExpressions;
using HvacCloud.Solver.Model;

namespace HvacCloud.Formats.Text;

/// <summary>What a column measures, which settles the units that it may come in.</summary>
internal enum Measure
{
    Temperature,
    AirFlow,
    Power,
    Percentage,
    Fraction,
    Concentration,
    Price,
    People,
    State,
    Area,
    Length,
    Irradiance,

    /// <summary>In kWh; a volume is one of natural gas.</summary>
    Energy,
}

/// <summary>A way from some unit to the product's own.</summary>
internal sealed record Unit(double Scale, double Zero = 0)
{
    private const int KeptDecimals = 10;

    public static Unit Own { get; } = new(1);

    /// <summary>Rounded, so that 66.71 per MWh is 0.06671 and not 0.06670999999999999.</summary>
    public double Convert(double value) => Scale == 1 && Zero == 0 ? value
        : Math.Round((value - Zero) * Scale, KeptDecimals) is var converted && double.IsFinite(converted) ? converted
        : double.NaN;
}

/// <summary>The units that files may use, by their usual spellings.</summary>
internal static partial class Units
{
    public const double KgPerM3 = 1000 * Air.KgPerLitre;

    /// <summary>The mean heat content of natural gas in the United States: 1,037 Btu a cubic foot.</summary>
    public const double GasKwhPerM3 = GasKwhPerCubicFoot / (MetresPerFoot * MetresPerFoot * MetresPerFoot);

    private const double GasKwhPerCubicFoot = 1037 * KwPerBtuHour;
    private const double MetresPerFoot = 0.3048;
    private const double KwPerBtuHour = 0.00029307107;

    /// <returns>Null for an unknown unit, and for none at all where the measure has several.</returns>
    public static Unit? Find(Measure measure, string spelling) => (measure, Spelling.Fold(spelling)) switch
    {
        (Measure.Temperature, "c" or "degc" or "celsius" or "degreesc" or "degreescelsius") => Unit.Own,
        (Measure.Temperature, "f" or "degf" or "fahrenheit" or "degreesf" or "degreesfahrenheit") => new(5.0 / 9, 32),
        (Measure.Temperature, "k" or "degk" or "kelvin") => new(1, 273.15),
        (Measure.AirFlow, "kgs" or "kgpers") => Unit.Own,
        (Measure.AirFlow, "kgh" or "kgperh") => new(1.0 / 3600),
        (Measure.AirFlow, "m3s" or "m3pers") => new(KgPerM3),
        (Measure.AirFlow, "m3h" or "m3hr" or "m3perh" or "cmh") => new(KgPerM3 / 3600),
        (Measure.AirFlow, "ls" or "lps" or "lpers") => new(Air.KgPerLitre),
        (Measure.AirFlow, "cfm" or "ft3min") => new(KgPerM3 * MetresPerFoot * MetresPerFoot * MetresPerFoot / 60),
        (Measure.Power, "kw" or "kilowatts") => Unit.Own,
        (Measure.Power, "w" or "watt" or "watts") => new(1e-3),
        (Measure.Power, "mw") => new(1000),
        (Measure.Power, "btuh" or "btuhr" or "btuperh") => new(KwPerBtuHour),
        (Measure.Power, "mbh" or "kbtuh" or "kbtuhr") => new(1000 * KwPerBtuHour),
        (Measure.Percentage, "pct" or "percent" or "pctrh" or "rh") => Unit.Own,
        (Measure.Percentage, "fraction" or "frac" or "0" or "01" or "1") => new(100),
        (Measure.Fraction, "fraction" or "frac" or "0" or "01" or "1") => Unit.Own,
        (Measure.Fraction, "pct" or "percent") => new(0.01),
        (Measure.Concentration, "" or "ppm" or "ppmv") => Unit.Own,
        (Measure.People, "" or "p" or "people" or "persons" or "person" or "count") => Unit.Own,
        (Measure.State, "" or "bool" or "boolean" or "onoff" or "01" or "1") => Unit.Own,
        (Measure.State, "pct" or "percent") => new(0.01),
        (Measure.Area, "m2" or "sqm") => Unit.Own,
        (Measure.Area, "ft2" or "sqft" or "sf" or "squarefeet" or "nsf" or "gsf") => new(MetresPerFoot * MetresPerFoot),
        (Measure.Length, "m") => Unit.Own,
        (Measure.Length, "ft") => new(MetresPerFoot),
        (Measure.Irradiance, "wm2" or "wperm2") => Unit.Own,
        (Measure.Irradiance, "kwm2" or "kwperm2") => new(1000),
        (Measure.Energy, var folded) => FindEnergy(folded) ?? FindGasVolume(folded),
        (Measure.Price, var folded) => FindPrice(folded),
        _ => null,
    };

    /// <summary>The usual units of a measure, as they end a column's name.</summary>
    public static string Examples(Measure measure) => measure switch
    {
        Measure.Temperature => "c, f or k",
        Measure.AirFlow => "kg_s, l_s, m3_s, m3_h or cfm",
        Measure.Power => "kw, w or btu_h",
        Measure.Percentage or Measure.Fraction => "pct or fraction",
        Measure.Concentration => "ppm",
        Measure.Price => "per_kwh, per_mwh or ct_per_kwh",
        Measure.Area => "m2 or ft2",
        Measure.Length => "m or ft",
        Measure.Irradiance => "w_m2",
        Measure.Energy => "kwh, wh, mwh, therms, ccf or m3",
        _ => "no unit",
    };

    /// <summary>The range that tells 1.25 from 1,250, for the measures whose values span less than a factor of 1,000.</summary>
    public static Bounds? Plausible(Measure measure) => measure == Measure.Concentration ? new(100, 50_000) : null;

    /// <summary>Whether a unit of energy is a volume of gas, whose heat content is assumed.</summary>
    public static bool IsGasVolume(string spelling) => FindGasVolume(Spelling.Fold(spelling)) is not null;

    private static Unit? FindEnergy(string folded) => folded switch
    {
        "kwh" or "kilowatthours" => Unit.Own,
        "wh" or "watthours" => new(1e-3),
        "mwh" => new(1000),
        "joules" => new(1 / 3.6e6),
        "mj" => new(1 / 3.6),
        "gj" => new(1000 / 3.6),
        "btu" => new(KwPerBtuHour),
        "kbtu" => new(1e3 * KwPerBtuHour),
        "therm" or "therms" or "thm" => new(1e5 * KwPerBtuHour),
        "mmbtu" or "dth" => new(1e6 * KwPerBtuHour),
        _ => null,
    };

    private static Unit? FindGasVolume(string folded) => folded switch
    {
        "m3" or "sm3" or "nm3" or "cubicmeters" or "cubicmetres" => new(GasKwhPerM3),
        "ft3" or "cf" or "scf" or "cubicfeet" => new(GasKwhPerCubicFoot),
        "ccf" or "hcf" => new(100 * GasKwhPerCubicFoot),
        "mcf" => new(1000 * GasKwhPerCubicFoot),
        _ => null,
    };

    private static Unit? FindPrice(string folded) => folded == "perkwh" ? Unit.Own
        : PriceUnit().Match(folded) is { Success: true } match
            ? new((match.Groups["cents"].Success ? 0.01 : 1) / (match.Groups["mega"].Success ? 1000 : 1))
            : null;

    [GeneratedRegex("^(?:(?<cents>(?:eur|euro|us)?(?:cts?|cents?)|c|p|pence|rp|ore)|per|euros?|[a-z]{3})?"
        + "(?:per)?(?:k|(?<mega>m))whr?$")]
    private static partial Regex PriceUnit();
}
