using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Solving;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Cli.SelfHost;

/// <summary>The self-host's orchestration and activity triggers: the same list as src/Functions declares.</summary>
internal static class Registrations
{
    public static DurableEngine WithSolving(this DurableEngine engine, IServiceProvider services)
    {
        var rounds = services.GetRequiredService<RoundActivities>();
        return engine
            .Orchestration<StageInput, SolveState>(Protocol.RunStage, StageOrchestration.RunAsync)
            .Orchestration<FanOutInput, ZonesOutput[]?>(Protocol.FanOut, StageOrchestration.FanOutAsync)
            .Activity<BeginInput, SolveState?>(Protocol.BeginStage, rounds.BeginStageAsync)
            .Activity<ZonesInput, ZonesOutput?>(Protocol.SolveZones, rounds.SolveZonesAsync)
            .Activity<GatherInput, SolveState?>(Protocol.GatherRound, rounds.GatherRoundAsync);
    }

    public static DurableEngine WithPlanning(this DurableEngine engine, IServiceProvider services)
    {
        var plan = services.GetRequiredService<PlanActivities>();
        return engine.WithSolving(services)
            .Orchestration<PlanOrder, Done>(Protocol.PlanSlot, services.GetRequiredService<PlanOrchestration>().RunAsync)
            .Activity<FreezeInput, FreezeOutput?>(Protocol.FreezeInputs, plan.FreezeInputsAsync)
            .Activity<StoreInput, Done?>(Protocol.StorePlan, plan.StorePlanAsync)
            .Activity<PlanFailure, Done?>(Protocol.StoreFailure, plan.StoreFailureAsync);
    }
}
