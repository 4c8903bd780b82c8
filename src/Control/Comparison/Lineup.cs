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

    /// <summary>Whether a central method would take more than a few minutes for a day of this many zones.</summary>
    public static bool IsSlow(string controller, int zones) =>
        controller switch { ControllerCatalog.Sqp => zones > 10, ControllerCatalog.Centralized => zones > 50, _ => false };
}
