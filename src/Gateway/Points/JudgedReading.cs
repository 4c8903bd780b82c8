namespace HvacCloud.Gateway.Points;

/// <summary>A reading in both units, with what is wrong with it.</summary>
/// <param name="Problem">Why there is no value.</param>
/// <param name="Doubt">Why the value is hard to believe.</param>
internal sealed record JudgedReading(
    MapPoint Point, double? Value, string Unit, double? ServiceValue, string? Problem, string? Doubt)
{
    public static JudgedReading Of(MapPoint point, Reading reading)
    {
        JudgedReading Without(string? problem) => new(point, reading.Value, reading.Unit ?? point.Unit.Name, null, problem, null);
        if (reading.Value is not { } value)
            return Without(reading.Problem);

        try
        {
            var unit = point.UnitGiven(reading.Unit);
            var (converted, plausible) = (unit.ToService(value), point.Quantity.Plausible);
            var doubt = plausible.Contains(converted)
                ? null
                : $"{$"{value:G6} {unit.Name}".Trim()} is {converted:G4} as {point.Quantity.Name}, and {plausible} is plausible";
            return double.IsFinite(converted) ? new(point, value, unit.Name, converted, null, doubt) : Without("it is too large");
        }
        catch (PointException exception)
        {
            return Without(exception.Message);
        }
    }
}
