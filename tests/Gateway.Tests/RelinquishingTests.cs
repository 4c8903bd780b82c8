using HvacCloud.Gateway.Api;
using HvacCloud.Gateway.Tests.Fixtures;
using Microsoft.AspNetCore.Http;

namespace HvacCloud.Gateway.Tests;

/// <summary>SIGTERM and kill -9 need a process, and are among the command's tests.</summary>
public sealed class RelinquishingTests : Site
{
    [Fact]
    public async Task RunAsync_Release_EmptiesOurPriorityAndNoOther()
    {
        var box = AddBox();
        box.Command("CLG-SP", priority: 15, 77);
        await StartLiveAsync(box);

        Service.Release();

        await Soon.TrueAsync(() => box.State.Slots.Values.All(slots => slots[11] is null));
        Assert.Equal(77, box.State.At("CLG-SP", priority: 15));
    }

    [Theory]
    [InlineData("away")]
    [InlineData("revoked")]
    [InlineData("nonsense")]
    public async Task RunAsync_ServiceFails_HoldsUntilTheLeaseEndsAndNoLonger(string failure)
    {
        var box = AddBox();
        await StartLiveAsync(box);

        Service.Interruption = failure switch
        {
            "away" => ScriptedService.Away,
            "revoked" => Results.Problem(statusCode: 401),
            _ => Results.Json(new { zones = 3 }),
        };
        await Soon.TrueAsync(() => Has(Faults.ServiceAway, "setpoints"));
        Clock.Leap(TimeSpan.FromMinutes(35));
        box.Restart();
        await FollowsAsync(box);

        Clock.Leap(TimeSpan.FromMinutes(5));
        await Soon.TrueAsync(() => box.State.IsFree);

        Service.Interruption = null;
        Service.GoLive();
        await FollowsAsync(box);
    }

    [Fact]
    public async Task RunAsync_LeaseEndsBetweenTwoPolls_RelinquishesThen()
    {
        var box = AddBox();
        await StartLiveAsync(box);
        await StopAsync();

        // The next poll is a minute away, and only one answer is given.
        var (writes, asked) = (box.State.Writes.Count, Service.SetpointRequests);
        Service.GoLive(lease: TimeSpan.FromSeconds(4));
        Start(Settings with { Poll = TimeSpan.FromMinutes(1) });
        await Soon.TrueAsync(() => box.State is { IsFree: true } state && state.Writes.Count > writes);

        Assert.Equal(asked + 1, Service.SetpointRequests);
    }

    [Theory]
    [InlineData(24 * 60, 0)]
    [InlineData(40, -24 * 60)]
    public async Task RunAsync_LeaseOfADayOrAClockSetBack_DoesNotLengthenTheLease(int leaseMinutes, int clockErrorMinutes)
    {
        var box = AddBox();
        Service.GoLive(lease: TimeSpan.FromMinutes(leaseMinutes));
        Start();
        await FollowsAsync(box);

        Service.Interruption = ScriptedService.Away;
        await Soon.TrueAsync(() => Has(Faults.ServiceAway, "setpoints"));
        Clock.WallError = TimeSpan.FromMinutes(clockErrorMinutes);
        Clock.Leap(TimeSpan.FromMinutes(45));

        await Soon.TrueAsync(() => box.State.IsFree);
    }

    [Fact]
    public async Task RunAsync_LeaseHasEndedByTheServicesClock_HandsBackAndNamesTheClock()
    {
        var box = AddBox();
        await StartLiveAsync(box);

        Service.ClockError = TimeSpan.FromHours(1);

        await Soon.TrueAsync(() => box.State.IsFree && Has(Faults.ClockWrong, "60 minutes behind"));
    }

    [Fact]
    public async Task RunAsync_StoppedWithADeviceDead_NamesItAndTheNextStartRelinquishesThoughTheMapHasChanged()
    {
        var (dead, alive) = (AddBox("a"), AddBox("b"));
        await StartLiveAsync(dead);
        await FollowsAsync(alive);
        dead.Change(new { silent = true });

        Assert.Equal(3, (await StopAsync()).Count(point => point.StartsWith($"{dead}/", StringComparison.Ordinal)));
        Assert.True(alive.State.IsFree);
        Assert.Contains(Faults.RelinquishFailed, $"{Service.Faults}", StringComparison.Ordinal);

        Map.RemoveAll(point => point.Equipment == "a");
        Service.Interruption = ScriptedService.Away;
        Start(Settings with { Priority = 14 });
        await Soon.TrueAsync(() => Has(Faults.RelinquishFailed));
        dead.Change(new { silent = false });

        await Soon.TrueAsync(() => dead.State.IsFree && Directory.GetFiles(Folder["held"]).Length == 0);
    }

    [Fact]
    public async Task RunAsync_ValueLeftByARunWhoseDataIsGone_IsRelinquishedEvenIfTheKeyIsRefused()
    {
        var box = AddBox();
        box.Command("CLG-SP", priority: 12, 70);
        Service.Interruption = Results.Problem("The key is wrong.", statusCode: 401);
        Bacnet = Bacnet with { Timeout = TimeSpan.FromSeconds(3) };

        Start();

        var refusal = await Assert.ThrowsAsync<ServiceException>(() => Running);
        Assert.Contains("The key is wrong", refusal.Message, StringComparison.Ordinal);
        Assert.True(box.State.IsFree);
    }
}
