using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Scheduling;
using NodaTime;

namespace HvacCloud.Service.Tests.Planning;

public class TimingTests
{
    private static readonly DateTimeOffset Noon = new(2026, 7, 1, 12, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData(-0.002, 12, 0)]
    [InlineData(0, 12, 0)]
    [InlineData(1500, 12, 0)]
    [InlineData(-60, 11, 30)]
    public void SlotOf_TickEarlyOrLate_IsTheSlotThatItWasMeantFor(double secondsAfterNoon, int hour, int minute) => Assert.Equal(
        Instant.FromUtc(2026, 7, 1, hour, minute),
        SlotTimer.SlotOf(Noon.AddSeconds(secondsAfterNoon).ToOffset(new TimeSpan(5, 45, 0))));

    [Theory]
    [InlineData(60)]
    [InlineData(600)]
    [InlineData(86_400)]
    public void Deadline_AMinuteOrMore_LeavesEveryStepInsideItAndInsideTheSlot(double seconds)
    {
        var deadline = new Deadline(Noon, seconds);
        var halfway = deadline.NextCheck(Noon);

        DateTimeOffset[] times = [Noon, halfway, deadline.Cutoff, deadline.GiveUp, deadline.NextCheck(halfway)];
        Assert.Equal(times.Distinct().Order(), times);
        Assert.True(times[^1] <= Noon.AddSeconds(seconds) && times[^1] < Noon + SlotTimer.Period);
    }
}
