using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Comparison;

/// <summary>Which controllers a comparison runs unless it is told.</summary>
internal static class Lineup
{
    /// <summary>Today's practice comes first, so that the others' differences from it read as savings.</summary>
    public static IReadOnlyList<string> All { get; } =
    [
        ControllerCatalog.Rules, ControllerCatalog.Joint, ControllerCatalog.Tldm, ControllerCatalog.Token,
        ControllerCatalog.Dcv1, ControllerCatalog.Dcv2, ControllerCatalog.Centralized, ControllerCatalog.Sqp,
    ];

    /// <summary>
    /// Whether a day of this many zones would take more than a few minutes. A DCV runs ten days, to tune its rate.
    /// </summary>
    public static bool IsSlow(string controller, int zones) => controller switch
    {
        ControllerCatalog.Sqp => zones > 12,
        ControllerCatalog.Centralized => zones > 50,
        ControllerCatalog.Dcv1 or ControllerCatalog.Dcv2 => zones > 500,
        _ => false,
    };
}
