using HvacCloud.Formats.Tables;

namespace HvacCloud.Control.Sensors;

/// <summary>Something that a zone's sensor measures, and what is believable of it.</summary>
/// <param name="Code">What its warning codes begin with.</param>
/// <param name="ClearChange">A change that every working sensor shows.</param>
internal sealed record Quantity(string Code, string Name, string Unit, Column Column, double Least, double Most, double ClearChange)
{
    public static Quantity Temperature { get; } = new("temp", "temperature", "°C", MeasurementTable.TempC, -20, 60, 0.5);

    /// <summary>Outdoor air has over 400 ppm; the range leaves room for a sensor that has drifted.</summary>
    public static Quantity Co2 { get; } = new("co2", "CO2", "ppm", MeasurementTable.Co2Ppm, 250, 10_000, 100);

    public bool IsInRange(double value) => value >= Least && value <= Most;
}
