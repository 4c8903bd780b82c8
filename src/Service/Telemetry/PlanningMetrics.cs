using System.Diagnostics;
using System.Diagnostics.Metrics;
using HvacCloud.Formats.Plans;

namespace HvacCloud.Service.Telemetry;

/// <summary>
/// What the fleet's planning measures. Nothing is tagged by building, so the number of series does not grow with it.
/// </summary>
internal sealed class PlanningMetrics
{
    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 60, 120, 300, 600, 1200],
    };

    private readonly Counter<long> ticks;
    private readonly Counter<long> activities;
    private readonly Counter<long> unreadableRequests;
    private readonly Counter<long> plans;
    private readonly Counter<long> refits;
    private readonly Histogram<int> rounds;
    private readonly Histogram<double> solveTime;
    private readonly Histogram<double> lateness;

    public PlanningMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(PlanningTraces.Source);
        ticks = meter.CreateCounter<long>("hvac.ticks", "{tick}", "Times that the timer queued the fleet.");
        activities = meter.CreateCounter<long>("hvac.activities", "{activity}", "Durable activities that ran.");
        unreadableRequests = meter.CreateCounter<long>("hvac.requests.unreadable", "{message}", "Queue messages set aside.");
        plans = meter.CreateCounter<long>("hvac.plans", "{plan}", "Plans stored.");
        refits = meter.CreateCounter<long>("hvac.refits", "{refit}", "Refits that ended.");
        rounds = meter.CreateHistogram<int>("hvac.plan.rounds", "{round}", "Rounds over the zones that a plan took.");
        solveTime = meter.CreateHistogram("hvac.plan.solve_time", "s", "The controller's time for a plan.", null, Seconds);
        lateness = meter.CreateHistogram(
            "hvac.plan.lateness", "s", "From the tick or request to the stored plan.", null, Seconds);
    }

    public void CountTick() => ticks.Add(1);

    public void CountActivity(string name) => activities.Add(1, new TagList { { "activity", name } });

    public void CountUnreadableRequest() => unreadableRequests.Add(1);

    public void CountRefit(string outcome) => refits.Add(1, new TagList { { "outcome", outcome } });

    public void RecordPlan(Plan plan, TimeSpan sinceRequest)
    {
        var tags = new TagList { { "controller", plan.Controller }, { "status", plan.Status.ToString().ToLowerInvariant() } };
        plans.Add(1, tags);
        rounds.Record(plan.Rounds, tags);
        solveTime.Record(plan.SolveSeconds, tags);
        lateness.Record(sinceRequest.TotalSeconds, tags);
    }
}

/// <summary>
/// A plan is one trace: a span for its request and, under it, one for each activity, in whichever process that ran.
/// </summary>
internal static class PlanningTraces
{
    /// <summary>The name of both the activity source and the meter.</summary>
    public const string Source = "HvacCloud";

    private static readonly ActivitySource Spans = new(Source);

    /// <returns>Null where nobody listens.</returns>
    public static Activity? Start(string name, string? traceParent = null) =>
        Spans.StartActivity(name, ActivityKind.Internal, traceParent);
}
