using HvacCloud.Solver.Controllers;
using HvacCloud.Testing;

namespace HvacCloud.Benchmarks;

/// <summary><c>joint</c> against IPOPT in closed loop, on random buildings with every part of the model.</summary>
internal static class Optimality
{
    /// <param name="zones">0 for two or three on each AHU.</param>
    public static void Run(int firstSeed, int count, int zones, int epochs, int horizon)
    {
        Console.WriteLine("seed AHUs zones | cost over IPOPT's | K·h, and IPOPT's | solved | ms a plan, and IPOPT's | faster by");
        foreach (var seed in Enumerable.Range(firstSeed, count))
        {
            var ahus = 1 + seed % 3;
            var day = RandomBuildings.MakeDetailed(seed, zones > 0 ? zones : ahus * (2 + seed % 2), ahus, horizon);
            DayResult Loop(string name, int length) => day.Run(ControllerCatalog.Create(new(name)), length);

            // The first run compiles the kernels.
            _ = Loop(ControllerCatalog.Joint, epochs);
            var (joint, ipopt) = (Loop(ControllerCatalog.Joint, epochs), Loop(ControllerCatalog.Centralized, epochs));
            Console.WriteLine(
                $"{seed} {ahus} {day.Building.Zones.Count} | {joint.Score.Cost / ipopt.Score.Cost - 1:0.00 %} | "
                + $"{joint.Score.DiscomfortKh:0.000} {ipopt.Score.DiscomfortKh:0.000} | "
                + $"{joint.Outcomes.Count(outcome => outcome == SolverOutcome.Solved)}/{epochs} | "
                + $"{joint.SolveTime.TotalMilliseconds / epochs:0.0} {ipopt.SolveTime.TotalMilliseconds / epochs:0} | "
                + $"{ipopt.SolveTime / joint.SolveTime:0}");
        }
    }
}
