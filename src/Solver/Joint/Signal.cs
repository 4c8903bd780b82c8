namespace HvacCloud.Solver.Joint;

/// <summary>
/// What an AHU tells its zones about a step. A zone's answer to each is the derivative of its own least cost: for the three
/// prices, that is the amount which it buys.
/// </summary>
internal static class Signal
{
    /// <summary>The price of m, a zone's flow.</summary>
    public const int FlowPrice = 0;

    /// <summary>The price of m (T − T_supply), the warmth that a zone returns.</summary>
    public const int WarmthPrice = 1;

    /// <summary>The price of m (c − c_out), the CO2 that a zone returns.</summary>
    public const int Co2Price = 2;

    /// <summary>c_supply − c_out.</summary>
    public const int SupplyCo2 = 3;

    /// <summary>The share of supply air that is unused outdoor air. It is left out where no ventilation floor applies.</summary>
    public const int UnusedShare = 4;

    public const int Count = 5;
}
