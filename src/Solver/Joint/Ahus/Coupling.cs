namespace HvacCloud.Solver.Joint.Ahus;

/// <summary>The unknowns of one step in an AHU's Newton system: a price for each coupling, and the AHU's own decisions.</summary>
internal static class Unknown
{
    public const int AirPrice = 0;
    public const int CoilPrice = 1;
    public const int MixPrice = 2;
    public const int Damper = 3;
    public const int SupplyCo2 = 4;
    public const int FloorPrice = 5;
    public const int UnusedShare = 6;
    public const int Count = 7;
    public const int CountWithoutFloor = 5;

    public static bool IsPrice(int unknown) => unknown is AirPrice or CoilPrice or MixPrice or FloorPrice;
}

/// <summary>What an AHU's zones send back in one step, or a slope in each of those totals.</summary>
/// <param name="FlowKgS">M = Σ m.</param>
/// <param name="WarmthKgSK">X = Σ m (T − T_supply).</param>
/// <param name="Co2PpmKgS">Y = Σ m (c − c_out).</param>
internal readonly record struct Returns(double FlowKgS, double WarmthKgSK, double Co2PpmKgS)
{
    public double Dot(Returns other) => FlowKgS * other.FlowKgS + WarmthKgSK * other.WarmthKgSK + Co2PpmKgS * other.Co2PpmKgS;
}

/// <summary>
/// A quantity through which the zones of an AHU meet: its price, and its slopes in their totals and in its decisions.
/// </summary>
internal readonly record struct Coupling(
    double Price, Returns ByReturns, double ByDamper = 0, double BySupplyCo2 = 0, double ByUnusedShare = 0);
