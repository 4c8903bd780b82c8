using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Microsoft.DurableTask.Protobuf;

namespace HvacCloud.Functions.Tests;

/// <summary>
/// Drives an orchestration in the worker as the host's engine does: it sends the whole history each time, so the orchestrator is
/// replayed from its start after every step. Replies come in reverse order, and a timer fires, at once, only when nothing
/// else is left to happen.
/// </summary>
internal sealed class Replayer(TestHost host)
{
    public List<string> Activities { get; } = [];

    /// <summary>Stands in for the worker where it returns a failure for an activity.</summary>
    public Func<string, TaskFailureDetails?> Failure { get; init; } = _ => null;

    /// <returns>The orchestration's output.</returns>
    public async Task<string> RunAsync(string name, string instanceId, string input)
    {
        var instance = new OrchestrationInstance { InstanceId = instanceId, ExecutionId = $"{Guid.NewGuid():N}" };
        List<HistoryEvent> past = [];
        List<HistoryEvent> fresh =
            [new() { ExecutionStarted = new() { Name = name, Input = input, OrchestrationInstance = instance } }];
        while (true)
        {
            Assert.NotEmpty(fresh);
            fresh.Insert(0, new HistoryEvent { OrchestratorStarted = new() });
            var actions = await InvokeAsync(name, instanceId, past, Stamped(fresh));
            if (actions.Select(action => action.CompleteOrchestration).FirstOrDefault(end => end is not null) is { } end)
            {
                Assert.Null(end.FailureDetails);
                return end.OrchestrationStatus == OrchestrationStatus.ContinuedAsNew
                    ? await RunAsync(name, instanceId, end.Result)
                    : end.Result;
            }

            past.AddRange([.. fresh, .. Stamped([.. actions.Select(Record)])]);
            fresh = [];
            foreach (var action in actions.Where(action => action.CreateTimer is null).Reverse())
                fresh.Add(await CarryOutAsync(action));
            if (fresh is [] && actions is [{ CreateTimer: { } timer } only])
                fresh.Add(new() { EventId = -1, TimerFired = new() { TimerId = only.Id, FireAt = timer.FireAt } });
        }
    }

    private static List<HistoryEvent> Stamped(List<HistoryEvent> events)
    {
        events.ForEach(each => each.Timestamp = Timestamp.FromDateTime(DateTime.UtcNow));
        return events;
    }

    private static HistoryEvent Record(OrchestratorAction action) => action switch
    {
        { ScheduleTask: { } task } => new() { EventId = action.Id, TaskScheduled = new() { Name = task.Name } },
        { CreateSubOrchestration: { } sub } =>
            new()
            {
                EventId = action.Id,
                SubOrchestrationInstanceCreated = new() { Name = sub.Name, InstanceId = sub.InstanceId },
            },
        _ => new() { EventId = action.Id, TimerCreated = new() { FireAt = action.CreateTimer.FireAt } },
    };

    private async Task<IList<OrchestratorAction>> InvokeAsync(
        string name, string instanceId, List<HistoryEvent> past, List<HistoryEvent> fresh)
    {
        var request = new OrchestratorRequest { InstanceId = instanceId, PastEvents = { past }, NewEvents = { fresh } };
        var response = await host.InvokeAsync(name, new { @string = request.ToByteString().ToBase64() });
        return OrchestratorResponse.Parser.ParseFrom(Convert.FromBase64String(response)).Actions;
    }

    private async Task<HistoryEvent> CarryOutAsync(OrchestratorAction action)
    {
        if (action.CreateSubOrchestration is { } sub)
        {
            var output = await RunAsync(sub.Name, sub.InstanceId, sub.Input);
            return new()
            {
                EventId = -1,
                SubOrchestrationInstanceCompleted = new() { TaskScheduledId = action.Id, Result = output },
            };
        }

        Activities.Add(action.ScheduleTask.Name);
        if (Failure(action.ScheduleTask.Name) is { } failure)
            return new() { EventId = -1, TaskFailed = new() { TaskScheduledId = action.Id, FailureDetails = failure } };

        // The engine holds an activity's arguments as an array, and the host passes on the only one.
        var result = await host.InvokeAsync(action.ScheduleTask.Name, new { @string = action.ScheduleTask.Input[1..^1] });
        return new() { EventId = -1, TaskCompleted = new() { TaskScheduledId = action.Id, Result = result } };
    }
}
