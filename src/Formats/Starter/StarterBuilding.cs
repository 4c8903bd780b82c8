using System.Text;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Formats.Starter;

/// <summary>A value of building.json that the user did not give, and what it was taken to be.</summary>
internal sealed record Assumption(string Key, string Value);

/// <summary>Makes an ordinary office out of a list of zones, and keeps a list of everything that it had to assume.</summary>
internal sealed class StarterBuilding
{
    private const int HorizonHours = 24;
    private const double SupplyTempC = 13;

    private readonly OrderedDictionary<string, string> assumed = [];

    /// <param name="place">The list's file, for messages.</param>
    public StarterBuilding(string id, DateTimeZone timeZone, IReadOnlyList<ListedZone> listed, string place)
    {
        var ahuIds = listed.Select(zone => zone.Ahu).OfType<string>().Distinct().DefaultIfEmpty(Ahu.DefaultId).ToList();
        if (ahuIds.Count > 1 && listed.FirstOrDefault(zone => zone.Ahu is null) is { } orphan)
            throw new InputException(place, orphan.Line, $"the zone {Spelling.Quote(orphan.Id)} names no AHU of the several.");

        var zones = listed.Select(zone => MakeZone(zone, zone.Ahu is null ? 0 : ahuIds.IndexOf(zone.Ahu))).ToList();
        var fed = zones.Zip(listed).ToLookup(pair => pair.First.Ahu);
        var model = new Building { Zones = zones, Ahus = [.. ahuIds.Select((ahuId, index) => MakeAhu(ahuId, fed[index]))] };
        assumed["walls"] = "none, so no heat passes between zones";
        assumed["stepMinutes"] = $"{model.StepMinutes}";
        assumed["dynamics"] = BuildingJson.DynamicsNames[(int)model.Dynamics];
        assumed["co2GramsPerPersonHour"] = $"{model.Co2GramsPerPersonHour}";
        var horizonSteps = Assume("horizonSteps", HorizonHours / model.StepHours, $" ({HorizonHours} hours)");
        model = model with { HorizonSteps = (int)horizonSteps };
        var config = new BuildingConfig(id, timeZone, model) { Schedule = MakeSchedule(), Control = MakeControl() };
        if (listed[0].IsInSquareFeet)
            (config, assumed["units"]) =
                (config with { Units = UnitSystem.Us }, "us, as in the list; it changes only what is shown");
        Config = Checked(config, listed, place);
    }

    /// <summary>For a folder that is made without a list.</summary>
    public static IReadOnlyList<ListedZone> ExampleZones { get; } =
        [Example("open-office", 200, 1.2, 20), Example("meeting-room", 30, 0.35, 10), Example("corner-office", 20, 0.15, 1)];

    public BuildingConfig Config { get; }

    public IEnumerable<Assumption> Assumptions => assumed.Select(pair => new Assumption(pair.Key, pair.Value));

