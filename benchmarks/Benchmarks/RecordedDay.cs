using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Benchmarks;

/// <summary>Warm-started requests from all through a day in closed loop, kept so that they can be solved again.</summary>
internal sealed class RecordedDay : ISolveRunner
{
    /// <summary>How many of the day's requests are kept: one every three hours.</summary>
    public const int Plans = 8;

    private const int Epochs = 48;

    private readonly List<SolveRequest> requests = [];
    private int epoch;

    /// <param name="fanKwPerKgS2">Scale it by 1/zones to compare sizes.</param>
    public RecordedDay(string controller, int zones, double fanKwPerKgS2)
    {
        var (config, tables) = SampleBuildings.Benchmark(zones, seed: 1, new() { FanKwPerKgS2 = fanKwPerKgS2 });
        var loop = new ClosedLoop(BuildingData.Index(config, tables), this, new() { Controller = controller });
        loop.RunAsync(Epochs, onEpoch: null, CancellationToken.None).GetAwaiter().GetResult();
    }

    /// <summary>Poses, solves and checks every kept request.</summary>
    public double Replay(ZoneThreads threads) => requests.Sum(request =>
    {
        var problem = new Problem(request.Building, request.Start, request.Steps, request.Context);
        return new CheckedPlan(problem, Solve(request, problem, threads).Steps).Cost();
    });

    public Task<Proposal> SolveAsync(SolveRequest request, Duration deadline, CancellationToken cancellation)
    {
        if (++epoch % (Epochs / Plans) == 0)
            requests.Add(request);
        return Task.FromResult(Solve(request, request.ToProblem(), ZoneThreads.One));
    }

    private static Proposal Solve(SolveRequest request, Problem problem, ZoneThreads threads) =>
        ControllerCatalog.Create(request.Controller).Propose(problem, request.WarmStart, threads, CancellationToken.None);
}
