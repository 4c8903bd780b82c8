using HvacCloud.Control.Data;
using HvacCloud.Control.Sensors;
using HvacCloud.Formats;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Calibration;

/// <summary>Turns columns into logs without their bad readings, and says what it left out.</summary>
internal sealed class Screening(BuildingData data, Instant since, List<PlanWarning> warnings)
{
    /// <summary>
    /// A reading that stands this many clear changes off two neighbours that agree is a spike: 4 K, or 800 ppm.
    /// </summary>
    private const double SpikeChanges = 8;

    /// <summary>A box's ratings may be off, but not by this factor.</summary>
    private const double MostOverRating = 5;

    /// <summary>With no model yet to say that a room should have changed, a reading gets longer than a plan gives it.</summary>
    private static readonly Duration StuckFor = Duration.FromHours(6);

    public Log Outdoor()
    {
        var samples = Log.SamplesOf(data.Site[0, SiteTable.OutdoorTempC], since);
        var bad = TrendChecks.FalsePlateaus(samples);
        LeaveOut(
            samples, bad, "outdoor-temp-false", null, "outdoor temperatures",
            "are false: the sensor jumps to one value and back");
        return Finish(samples);
    }

    public Log Readings(int index, Quantity quantity)
    {
        var samples = Log.SamplesOf(data.Measurements[index, quantity.Column], since);
        var zone = data.Config.Model.Zones[index];
        void Drop(IEnumerable<Sample> bad, SensorFault fault, string why) =>
            LeaveOut(
                samples, bad, fault.Code(quantity), zone.Id, $"{quantity.Name} readings of zone {Spelling.Quote(zone.Id)}", why);

        var numbers = samples.FindAll(sample => !double.IsNaN(sample.Value));
        Drop(samples.Except(numbers), SensorFault.NotANumber, "are no numbers");
        Drop(numbers.Where(sample => !quantity.IsInRange(sample.Value)), SensorFault.OutOfRange, "are out of range");
        Drop(Spikes(samples, SpikeChanges * quantity.ClearChange), SensorFault.Jump, "jump away and straight back");
        Drop(Dropouts(samples, value => quantity.IsOrdinary(zone, value), SpikeChanges * quantity.ClearChange), SensorFault.Jump,
            "jump to a level that no room has, and stay there");
        Drop(Plateaus(samples).Where(run => !MayBeSteady(index, quantity, run)).SelectMany(run => run), SensorFault.Frozen,
            $"do not change for {StuckFor.TotalHours} hours or more, as if the sensor were stuck");
        return Finish(samples);
    }

    /// <returns>Null for a dead box, since it may as well be its sensor that is dead.</returns>
    public Log? Flow(int index)
    {
        var zone = data.Config.Model.Zones[index];
        var samples = BoxValues(index, MeasurementTable.FlowKgS, zone.MaxFlowKgS);
        var peakKgS = samples.Select(sample => sample.Value).Where(double.IsFinite).DefaultIfEmpty(zone.MaxFlowKgS).Max();
        if (peakKgS >= TrendChecks.DeadFlowShare * zone.MaxFlowKgS)
            return Finish(samples);

        warnings.Add(new("box-dead", zone.Id,
            $"The box of zone {Spelling.Quote(zone.Id)}, or its flow sensor, looks dead: the flow never passes "
            + $"{peakKgS:G2} kg/s, while its maxFlowKgS is {zone.MaxFlowKgS:G3}. Its flows are left out, so it is not fitted."));
        return null;
    }

    public Log Reheat(int index) =>
        Finish(BoxValues(index, MeasurementTable.ReheatKw, data.Config.Model.Zones[index].MaxReheatKw));

    public Log OfAhu(int index, Column column, Bounds possible)
    {
        var samples = Log.SamplesOf(data.Ahus[index, column], since);
        var what = $"values of {column.Name} of AHU {Spelling.Quote(data.Config.Model.Ahus[index].Id)}";
        LeaveOut(
            samples, samples.Where(sample => !possible.Contains(sample.Value)), "ahu-out-of-range", null, what,
            $"are not {possible}");
        return Finish(samples);
    }

    public Log Meter(Column column) => Finish(Log.SamplesOf(data.Meters[0, column], since));

    /// <summary>
    /// Meters read a little below zero. A box without a rating, such as a radiator's stand-in, has no upper limit.
    /// </summary>
    private List<Sample> BoxValues(int index, Column column, double rating)
    {
        var samples = Log.SamplesOf(data.Measurements[index, column], since);
        var possible = new Bounds(-0.1 * rating, rating > 0 ? MostOverRating * rating : double.MaxValue);
        var id = data.Config.Model.Zones[index].Id;
        LeaveOut(samples, samples.Where(sample => !possible.Contains(sample.Value)), "box-out-of-range", id,
            $"values of {column.Name} of zone {Spelling.Quote(id)}", "are no numbers, or far outside the box's range");
        return samples.ConvertAll(sample => sample with { Value = Math.Max(0, sample.Value) });
    }

    private static IEnumerable<Sample> Spikes(List<Sample> samples, double size) =>
        from three in samples.Zip(samples.Skip(1), samples.Skip(2))
        let apart = Math.Abs(three.First.Value - three.Third.Value)
        where apart < size / 2 && Math.Abs(three.Second.Value - (three.First.Value + three.Third.Value) / 2) > size + apart
        select three.Second;

    private static IEnumerable<Sample> Dropouts(List<Sample> samples, Predicate<double> isOrdinary, double size)
    {
        double? good = null;
        foreach (var sample in samples.Where(sample => !double.IsNaN(sample.Value)))
        {
            if (!isOrdinary(sample.Value) && Math.Abs(sample.Value - good ?? 0) > size)
                yield return sample;
            else
                good = sample.Value;
        }
    }

    private static IEnumerable<List<Sample>> Plateaus(List<Sample> samples)
    {
        for (int first = 0, end = 1; end <= samples.Count; end++)
        {
            if (end < samples.Count && samples[end].Value == samples[first].Value)
                continue;
            if (samples[end - 1].Time - samples[first].Time >= StuckFor && end - first > StuckFor.TotalHours / 2)
                yield return samples[first..end];
            first = end;
        }
    }

    /// <summary>A controller can hold a room at its limit, and CO2 rests while nobody is expected.</summary>
    private bool MayBeSteady(int index, Quantity quantity, List<Sample> run)
    {
        var (zone, value) = (data.Config.Model.Zones[index], run[0].Value);
        if (quantity == Quantity.Temperature)
            return value == zone.MinTempC || value == zone.MaxTempC;

        var occupants = data.Zones[index, ZoneTable.Occupants].Mean(new TickRange(run[0].Time, run[^1].Time - run[0].Time));
        return value == zone.MaxCo2Ppm || (occupants ?? (value < Air.DefaultOutdoorCo2Ppm + quantity.ClearChange ? 0 : 1)) == 0;
    }

    private void LeaveOut(List<Sample> samples, IEnumerable<Sample> bad, string code, string? zone, string what, string why)
    {
        var times = bad.Select(sample => sample.Time).ToHashSet();
        if (times.Count == 0)
            return;

        var first = Times.Format(times.Min(), data.Config.TimeZone);
        warnings.Add(new(
            code, zone, $"{times.Count} of {samples.Count} {what}, the first at {first}, {why}. They are left out."));
        for (var i = 0; i < samples.Count; i++)
            samples[i] = times.Contains(samples[i].Time) ? samples[i] with { Value = double.NaN } : samples[i];
    }

    private Log Finish(List<Sample> samples) => new(samples, data.Config.Step);
}
