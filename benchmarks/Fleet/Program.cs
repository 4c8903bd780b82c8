using System.CommandLine;
using HvacCloud.Service.Learning;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Fleet;

/// <summary>
/// Measures a fleet of 20-zone buildings under a real <c>hvac serve</c>, on Azurite.
/// </summary>
internal static class Program
{
    private static Task<int> Main(string[] args)
    {
        var parts = new Argument<string[]>("PART")
        {
            Description = "whole: default settings, and refits. zones: an activity for each zone. "
                + "counts: executions and requests a plan. bulk: polls during a 63 MB post, and the size of its rows.",
            DefaultValueFactory = _ => ["whole", "counts", "bulk"],
        }.AcceptOnlyFromAmong("whole", "zones", "counts", "bulk");
        var buildings = new Option<int[]>("--buildings")
        {
            Description = "The fleet's sizes. Default: 50 500 for whole, and 4 for the others.",
            AllowMultipleArgumentsPerToken = true,
        };
        var controller = new Option<string>("--controller") { DefaultValueFactory = _ => ControllerCatalog.Joint };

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

                samples ??= new FleetSamples(parsed.GetRequiredValue(controller), cancellation);
                foreach (var size in parsed.GetValue(buildings) is [_, ..] sizes ? sizes : part == "whole" ? [50, 500] : [4])
                    await RunAsync(part, samples, size, cancellation);
            }
        });
        return root.Parse(args).InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });
    }

    /// <summary>Every part first plans one slot from cold. The slots after it are warm-started, as nearly all are.</summary>
    private static async Task RunAsync(string part, FleetSamples samples, int size, CancellationToken cancellation)
    {
        await using var fleet = await RunningFleet.StartAsync(samples, size, counting: part == "counts", cancellation);
        void Print(TickResult tick, string title) => Console.WriteLine(
            $"{size} buildings, {title}: {(part == "counts" ? tick.DescribeCounts() : tick.DescribeTime())}");

        Print(await fleet.TickAsync(cancellation), "cold");
        if (part == "zones")
            await fleet.FanOutAsync(cancellation);
        Print(await fleet.TickAsync(cancellation), part == "zones" ? "an activity for each zone" : "warm");
        if (part == "zones")
            return;

        Console.WriteLine(await fleet.RefitAsync(cancellation));
        if (part == "whole")
        {
            // Refits are queued a quarter of an hour after a tick. This is the worst case: the slot's whole share runs into one.
            await fleet.QueueRefitsAsync((size + RefitQueue.SpreadSlots - 1) / RefitQueue.SpreadSlots, cancellation);
            Print(await fleet.TickAsync(cancellation), "warm, during refits");
        }
    }
}
