using System.Diagnostics;

namespace HvacCloud.Service.Telemetry;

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
