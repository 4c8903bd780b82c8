using HvacCloud.Control.Data;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Calibration;
using NodaTime;

namespace HvacCloud.Control.Forecasts;

/// <summary>The loads that a learned model expects. Each is null where nothing of the kind has been learned.</summary>
internal sealed class LearnedLoads(BuildingData data)
{
    /// <summary>
    /// Outside opening hours, less than this share of a zone's crowd is the fit's noise, and must not start its fan.
    /// </summary>
    private const double LeastClosedShare = 0.25;

    private readonly LearnedZone?[] zones = data.Learned?.ZonesOf(data.Given) ?? new LearnedZone?[data.Given.Zones.Count];
    private readonly List<double[]> shapes = [];
    private LoadShapes? source;
    private Instant first;

    public LearnedZone? this[int zone] => zones[zone];

    /// <summary>The shapes of a step; none where no model needs them. It is quickest in the order of time.</summary>
    public double[] ShapesAt(Instant start)
    {
        if (data.Learned is null)
            return [];

        var (config, runIn) = (data.Config, Duration.FromHours(LoadShapes.RunInHours));
        if (source is null || start < first + runIn || start > first + config.Step * shapes.Count + runIn)
        {
            (source, first) = (new LoadShapes(config.Model.StepHours), Slots.Of(start - runIn, config.Step));
            shapes.Clear();
        }

        for (var time = first + config.Step * shapes.Count; time <= start; time += config.Step)
        {
            double Weather(Column column) =>
                data.Site[0, column].MeanOrDaysBefore(new TickRange(time, config.Step)) ?? double.NaN;

            var solarWM2 = Weather(SiteTable.SolarWM2);
            shapes.Add(source.Next(Calendar.Of(config, time)
                .MomentOf(config, time, double.IsNaN(solarWM2) ? 0 : solarWM2, Weather(SiteTable.OutdoorTempC))));
        }

        return shapes[Slots.Between(first, start, config.Step)];
    }

    public double ShapedGainKw(int zone, double[] shape) => LeastSquares.Dot(zones[zone]?.GainKwByShape, shape);

    public double? Occupants(int zone, double[] shape)
    {
        if (zones[zone]?.Occupancy is not var (weights, peak))
            return null;

        var people = LeastSquares.Dot(weights, shape);
        return people > (shape[LoadShapes.Occupied] > 0 ? 0 : LeastClosedShare * Math.Max(1, peak)) ? people : 0;
    }

    public double? OtherKw(double[] shape) =>
        data.Learned?.Power?.OtherKwByShape is { } weights ? LeastSquares.Dot(weights, shape) : null;
}
