using System.CommandLine;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Fleet;

/// <summary>
/// Measures a fleet of 20-zone buildings under a real <c>hvac serve</c>, on Azurite. With no part named, it runs them all.
/// </summary>
internal static class Program
{
    private static Task<int> Main(string[] args)
    {
        var parts = new Argument<string[]>("PART")
        {
            Description = "whole: each solve in one activity. zones: an activity for each zone. "
                + "counts: executions and requests a plan. bulk: polls during a 63 MB post, and the size of its rows.",
            DefaultValueFactory = _ => ["whole", "zones", "counts", "bulk"],
        }.AcceptOnlyFromAmong("whole", "zones", "counts", "bulk");
        var buildings = new Option<int[]>("--buildings")
        {
            Description = "The fleet's sizes. Default: 50 500 for whole, 20 for zones, and 20 for counts.",
            AllowMultipleArgumentsPerToken = true,
        };
        var controller = new Option<string>("--controller") { DefaultValueFactory = _ => ControllerCatalog.Tldm };

        var root = new RootCommand("Times the service on a fleet, from the tick to the last stored plan.")
        {
            parts, buildings, controller,
        };
        root.SetAction(async (parsed, cancellation) =>
        {
            FleetSamples? samples = null;
            foreach (var part in parsed.GetRequiredValue(parts))
            {
                if (part == "bulk")
                {
                    await StorageLoad.MeasureAsync(cancellation);
                    continue;
                }

                samples ??= await FleetSamples.MakeAsync(parsed.GetRequiredValue(controller), cancellation);
                foreach (var size in parsed.GetValue(buildings) is [_, ..] sizes ? sizes : part == "whole" ? [50, 500] : [20])
                    await RunAsync(part, samples, size, cancellation);
            }
        });
        return root.Parse(args).InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });
    }

    /// <summary>
    /// Every part first plans one slot from cold, in whole solves. The slot after it is warm-started, as nearly all are.
    /// </summary>
    private static async Task RunAsync(string part, FleetSamples samples, int size, CancellationToken cancellation)
    {
        await using var fleet = await RunningFleet.StartAsync(samples, size, counting: part == "counts", cancellation);
        var cold = await fleet.TickAsync(zonesPerActivity: 0, cancellation);
        if (part == "whole")
            Console.WriteLine(cold.DescribeTime($"{size} buildings, whole solves, cold"));

        int[] modes = part switch { "whole" => [0], "zones" => [1], _ => [0, 1] };
        foreach (var zonesPerActivity in modes)
        {
            var warm = await fleet.TickAsync(zonesPerActivity, cancellation);
            var title = $"{size} buildings, {(zonesPerActivity == 0 ? "whole solves" : "an activity for each zone")}, warm";
            Console.WriteLine(part == "counts" ? warm.DescribeCounts(title) : warm.DescribeTime(title));
        }
    }
}
