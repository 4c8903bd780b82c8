namespace HvacCloud.Formats;

/// <summary>The sizes past which input is refused at once.</summary>
internal static class Limits
{
    public const int Zones = 5_000;
    public const int HorizonSteps = 96;
    public const int JsonDepth = 32;
    public const int Columns = 50_000;
    public const long RequestBytes = 64L << 20;
    public const long FileBytes = 512L << 20;
}
