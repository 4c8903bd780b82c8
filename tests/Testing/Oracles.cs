using HvacCloud.Solver.Controllers;

namespace HvacCloud.Testing;

/// <summary>
/// Independent solvers to test against. A test that asks for one is skipped, with the reason, where it is missing.
/// </summary>
internal static class Oracles
{
    /// <summary>The whole problem given to IPOPT.</summary>
    public static IController Centralized()
    {
        try
        {
            return ControllerCatalog.Create(new ControllerSettings(ControllerCatalog.Centralized));
        }
        catch (ControllerUnavailableException exception)
        {
            Assert.Skip(exception.Message);
            throw;
        }
    }
}
