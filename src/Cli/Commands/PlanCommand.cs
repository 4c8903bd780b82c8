using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac plan</c>: one slot's plan, from a folder.</summary>
internal sealed class PlanCommand
{
    private readonly Argument<string> folder = CommonOptions.Folder();
    private readonly Option<string?> controller = CommonOptions.Controller();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly ExecutorOptions executor = new();
    private readonly Option<string?> at = new("--at")
    {
        Description = "Plan this time's slot, not the newest measurement's. Without an offset, it is the building's time.",
        HelpName = "TIME",
    };

    private readonly Option<bool> log = new("--log") { Description = "Print the iterations of joint on standard error." };

    public static Command Create()
    {
        var plan = new PlanCommand();
        var command = new Command("plan", "Plan one slot, and print its setpoints, its cost and what it cannot hold.")
        {
            plan.folder, plan.controller, plan.at, plan.log, plan.json,
        };
        plan.executor.AddTo(command);
        command.SetAction(plan.RunAsync);
        return command.WithExamples(
            "hvac plan my-building",
            "hvac plan my-building --controller joint --at 2026-07-15T09:00 --json",
            "hvac plan my-building --executor durable");
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var path = parsed.GetRequiredValue(folder);
        var data = Folders.ReadIndexed(path).Under(parsed.GetValue(controller));
        var request = new SlotRequest(data, ChooseSlot(data, path, parsed.GetValue(at)));

        var result = await executor.RunAsync(
            parsed,
            data.Config,
            runner =>
                LongWork.WaitAsync("Planning", () => SlotPlanner.PlanAsync(request, runner, SystemClock.Instance, cancellation)),
            cancellation);

        var plan = result.Plan;
        if (parsed.GetValue(log))
            PrintLog(result.Log);

        var failed = plan.Status == PlanStatus.Failed;
        Output.Warn(plan.Warnings.Skip(failed ? 1 : 0));
        if (parsed.GetValue(json))
            Output.Json(plan);
        else
            PlanView.Print(plan, data.Config);

        if (failed)
            Output.Error($"{plan.Warnings[0].Message} [{plan.Warnings[0].Code}]");
        return failed ? HvacProgram.Failed : HvacProgram.Done;
    }

    private static void PrintLog(IReadOnlyList<Iteration> iterations)
    {
        Output.Note("iteration        cost   primal     dual      gap  barrier  step");
        foreach (var (i, (cost, primal, dual, gap, barrier, step)) in iterations.Index())
            Output.Note($"{i,9} {cost,11:G6} {primal,8:0.0e0} {dual,8:0.0e0} {gap,8:0.0e0} {barrier,8:0.0e0} {step,5:0.00}");
    }

    private Instant ChooseSlot(BuildingData data, string path, string? time) => time is null
        ? data.SlotOfNewestMeasurement() ?? throw new InputException(
            BuildingFolder.PathOf(path, MeasurementTable.Schema.FileName), "there is no measurement to plan from.")
        : Slots.Of(Times.Parse(time, data.Config.TimeZone, at.Name), data.Config.Step);
}
