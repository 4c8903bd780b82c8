using System.Diagnostics;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.SelfHost.Azurite;
using HvacCloud.Service;
using HvacCloud.Service.Learning;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace HvacCloud.Fleet;

/// <summary>
/// A fleet in an Azurite that saves to disk, and the service that plans it. The timer's own code is fired from this process,
/// so that a run need not wait for the half hour and always plans the same slots.
/// </summary>
internal sealed class RunningFleet(FleetSamples samples, int size, DirectoryInfo data, AzuriteServer azurite) : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(12);

    private readonly ServiceProvider services = Services(azurite.ConnectionString);
    private readonly StorageProxy proxy = new(azurite.ConnectionString);
    private readonly BuildingRef[] buildings = new BuildingRef[size];
    private ServeProcess? serve;
    private Instant slot = samples.FirstSlot;

    /// <param name="counting">Whether to count executions and requests, which slows the service.</param>
    public static async Task<RunningFleet> StartAsync(
        FleetSamples samples, int size, bool counting, CancellationToken cancellation)
    {
        var data = Directory.CreateTempSubdirectory("hvac-fleet-");
        var fleet = new RunningFleet(
            samples, size, data, await AzuriteServer.StartAsync(data.FullName, Console.Error.WriteLine, cancellation));
        try
        {
            await fleet.FillAndServeAsync(counting, cancellation);
            return fleet;
        }
        catch
        {
            await fleet.DisposeAsync();
            throw;
        }
    }

    /// <summary>Plans the next slot for the whole fleet.</summary>
    public async Task<TickResult> TickAsync(CancellationToken cancellation)
    {
        var (before, planned, tick) = (Usage(), serve!.Plans, SystemClock.Instance.GetCurrentInstant());
        await services.GetRequiredService<SlotTimer>().TickAsync(slot.ToDateTimeOffset(), cancellation);
        await UntilAsync(() => serve.Plans >= planned + size, cancellation);

        // The last orchestrations end a moment after their plans are stored.
        await Task.Delay(1000, cancellation);
        var used = Usage() - before;
        foreach (var complaint in serve.Complaints.Distinct().Take(5))
            Console.Error.WriteLine($"serve: {complaint}");
        serve.Complaints.Clear();

        var plans = await ReadPlansAsync(cancellation);
        slot += ServiceSlots.Step;
        return new TickResult(size, plans, plans.Max(plan => plan.CreatedAt) - tick, used, serve.Process.PeakWorkingSet64);
    }

    /// <summary>Refits each building that has the trends for it.</summary>
    /// <returns>What one refit took.</returns>
    public async Task<string> RefitAsync(CancellationToken cancellation)
    {
        var (before, count) = (Usage(), Math.Min(size, FleetSamples.WithHistory));
        await QueueRefitsAsync(count, cancellation);
        await UntilAsync(() => serve!.RefitSeconds.Count >= count, cancellation);
        var used = Usage() - before;
        var requests = $"; {used.TableRequests / count} table and {used.BlobRequests / count} blob requests";
        return $"a refit: {serve!.RefitSeconds.Average():0.0} s; serve {used.ServeCpu.TotalSeconds / count:0.0} CPU s; "
            + $"Azurite {used.AzuriteCpu.TotalSeconds / count:0.0} CPU s"
            + (used.TableRequests > 0 ? requests : "");
    }

    public async Task QueueRefitsAsync(int count, CancellationToken cancellation)
    {
        for (var refit = 0; refit < count; refit++)
        {
            var building = buildings[refit % Math.Min(size, FleetSamples.WithHistory)];
            await services.GetRequiredService<RefitQueue>().SendAsync(new(building), cancellation);
        }
    }

    /// <summary>Gives each zone an activity of its own from the next slot on.</summary>
    public Task FanOutAsync(CancellationToken cancellation) => Parallel.ForAsync(0, size, cancellation, async (index, token) =>
    {
        var config = samples[index].Config;
        await services.GetRequiredService<BuildingStore>()
            .PutAsync(config with { Control = config.Control with { ZonesPerActivity = 1 } }, token);
    });

    public async ValueTask DisposeAsync()
    {
        serve?.Dispose();
        proxy.Dispose();
        await services.DisposeAsync();
        await azurite.DisposeAsync();
        data.Delete(recursive: true);
    }

    private static ServiceProvider Services(string connection)
    {
        var settings = new ConfigurationBuilder().Build();
        return new ServiceCollection()
            .AddHvacStorage(StorageAccount.FromConnectionString(connection), settings)
            .AddHvacPlanning(settings)
            .BuildServiceProvider();
    }

    private static async Task UntilAsync(Func<bool> isDone, CancellationToken cancellation)
    {
        for (var waiting = Stopwatch.StartNew(); !isDone() && waiting.Elapsed < Patience;)
            await Task.Delay(250, cancellation);
    }

    private async Task FillAndServeAsync(bool counting, CancellationToken cancellation)
    {
        Console.Error.WriteLine($"Storing {size} buildings");
        await Parallel.ForAsync(0, size, cancellation, async (index, token) =>
        {
            var (config, tables) = samples[index];
            var stored = await services.GetRequiredService<BuildingStore>().PutAsync(config, token);
            foreach (var table in TableSchema.All)
                await services.GetRequiredService<RowStore>().MergeAsync(stored, table, tables[table], token);
            await services.GetRequiredService<ModelStore>().ChangeAsync(stored.Ref, _ => tables.Learned, token);
            buildings[index] = stored.Ref;
        });
        serve = await ServeProcess.StartAsync(
            ["--storage", counting ? proxy.Connection : azurite.ConnectionString], counting, cancellation);
    }

    private async Task<Plan[]> ReadPlansAsync(CancellationToken cancellation)
    {
        var plans = new Plan?[size];
        await Parallel.ForAsync(0, size, cancellation, async (index, token) =>
            plans[index] = await services.GetRequiredService<PlanStore>().FindAsync(buildings[index], slot, token));
        return [.. plans.OfType<Plan>()];
    }

    private Usage Usage()
    {
        serve!.Process.Refresh();
        using var node = Process.GetProcessById(azurite.ProcessId);
        return new Usage(
            serve.Process.TotalProcessorTime,
            node.TotalProcessorTime,
            serve.Executions,
            proxy.Requests.GetValueOrDefault("Queue"),
            proxy.Requests.GetValueOrDefault("Table"),
            proxy.Requests.GetValueOrDefault("Blob"));
    }
}
