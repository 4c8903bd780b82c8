using System.Collections.Concurrent;
using Grpc.Core;
using Microsoft.DurableTask.Protobuf;

namespace HvacCloud.Functions.Tests;

/// <summary>
/// What the worker's durable client talks to. It notes what is asked of it, and takes every started instance for running.
/// A purge needs three calls to finish.
/// </summary>
internal sealed class Sidecar : TaskHubSidecarService.TaskHubSidecarServiceBase
{
    public ConcurrentQueue<CreateInstanceRequest> Started { get; } = new();

    public ConcurrentQueue<PurgeInstancesRequest> Purges { get; } = new();

    /// <summary>Whether a started instance still reads as absent, as it does to the loser of a race.</summary>
    public bool LookupsLag { get; set; }

    public override Task<CreateInstanceResponse> StartInstance(CreateInstanceRequest request, ServerCallContext context)
    {
        if (Started.Any(started => started.InstanceId == request.InstanceId))
            throw new RpcException(new(StatusCode.AlreadyExists, $"An Orchestration with the ID {request.InstanceId} exists."));

        Started.Enqueue(request);
        return Task.FromResult(new CreateInstanceResponse { InstanceId = request.InstanceId });
    }

    public override Task<GetInstanceResponse> GetInstance(GetInstanceRequest request, ServerCallContext context) =>
        Task.FromResult(new GetInstanceResponse
        {
            Exists = !LookupsLag && Started.Any(started => started.InstanceId == request.InstanceId),
            OrchestrationState = new()
            {
                InstanceId = request.InstanceId,
                Name = "any",
                OrchestrationStatus = OrchestrationStatus.Running,
                CreatedTimestamp = new(),
                LastUpdatedTimestamp = new(),
            },
        });

    public override Task<PurgeInstancesResponse> PurgeInstances(PurgeInstancesRequest request, ServerCallContext context)
    {
        Purges.Enqueue(request);
        return Task.FromResult(new PurgeInstancesResponse { DeletedInstanceCount = 1, IsComplete = Purges.Count == 3 });
    }
}
