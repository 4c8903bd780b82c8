using HvacCloud.Formats.Text;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Formats.Buildings;

/// <summary>All that building.json says, checked and with its defaults filled in.</summary>
internal sealed record BuildingConfig(string Id, DateTimeZone TimeZone, Building Model)
{
    /// <summary>How values are shown to people. Files and JSON are in SI whatever it says.</summary>
    public UnitSystem Units { get; init; }

    public DisplayUnits Shown => DisplayUnits.Of(Units);

    public Schedule? Schedule { get; init; }

    public Tariff? Tariff { get; init; }

    /// <summary>Where to fetch a weather forecast for. Without it, nothing is fetched.</summary>
    public WeatherLocation? Weather { get; init; }

    public ControlSettings Control { get; init; } = new();

    public Duration Step => Duration.FromMinutes(Model.StepMinutes);

    public Instant StartOf(LocalDate day) => day.AtMidnight().InZoneLeniently(TimeZone).ToInstant();

    /// <summary>How many zones one activity solves; 0 puts the whole solve in one activity.</summary>
    public int ZonesPerActivity => Control.ZonesPerActivity ?? (SolvesInOneActivity ? 0 : (Model.Zones.Count + 19) / 20);

    /// <summary>Up to this size, a round of `joint` takes less time than an activity's messages do.</summary>
    private bool SolvesInOneActivity => Control.Controller == ControllerCatalog.Joint && Model.Zones.Count <= 500;
}

internal enum UnitSystem
{
    Si,
    Us,
}

internal sealed record WeatherLocation(double Latitude, double Longitude);

internal enum ControlMode
{
    /// <summary>Plans are made and shown, but the building keeps control.</summary>
    Shadow,
    Live,

    /// <summary>Nothing is planned.</summary>
    Off,

    /// <summary>Live on some days and the building's own controls on the others, so that the meter can show the saving.</summary>
    Trial,
}

internal sealed record ControlSettings
{
    public string Controller { get; init; } = ControllerCatalog.Tldm;

    public ControlMode Mode { get; init; } = ControlMode.Shadow;

    public double DeadlineSeconds { get; init; } = 600;

    public double MaxMeasurementAgeMinutes { get; init; } = 60;

    public AdalStep AdalStep { get; init; } = AdalStep.Sharing;

    public int? ZonesPerActivity { get; init; }
}
