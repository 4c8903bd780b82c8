namespace HvacCloud.Control.Comparison;

internal static class Difference
{
    /// <summary>
    /// How far a figure lies above another, such as "+4.0 %". With negative prices a cost can be below zero, and a dearer run
    /// must still read as dearer.
    /// </summary>
    public static string Percent(double value, double reference) =>
        reference == 0 ? "-" : $"{100 * (value - reference) / Math.Abs(reference):+0.0;-0.0;0.0} %";
}
