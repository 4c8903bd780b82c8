namespace HvacCloud.Formats.Text;

/// <summary>The values that a number may take, both ends included.</summary>
internal readonly record struct Bounds(double Least, double Most)
{
    public bool Contains(double value) => value >= Least && value <= Most;

    public override string ToString() => $"from {Numbers.Format(Least)} to {Numbers.Format(Most)}";
}
