using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Samples.Testbed;
using HvacCloud.Control.Sensors;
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

/// <summary><c>hvac demo</c>: the testbed learned and controlled for two days, then a slot planned by the service.</summary>
internal static class DemoCommand
{
    private const int Days = 2;

    /// <summary>Two days would pay a whole month's demand charges, so the tariff has none.</summary>
    private static readonly TestbedOptions Options = new() { EnergyOnly = true, HistoryDays = 14 };

    public static Command Create()
    {
        var command = new Command("demo", "Learn and control a simulated office, then plan one slot through the real service.");
        command.SetAction((_, cancellation) => RunAsync(cancellation));
        return command.WithExamples("hvac demo");
    }

    private static async Task RunAsync(CancellationToken cancellation)
    {
        Output.Line($"1. {Days} July days in a simulated office, learned from {Options.HistoryDays} days of its trends, "
            + "at time-of-use prices");
        Output.Line();
        TestbedCommand.Print(await TestbedCommand.CompareAsync(Options, ControllerCatalog.Joint, Days, cancellation), Options);

        Output.Line();
        Output.Line("2. One slot through the service: tables, queue and a durable orchestration, on Azurite");
        Output.Line();
        try
        {
            await using var storage = await StorageConnection.OpenAsync(
                connection: null, dataFolder: null, Output.Note, cancellation);
            var (office, slot) = TestbedSample.OnAWorkingMorning(Options, cancellation);
            var lastDay = office with { Tables = TestbedSample.Since(office.Tables, slot - Observer.History) };
            var plan = await LongWork.WaitAsync("Planning", () => PlanInServiceAsync(storage, lastDay, slot, cancellation));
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
        Output.Line("Next: 'hvac testbed' runs a whole month with demand charges, 'hvac init my-building' starts a building of");
        Output.Line("your own, and 'hvac serve' runs the service.");
    }

    private static async Task<Plan> PlanInServiceAsync(
        StorageConnection storage, BuildingFolder office, Instant slot, CancellationToken cancellation)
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
                await rows.MergeAsync(building, table, office.Tables[table], cancellation);
            await app.Services.GetRequiredService<ModelStore>()
                .ChangeAsync(building.Ref, _ => office.Tables.Learned, cancellation);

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
