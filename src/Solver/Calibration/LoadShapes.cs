using System.Runtime.CompilerServices;

namespace HvacCloud.Solver.Calibration;

/// <summary>What loads depend on in one step, by the building's clock.</summary>
/// <param name="Hour">Of the step's middle.</param>
/// <param name="Weekday">From 0, Monday.</param>
internal readonly record struct Moment(
    double Hour, int Weekday, bool IsWorkingDay, double OccupiedShare, double SolarWM2, double OutdoorC);

/// <summary>
/// The shapes in time that a learned load is a weighted sum of. The first follow the calendar. The rest follow the weather: the
/// sun at each time of day finds a zone's facade, and delayed copies stand for heat that reaches the air through floors and
/// walls.
/// </summary>
internal sealed class LoadShapes(double stepHours)
{
    public const int Constant = 0;
    public const int Occupied = 1;
    public const int CalendarCount = FirstWeekday + 7;
    public const int Count = FirstDelay + 3;

    /// <summary>The delays forget their start within this time.</summary>
    public const int RunInHours = 36;

    private const int FirstWorkingHour = 2;
    private const int FirstRestHour = FirstWorkingHour + 24;
    private const int FirstWeekday = FirstRestHour + 6;
    private const int FirstSun = CalendarCount;
    private const int FirstDelayedSun = FirstSun + 8;
    private const int FirstDelay = FirstDelayedSun + 4;

    private const double ShortDelayHours = 2;
    private const double LongDelayHours = 8;
    private const double FullSunWM2 = 1000;

    /// <summary>A day's swing, which puts the outdoor temperature on the scale of the other shapes.</summary>
    private const double OutdoorSwingK = 10;

    private double[]? delayed;

    /// <summary>What is expected of each weight, for a load of some size.</summary>
    /// <param name="sunSize">That of its part from the sun, which only ever warms.</param>
    public static IEnumerable<Estimate> Priors(double size, double sunSize) => Enumerable.Range(0, Count).Select(i => i switch
    {
        Constant or Occupied => new Estimate(0, size),
        < FirstRestHour => new(0, 0.1 * size),
        < FirstSun => new(0, 0.05 * size),
        < FirstDelay => new(0, sunSize, Least: 0),
        _ => new(0, 0.5 * size),
    });

    /// <summary>The shapes of the step after the last one asked for.</summary>
    public double[] Next(Moment now)
    {
        var (shapes, sun) = (new double[Count], Math.Max(0, now.SolarWM2) / FullSunWM2);
        (shapes[Constant], shapes[Occupied], shapes[FirstWeekday + now.Weekday]) = (1, now.OccupiedShare, now.OccupiedShare);
        if (now.IsWorkingDay)
            Spread(shapes.AsSpan(FirstWorkingHour..FirstRestHour), now.Hour - 0.5, 1);
        else
            Spread(shapes.AsSpan(FirstRestHour..FirstWeekday), now.Hour / 4, 1);
        Spread(shapes.AsSpan(FirstSun..FirstDelayedSun), Math.Clamp((now.Hour - 6) / 2, 0, 7), sun);

        var inputs = shapes.AsSpan(FirstDelayedSun);
        Spread(inputs[..3], Math.Clamp((now.Hour - 8.5) / 4, 0, 2), sun);
        (inputs[3], inputs[4], inputs[5], inputs[6]) = (sun, now.OutdoorC / OutdoorSwingK, now.OccupiedShare, now.OccupiedShare);
        delayed ??= inputs.ToArray();
        for (var i = 0; i < inputs.Length; i++)
        {
            var input = double.IsNaN(inputs[i]) ? delayed[i] : inputs[i];
            var before = double.IsNaN(delayed[i]) ? input : delayed[i];
            delayed[i] = double.Lerp(input, before, Math.Exp(-stepHours / (i is < 3 or 5 ? ShortDelayHours : LongDelayHours)));

            // The last three only shift heat in time, since the balance has their steady part.
            var shape = (before + delayed[i]) / 2 - (FirstDelayedSun + i < FirstDelay ? 0 : input);
            inputs[i] = double.IsNaN(shape) ? 0 : shape;
        }

        return shapes;
    }

    /// <summary>Shares a value between the two nearest of some knots on a circle.</summary>
    private static void Spread(Span<double> knots, double position, double value)
    {
        var (below, share) = ((int)Math.Floor(position), position - Math.Floor(position));
        knots[(below + knots.Length) % knots.Length] += (1 - share) * value;
        knots[(below + 1) % knots.Length] += share * value;
    }
}

/// <summary>
/// The weighted sum of a history's shapes in each step. A search moves one weight at a time, and only that is redone.
/// </summary>
internal sealed class ShapeSum(double[][] shapesByStep)
{
    private readonly double[] weights = new double[LoadShapes.Count], sums = new double[shapesByStep.Length];

    /// <summary>The weights of the first shapes that fit a load in some steps.</summary>
    public static double[] Fit(History history, double[] load, int[] steps, Estimate[] priors, double leastNoise)
    {
        var sum = new ShapeSum(history.Shapes);
        double[] Residuals(double[] weights)
        {
            var shaped = sum.At(weights);
            return Array.ConvertAll(steps, step => load[step] - shaped[step]);
        }

        return Estimate.ValuesOf(LeastSquares.Fit(priors, Residuals, leastNoise));
    }

    [MethodImpl(Jit.Hot)]
    public double[] At(ReadOnlySpan<double> wanted)
    {
        for (var shape = 0; shape < wanted.Length; shape++)
        {
            var change = wanted[shape] - weights[shape];
            for (var step = 0; change != 0 && step < sums.Length; step++)
                sums[step] += change * shapesByStep[step][shape];
            weights[shape] = wanted[shape];
        }

        return sums;
    }
}
