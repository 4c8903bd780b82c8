using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Comparison;

/// <summary>The costs that Yang, Srinivasan, Hu and Spanos published, in Singapore dollars. They are only ever printed.</summary>
internal static class PaperCosts
{
    private static readonly string[] Methods =
    [
        ControllerCatalog.Tldm, ControllerCatalog.Token, ControllerCatalog.Dcv1, ControllerCatalog.Dcv2,
        ControllerCatalog.Centralized, ControllerCatalog.Sqp,
    ];

    private static readonly Dictionary<int, double[]> ByZones = new()
    {
        [5] = [257.02, 245.03, 276.23, 274.99, 247.15, 275.91],
        [10] = [407.32, 387.07, 447.42, 440.42],
        [20] = [939.83, 887.12, 1015.5, 1020.6],
        [50] = [2650, 2540, 2910, 2920],
        [100] = [5800, 5490, 6310, 6360],
    };

    public static IReadOnlyList<int> Sizes { get; } = [.. ByZones.Keys.Order()];

    /// <summary>A method's cost against the two-level method's; "-" where the paper has none.</summary>
    public static string AgainstTldm(int zones, string controller) =>
        ByZones.TryGetValue(zones, out var costs) && Array.IndexOf(Methods, controller) is > 0 and var index
            && index < costs.Length
            ? Difference.Percent(costs[index], costs[0])
            : "-";
}
