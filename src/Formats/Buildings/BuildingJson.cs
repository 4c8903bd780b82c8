using HvacCloud.Formats.Json;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;

namespace HvacCloud.Formats.Buildings;

/// <summary>Reads and writes building.json.</summary>
internal static class BuildingJson
{
    public const string FileName = "building.json";
    public const int SchemaVersion = 1;
    public const int LongestId = 48;

    // Each list is in the order of its enum.
    public static readonly string[] DynamicsNames = ["continuous", "forward-euler"];
    public static readonly string[] ModeNames = ["shadow", "live", "off", "trial"];
    public static readonly string[] UnitSystemNames = ["si", "us"];
    public static readonly string[] AdalStepNames = ["sharing", "paper"];

    private const int MinutesPerDay = 24 * 60;

    private static readonly string[] Keys =
    [
        "$schema", "schemaVersion", "id", "timeZone", "stepMinutes", "horizonSteps", "dynamics", "co2GramsPerPersonHour",
        "ahu", "ahus", "zones", "walls", "schedule", "tariff", "weather", "control", "units",
    ];

    private static readonly string[] ControlKeys =
        ["controller", "mode", "deadlineSeconds", "maxMeasurementAgeMinutes", "adalStep", "zonesPerActivity"];

    /// <param name="warn">Told of what is valid but probably not meant.</param>
    /// <exception cref="InputException">Anything in it is unknown, missing or out of range.</exception>
    public static BuildingConfig Read(Stream stream, string place, Action<string>? warn = null) =>
        Read(InputText.From(stream, place), warn);

    public static BuildingConfig Read(InputText text, Action<string>? warn = null)
    {
        var root = JsonParser.Parse(text);
        return SafeBand.FirstRefusal(root) is { } refusal ? throw refusal : Read(root, warn);
    }

    /// <summary>
    /// Reads what the service has stored. An earlier release took any band, so a building with an unsafe one still opens, for
    /// someone to mend it; until then it keeps its own control.
    /// </summary>
    public static BuildingConfig ReadStored(Stream stream, string place)
    {
        var root = JsonParser.Parse(InputText.From(stream, place));
        var config = Read(root, warn: null);
        return config.Control.Mode is ControlMode.Live or ControlMode.Trial && SafeBand.FirstRefusal(root) is not null
            ? config with { Control = config.Control with { Mode = ControlMode.Shadow } }
            : config;
    }

    private static BuildingConfig Read(JsonItem root, Action<string>? warn)
    {
        // Before the keys, since a later version's are not mistakes.
        if (root["schemaVersion"] is { } version && version.AsNumber() != SchemaVersion)
        {
            throw version.Error(
                $"schemaVersion is {version.Text}, but this program reads version {SchemaVersion}. Is it out of date?");
        }

        root.WithKeys(Keys);
        var (id, zone) = (root.Required("id"), root.Required("timeZone"));
        if (!IsValidId(id.AsText()))
            throw id.Expected($"1 to {LongestId} of the characters a-z, 0-9 and -");
        return new(id.Text, Times.FindZone(zone.AsText(), zone.Place, zone.Line), ReadModel(root, warn))
        {
            Units = (UnitSystem?)root["units"]?.AsChoice(UnitSystemNames) ?? UnitSystem.Si,
            Schedule = root["schedule"] is { } schedule ? CalendarJson.ReadSchedule(schedule) : null,
            Tariff = root["tariff"] is { } tariff ? CalendarJson.ReadTariff(tariff) : null,
            Weather = root["weather"] is { } weather ? ReadWeather(weather.WithKeys(["latitude", "longitude"])) : null,
            Control = root["control"] is { } control ? ReadControl(control.WithKeys(ControlKeys)) : new(),
        };
    }

    /// <summary>The text of building.json, which reads back as the same building.</summary>
    /// <param name="schemaPath">Where editors find the JSON Schema, relative to the file.</param>
    public static string Write(BuildingConfig config, string? schemaPath = null) =>
        JsonLayout.Print(BuildingDocument.From(config, schemaPath));

    public static bool IsValidId(string id) =>
        id.Length is > 0 and <= LongestId && id.All(character => character is (>= 'a' and <= 'z') or (>= '0' and <= '9') or '-');

    private static Building ReadModel(JsonItem root, Action<string>? warn)
    {
        var model = EquipmentJson.Read(root, warn);
        model = model with
        {
            StepMinutes = root["stepMinutes"] is { } step ? ReadStep(step) : model.StepMinutes,
            HorizonSteps = root["horizonSteps"] is { } horizon ? ReadHorizon(horizon) : model.HorizonSteps,
            Dynamics = (Dynamics?)root["dynamics"]?.AsChoice(DynamicsNames) ?? model.Dynamics,
            Co2GramsPerPersonHour = root["co2GramsPerPersonHour"]?.AsNumber(new(0, 1000)) ?? model.Co2GramsPerPersonHour,
        };
        if (PhysicsCheck.FirstObjection(model) is var (zone, cause))
            throw root.Required("zones").Children[zone].Error(cause);
        return model;
    }

    private static int ReadStep(JsonItem step) =>
        step.AsWhole(new(1, MinutesPerDay)) is var minutes && MinutesPerDay % minutes == 0
        ? minutes
        : throw step.Expected("a number of minutes that divides a day, such as 15, 30 or 60");

    private static int ReadHorizon(JsonItem horizon) => horizon.AsNumber() <= Limits.HorizonSteps
        ? horizon.AsWhole(new(1, Limits.HorizonSteps))
        : throw horizon.Expected($"within the limit of {Limits.HorizonSteps} horizon steps");

    private static WeatherLocation ReadWeather(JsonItem weather) =>
        new(weather.Required("latitude").AsNumber(new(-90, 90)), weather.Required("longitude").AsNumber(new(-180, 180)));

    private static ControlSettings ReadControl(JsonItem control)
    {
        var (usual, names) = (new ControlSettings(), ControllerCatalog.Names);
        return new()
        {
            Controller = control["controller"] is { } controller ? names[controller.AsChoice(names)] : usual.Controller,
            Mode = (ControlMode?)control["mode"]?.AsChoice(ModeNames) ?? usual.Mode,
            DeadlineSeconds = control["deadlineSeconds"]?.AsNumber(new(0, 86_400)) ?? usual.DeadlineSeconds,
            MaxMeasurementAgeMinutes = control["maxMeasurementAgeMinutes"]?.AsNumber(new(0, 1e6))
                ?? usual.MaxMeasurementAgeMinutes,
            AdalStep = (AdalStep?)control["adalStep"]?.AsChoice(AdalStepNames) ?? usual.AdalStep,
            ZonesPerActivity = control["zonesPerActivity"]?.AsWhole(new(0, 1e6)),
        };
    }
}
