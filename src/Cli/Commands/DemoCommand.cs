using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.SelfHost;
using HvacCloud.SelfHost.Azurite;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Storage;
using HvacCloud.Solver.Controllers;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace HvacCloud.Cli.Commands;

/// <summary>
/// <c>hvac demo</c>: a sample office controlled for a day, and then one of its slots planned by the service itself.
/// </summary>
internal static class DemoCommand
{
    /// <summary>The slot that the service plans: in the working day, when there is something to decide.</summary>
    private static readonly Duration IntoTheDay = Duration.FromHours(10);

    public static Command Create()
    {
        var command = new Command("demo", "Control a sample office for a day, then plan one slot through the real service.");
        command.SetAction((_, cancellation) => RunAsync(cancellation));
        return command.WithExamples("hvac demo");
    }

    private static async Task RunAsync(CancellationToken cancellation)
    {
        var office = SampleBuildings.Office();
        var readings = await ControlForADayAsync(office, cancellation);

        Output.Line();
        Output.Line("2. One slot through the service: tables, queue and a durable orchestration, on Azurite");
        Output.Line();
        try
        {
            Row[] atSlot = [.. readings.Where(row => row.Time == readings[0].Time + IntoTheDay)];
            await using var storage = await StorageConnection.OpenAsync(
                connection: null, dataFolder: null, Output.Note, cancellation);
            var plan = await LongWork.WaitAsync("Planning", () => PlanInServiceAsync(storage, office, atSlot, cancellation));
            Output.Warn(plan.Warnings);
            PlanView.Print(plan, office.Config);
            if (plan.Status == PlanStatus.Failed)
                throw new InvalidOperationException("the service made no plan.");
        }
        catch (NodeMissingException)
        {
            Output.Line("Left out: this part runs on the storage emulator Azurite, which needs Node.js 20 or later and npm.");
        }

        Output.Line();
        Output.Line("Next: 'hvac init my-building' starts a building of your own, and 'hvac serve' runs the service.");
    }

    /// <returns>What the building's sensors read through the day.</returns>
    private static async Task<List<Row>> ControlForADayAsync(BuildingFolder office, CancellationToken cancellation)
    {
        Output.Line($"1. A hot day in a simulated office of {office.Config.Model.Zones.Count} zones");
        Output.Line();
        List<Row> readings = [];
        var planned = await SimulateAsync(office, new LoopOptions { Sensors = Record }, cancellation);
        var ruled = await SimulateAsync(office, new LoopOptions { Controller = ControllerCatalog.Rules }, cancellation);

        ScoreView.Print(planned, office.Config);
        Output.Line($"Under today's usual rules, the same day costs {ScoreView.Money(ruled.Cost, office.Config)}, "
            + $"with {ScoreView.Discomfort(ruled, office.Config)} of discomfort. "
            + $"Planning saves {100 * (1 - planned.Cost / ruled.Cost):0.0} %.");
        return readings;

        Row Record(Row reading)
        {
            readings.Add(reading);
            return reading;
        }
    }

    private static async Task<RunSummary> SimulateAsync(
        BuildingFolder office, LoopOptions options, CancellationToken cancellation)
    {
        using var runner = new LocalSolveRunner();
        var loop = new ClosedLoop(BuildingData.Index(office.Config, office.Tables), runner, options);
        var epochs = loop.CountEpochs();
        return await LongWork.CountAsync("Simulating", epochs, advance => loop.RunAsync(epochs, _ => advance(), cancellation));
    }

    private static async Task<Plan> PlanInServiceAsync(
        StorageConnection storage, BuildingFolder office, Row[] readings, CancellationToken cancellation)
    {
        await using var app = new ServiceHost(storage, "http://127.0.0.1:0", ServiceHost.NewAdminKey())
        {
            Settings = { [PlanningSettings.TimerSetting] = "off", ["Logging:LogLevel:HvacCloud"] = "Warning" },
        }.Build();
        await app.StartAsync(cancellation);
        try
        {
            var building = await app.Services.GetRequiredService<BuildingStore>().PutAsync(office.Config, cancellation);
            var rows = app.Services.GetRequiredService<RowStore>();
            foreach (var table in TableSchema.All)
                await rows.MergeAsync(
                    building, table, table == MeasurementTable.Schema ? readings : office.Tables[table], cancellation);

            var slot = readings[0].Time;
            await app.Services.GetRequiredService<IPlanRequests>()
                .RequestAsync(building.Ref.Id, slot, preview: false, cancellation);
            return await WaitForPlanAsync(app.Services.GetRequiredService<PlanStore>(), building.Ref, slot, cancellation);
        }
        finally
        {
            await app.StopAsync(CancellationToken.None);
        }
    }

    private static async Task<Plan> WaitForPlanAsync(
        PlanStore plans, BuildingRef building, Instant slot, CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(200, cancellation);
            if (await plans.FindAsync(building, slot, cancellation) is { } plan)
                return plan;
        }
    }
}
