using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>What a building has last sent, asked for and been given: all that its status needs, in one small record.</summary>
internal sealed record BuildingActivity
{
    /// <summary>The time of the newest zone reading.</summary>
    public Instant? LastMeasurement { get; init; }

    /// <summary>When zone readings first arrived: from then on, plans and polls are expected.</summary>
    public Instant? FirstHeard { get; init; }

    /// <summary>When zone readings last arrived, which tells a silent gateway whose clock ran ahead.</summary>
    public Instant? LastHeard { get; init; }

    /// <summary>When a gateway last asked for setpoints.</summary>
    public Instant? LastPoll { get; init; }

    public bool HasSiteRows { get; init; }

    /// <summary>The two newest times that have an outdoor temperature, which say how far the forecast reaches.</summary>
    public IReadOnlyList<Instant> LastForecastTimes { get; init; } = [];

    public PlanSummary? LastPlan { get; init; }

    /// <summary>The first slot of the run of failed plans that ends with the last one.</summary>
    public Instant? FailingSince { get; init; }

    /// <summary>Why the building gets no plans for now, or null where it gets them.</summary>
    public string? WhySkipped(BuildingSummary building) =>
        building.Mode == ControlMode.Off ? "its mode is off"
        : !HasSiteRows && !building.FetchesWeather ? "it has no site forecast yet"
        : LastMeasurement is null ? "it has no measurement yet"
        : null;
}
