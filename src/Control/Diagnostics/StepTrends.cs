using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Sensors;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Diagnostics;

/// <summary>A step that has passed: what was measured in it, and what was asked. Nothing here is an estimate.</summary>
internal sealed class StepTrends
{
    private readonly Belief belief;
    private readonly StepConditions? forecast;
    private readonly Band[] bands;
    private readonly Override?[] wishes;
    private readonly HashSet<int> overruled;
    private readonly double? openShare;

    /// <param name="belief">The newest, which knows the sensors that are faulty.</param>
    public StepTrends(SlotRequest request, Forecaster forecaster, Belief belief, Instant from)
    {
        (Data, From, this.belief) = (request.Data, from, belief);
        (forecast, bands) = (forecaster.Step(from), forecaster.BandsAtEnd(from));
        (Commanded, overruled) = (PastStep.Followed(request, from), PastStep.Overruled(request, from));
        (wishes, openShare) = (Override.ByZone(Building, request.Overrides, from), Calendar.Of(Data.Config, from).OccupiedShare);
    }

    public BuildingData Data { get; }

    public Building Building => Data.Config.Model;

    public Instant From { get; }

    public Instant To => From + Data.Config.Step;

    /// <summary>Null while the building ran on its own controls.</summary>
    public StepControls? Commanded { get; }

    public double? OutdoorTempC => forecast?.Site.OutdoorTempC;

    public bool IsOverruled(int zone) => overruled.Contains(zone);

    /// <summary>Through the whole step: by the schedule, or else by the forecast's head count.</summary>
    public bool IsOccupied(int zone) => openShare is { } share ? share == 1 : Occupants(zone) > 0;

    public bool IsEmpty(int zone) => openShare == 0 && Occupants(zone) == 0;

    public double Occupants(int zone) => forecast?.Zones[zone].Occupants ?? 0;

    public Band BandOf(int zone) => bands[zone].With(wishes[zone]?.MinTempC, wishes[zone]?.MaxTempC);

    /// <summary>The reading that a plan for a slot would start from; null without one, or from a faulty sensor.</summary>
    public double? Read(Quantity quantity, int zone, Instant slot)
    {
        var series = Data.Measurements[zone, quantity.Column];
        var channel = (quantity.Column == MeasurementTable.TempC ? belief.Temp : belief.Co2)[zone];
        var index = series.IndexAt((slot + Slots.ReadingGrace).ToUnixTimeTicks());
        return index >= 0 && !(channel.FaultSince <= slot + Slots.ReadingGrace) && quantity.IsInRange(series.ValueAt(index))
            && slot - series.TimeAt(index) <= Duration.FromMinutes(Data.Config.Control.MaxMeasurementAgeMinutes)
            ? series.ValueAt(index)
            : null;
    }

    /// <summary>The lower and the higher of the readings at the step's two ends.</summary>
    public (double? Low, double? High) Ends(Quantity quantity, int zone) =>
        (Read(quantity, zone, From), Read(quantity, zone, To)) is ({ } first, { } last)
            ? (Math.Min(first, last), Math.Max(first, last))
            : (null, null);

    public double? FlowKgS(int zone) =>
        Mean(Data.Measurements[zone, MeasurementTable.FlowKgS]) is { } kgS && PastStep.IsPossibleFlow(Building, zone, kgS)
            ? kgS
            : null;

    public double? Mean(Series series) =>
        series.Mean(new TickRange(From, Data.Config.Step)) is { } mean && double.IsFinite(mean) ? mean : null;
}