    /// <summary>A building's id from a folder's name.</summary>
    public static string IdFor(string folderName)
    {
        var words =
            string.Concat(folderName.Select(letter => char.IsAsciiLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : ' '));
        var id = string.Join('-', words.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return id.Length == 0 ? "building" : id[..Math.Min(id.Length, BuildingJson.LongestId)];
    }

    private Zone MakeZone(ListedZone listed, int ahu)
    {
        double? Given(string key) => listed.Values.TryGetValue(key, out var value) ? value : null;
        double Fixed(string key, double usual, string note = "") => Given(key) ?? Assume(key, usual, note);
        double Scaled(string key, double rate, double size, string per) => Given(key) ?? Round(size * Assume(key, rate, per));
        bool Flag(string key) => Given(key) is { } value ? value != 0 : AssumeTrue(key);

        var (areaM2, maxFlowKgS) = (listed.Values[ZoneHeadings.Area], listed.Values[ZoneHeadings.MaxFlow]);
        var people = Scaled("designOccupants", 0.05, areaM2, " a m² (ASHRAE 62.1, office)");
        var dischargeTempC = Fixed("maxDischargeTempC", 32);
        var heatingKgS = Given(ZoneHeadings.HeatingFlow) is > 0 and var given ? Math.Min(given, maxFlowKgS) : (double?)null;
        return new()
        {
            Id = listed.Id,
            Ahu = ahu,
            FloorAreaM2 = areaM2,
            AirMassKg = Given("airMassKg") ?? Round(Units.KgPerM3 * areaM2 * Fixed(ZoneHeadings.Height, 2.7, ", for airMassKg")),
            HeatCapacityKjPerK = Scaled("heatCapacityKjPerK", 40, areaM2, " a m²"),
            EnvelopeResistanceKPerKw = Given("envelopeResistanceKPerKw") ?? Round(EnvelopeRate(listed.IsCore) / areaM2),
            MinFlowKgS = Scaled("minFlowKgS", 0, maxFlowKgS, ", so that a box may shut; the ventilation floor still holds"),
            MaxFlowKgS = maxFlowKgS,
            UnoccupiedMinFlowKgS = Fixed("unoccupiedMinFlowKgS", 0, ", so that the fan may stop while nobody is in"),
            MaxHeatingFlowKgS = heatingKgS,
            MaxReheatKw = Given(ZoneHeadings.Reheat)
                ?? ReheatKw(listed.HasReheat ?? (heatingKgS is null ? null : true), heatingKgS ?? maxFlowKgS / 2, dischargeTempC),
            MaxDischargeTempC = dischargeTempC,
            MinTempC = Fixed("minTempC", 21),
            MaxTempC = Fixed("maxTempC", 24),
            MaxCo2Ppm = Fixed("maxCo2Ppm", 1000),
            OutdoorAirLsPerPerson = Fixed("outdoorAirLsPerPerson", 2.5, " (ASHRAE 62.1, office)"),
            OutdoorAirLsPerM2 = Fixed("outdoorAirLsPerM2", 0.3, " (ASHRAE 62.1, office)"),
            Co2Sensor = Flag("co2Sensor"),
            Controlled = Flag("controlled"),
            DesignOccupants = people,
            OccupiedGainKw = Given("occupiedGainKw")
                ?? Round(0.075 * people + areaM2 * Assume("occupiedGainKw", 0.015, " a m², and 0.075 a person")),
            UnoccupiedGainKw = Scaled("unoccupiedGainKw", 0.003, areaM2, " a m²"),
        };
    }

    private double EnvelopeRate(bool isCore) => isCore
        ? Assume("envelopeResistanceKPerKw, core zones", 10_000, " over the area in m² (0.1 W/K a m²), since they have no facade")
        : Assume("envelopeResistanceKPerKw", 1000, " over the area in m² (1 W/K a m²), unless the list says core or interior");

    private double ReheatKw(bool? hasReheat, double heatingKgS, double dischargeTempC)
    {
        if (hasReheat is not true)
            return hasReheat is null
                ? Assume(ZoneHeadings.Reheat, 0, ", since the list does not say. Add it if boxes reheat")
                : 0;
        assumed[$"{ZoneHeadings.Reheat}, where not given"] = "what warms the heating flow, or half of maxFlowKgS, to its limit";
        return Round(heatingKgS * Air.SpecificHeatKjPerKgK * Math.Max(0, dischargeTempC - SupplyTempC));
    }

    private Ahu MakeAhu(string id, IEnumerable<(Zone Zone, ListedZone Listed)> fed)
    {
        var maxFlowKgS = Math.Round(fed.Sum(one => one.Zone.MaxFlowKgS), 10);
        assumed["ahu.maxFlowKgS"] = "the sum of its zones' design flows";
        var burnsGas = fed.Sum(one => one.Listed.ReheatFuel == Fuel.Gas ? one.Zone.MaxReheatKw : -one.Zone.MaxReheatKw) > 0;
        if (burnsGas)
            assumed["ahu.heatingFuel"] = "gas, at 0.85, where the reheat is by hot water. Give the tariff its gasPricePerKwh";
        return new()
        {
            Id = id,
            MaxFlowKgS = maxFlowKgS,
            MinFlowKgS = Round(maxFlowKgS * Assume("ahu.minFlowKgS", 0.15, " of its maxFlowKgS, while the fan runs")),
            SupplyTempC = Assume("ahu.supplyTempC", SupplyTempC),
            MaxSupplyTempC = Assume("ahu.maxSupplyTempC", 18, "; remove it if the supply temperature cannot be reset"),
            MinMixedAirC = Assume("ahu.minMixedAirC", 5, ", against freezing"),
            MinOutdoorAirFraction = Assume("ahu.minOutdoorAirFraction", 0.1),
            MaxOutdoorAirFraction = Assume("ahu.maxOutdoorAirFraction", 1),
            FanKwPerKgS2 = Round(Assume("ahu.fanKwPerKgS2", 1.3, " over its maxFlowKgS (kW a kg/s at full flow)") / maxFlowKgS),
            CoolingCop = Assume("ahu.coolingCop", 3.5),
            HeatingFuel = burnsGas ? Fuel.Gas : Fuel.Electricity,
            HeatingCop = burnsGas ? 0.85 : Assume("ahu.heatingCop", 1, ", by electricity"),
        };
    }

    private Schedule MakeSchedule()
    {
        assumed["schedule.occupied"] = "Monday to Friday, 07:00 to 18:00, with no holidays";
        assumed["tariff"] = "none, so the price is flat until you add one or import prices";
        var weekdays = Enumerable.Range((int)IsoDayOfWeek.Monday, 5).Select(day => (IsoDayOfWeek)day);
        return new(
            [new WeeklyPeriod([.. weekdays], new LocalTime(7, 0), new LocalTime(18, 0))],
            Holidays: [],
            Assume("schedule.unoccupiedMinTempC", 15),
            Assume("schedule.unoccupiedMaxTempC", 30));
    }

    private ControlSettings MakeControl()
    {
        var control = new ControlSettings { Controller = ControllerCatalog.Joint };
        assumed["control.controller"] = control.Controller;
        assumed["control.mode"] = "shadow: plans are made and shown, and the building keeps control";
        Assume("control.deadlineSeconds", control.DeadlineSeconds);
        Assume("control.maxMeasurementAgeMinutes", control.MaxMeasurementAgeMinutes);
        return control;
    }

    private double Assume(string key, double value, string note = "")
    {
        assumed[key] = Numbers.Format(value) + note;
        return value;
    }

    private bool AssumeTrue(string key)
    {
        assumed[key] = "true";
        return true;
    }

    /// <summary>Puts the building through building.json's own reader, and blames the list's line for what that refuses.</summary>
    private static BuildingConfig Checked(BuildingConfig config, IReadOnlyList<ListedZone> listed, string place)
    {
        var json = BuildingJson.Write(config);
        try
        {
            return BuildingJson.Read(new InputText(place, Encoding.UTF8.GetBytes(json)));
        }
        catch (InputException refusal)
        {
            // The writer gives each zone one line.
            var firstZoneLine = json.AsSpan(0, json.IndexOf("\"zones\": [", StringComparison.Ordinal)).Count('\n') + 2;
            var zone = listed.ElementAtOrDefault((int)(refusal.Line ?? 0) - firstZoneLine);
            throw new InputException(place, zone?.Line, refusal.Cause);
        }
    }

    /// <summary>A guess has no more than three digits.</summary>
    private static double Round(double value) => Numbers.ParsePlain(FormattableString.Invariant($"{value:G3}")) ?? 0;

    private static ListedZone Example(string id, double areaM2, double maxFlowKgS, double people) =>
        new(0, id, null, new Dictionary<string, double>
        {
            [ZoneHeadings.Area] = areaM2,
            [ZoneHeadings.MaxFlow] = maxFlowKgS,
            ["designOccupants"] = people,
            ["maxReheatKw"] = Round(10 * maxFlowKgS),
        });
}
