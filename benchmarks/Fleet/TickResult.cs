using HvacCloud.Formats.Plans;
using NodaTime;

namespace HvacCloud.Fleet;

internal sealed record Usage(
    TimeSpan ServeCpu, TimeSpan AzuriteCpu, int Executions, int QueueRequests, int TableRequests, int BlobRequests)
{
    public static Usage operator -(Usage after, Usage before) => new(
        after.ServeCpu - before.ServeCpu,
        after.AzuriteCpu - before.AzuriteCpu,
        after.Executions - before.Executions,
        after.QueueRequests - before.QueueRequests,
        after.TableRequests - before.TableRequests,
        after.BlobRequests - before.BlobRequests);
}

/// <param name="Plans">Those that were found in storage afterwards.</param>
/// <param name="Took">From the tick to the last of them.</param>
/// <param name="PeakBytes">The most memory that serve has held since it started.</param>
internal sealed record TickResult(int Buildings, Plan[] Plans, Duration Took, Usage Used, long PeakBytes)
{
    private string Outcome =>
        string.Join(", ", Plans.CountBy(plan => plan.Status).Select(status => $"{status.Value} {status.Key}".ToLowerInvariant()))
        + $", {Buildings - Plans.Length} missing; {Plans.Average(plan => plan.Rounds):0.0} rounds a plan";

    public string DescribeTime() =>
        $"{Took.TotalSeconds:0.0} s from the tick ({Took.TotalMilliseconds / Buildings:0} ms a building); {Outcome}; "
        + $"serve {PeakBytes >> 20} MB at its peak and {Used.ServeCpu.TotalSeconds:0.0} CPU s; "
        + $"Azurite {Used.AzuriteCpu.TotalSeconds:0.0} CPU s";

    /// <summary>
    /// Adds what the watched process did not do in that time: the tick's message (one queue request), which is an execution, and
    /// the second look at the request (a blob's).
    /// </summary>
    public string DescribeCounts() =>
        $"a plan takes {Each(Used.Executions) + 1:0} executions, and {Each(Used.QueueRequests) + 1:0} queue, "
        + $"{Each(Used.TableRequests):0} table and {Each(Used.BlobRequests) + 1:0} blob requests; {Outcome}";

    private double Each(int count) => (double)count / Buildings;
}
