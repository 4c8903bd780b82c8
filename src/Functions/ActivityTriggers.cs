using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Solving;
using Microsoft.Azure.Functions.Worker;

namespace HvacCloud.Functions;

internal sealed class ActivityTriggers(PlanActivities plan, RoundActivities rounds)
{
    [Function(Protocol.FreezeInputs)]
    public Task<FreezeOutput?> FreezeInputsAsync([ActivityTrigger] FreezeInput input) => plan.FreezeInputsAsync(input);

    [Function(Protocol.BeginStage)]
    public Task<SolveState?> BeginStageAsync([ActivityTrigger] BeginInput input) => rounds.BeginStageAsync(input);

    [Function(Protocol.SolveZones)]
    public Task<ZonesOutput?> SolveZonesAsync([ActivityTrigger] ZonesInput input) => rounds.SolveZonesAsync(input);

    [Function(Protocol.GatherRound)]
    public Task<SolveState?> GatherRoundAsync([ActivityTrigger] GatherInput input) => rounds.GatherRoundAsync(input);

    [Function(Protocol.StorePlan)]
    public Task<Done?> StorePlanAsync([ActivityTrigger] StoreInput input) => plan.StorePlanAsync(input);

    [Function(Protocol.StoreFailure)]
    public Task<Done?> StoreFailureAsync([ActivityTrigger] PlanFailure input) => plan.StoreFailureAsync(input);
}
