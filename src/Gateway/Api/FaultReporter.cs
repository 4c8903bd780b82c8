namespace HvacCloud.Gateway.Api;

/// <summary>Tells the service what is wrong, for the building's status: on each change, and again while it holds.</summary>
internal sealed class FaultReporter(GatewaySettings settings, ServiceApi service, string gateway, Faults faults)
{
    /// <summary>A dead trunk must not make a report too long to send. The log has every fault.</summary>
    private const int MostFaults = 16;
    private const int LongestMessage = 300;

    /// <summary>The service forgets a report after three of these.</summary>
    private static readonly TimeSpan Repeat = TimeSpan.FromMinutes(5);

    private (List<Fault> Faults, long At)? sent;

    public async Task RunAsync(CancellationToken cancel)
    {
        using var ticks = new PeriodicTimer(settings.Cycle / 2, settings.Clock);
        while (await ticks.WaitForNextTickAsync(cancel))
            await ReportAsync(cancel);
    }

    public async Task ReportAsync(CancellationToken cancel)
    {
        var report = Summarise(faults.Standing.Where(fault => fault.Code != Faults.ServiceAway));
        if (sent is var (last, at) && last.SequenceEqual(report) && settings.Clock.GetElapsedTime(at) < Repeat)
            return;

        try
        {
            await service.PutFaultsAsync(gateway, report, cancel);
            sent = (report, settings.Clock.GetTimestamp());
        }
        catch (ServiceException exception)
        {
            // The other loops log that the service is away. One that is too old for this route is seldom asked again.
            sent = exception.IsLasting ? (report, settings.Clock.GetTimestamp()) : null;
        }
    }

    /// <summary>The oldest fault of each code comes first, so that a flood of one kind hides no other.</summary>
    private static List<Fault> Summarise(IEnumerable<Fault> standing) =>
    [
        .. standing.GroupBy(fault => fault.Code)
            .SelectMany(alike => alike.Index())
            .OrderBy(ranked => ranked.Index)
            .Take(MostFaults)
            .Select(ranked => ranked.Item)
            .Select(fault => fault with { Message = string.Concat(fault.Message.Take(LongestMessage)) }),
    ];
}
