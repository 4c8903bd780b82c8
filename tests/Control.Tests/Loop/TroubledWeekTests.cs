using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Control.Tests.ClosedLoops;

public sealed class TroubledWeekTests
{
    [Theory]
    [InlineData(ControllerCatalog.Rules, 3, 25)]
    [InlineData(ControllerCatalog.Joint, 10, 21)]
    public async Task RunAsync_WeekWithAClockChange_PassesNoLimitAndPlansNoSlotTwice(string controller, int month, int day)
    {
        using var run = new TroubledRun(controller, Instant.FromUtc(2026, month, day, 0, 0), days: 7, seed: month);

        var count = await run.RunAsync(7 * 48, TestContext.Current.CancellationToken);

        Assert.Equal(1, count.ClockChanges);
        Assert.InRange(count.Solves, 0.75 * count.Slots, count.Slots);
        Assert.True(count is { Edits: > 10, Restarts: > 5, FaultCodes.Count: > 4 }, count.ToString());
    }
}
