using System.Net;
using HvacCloud.Gateway.Bacnet;
using HvacCloud.Gateway.Bacnet.Wire;
using HvacCloud.Gateway.Commissioning;
using HvacCloud.Gateway.Tests.Fixtures;

namespace HvacCloud.Gateway.Tests.Bacnet;

public sealed class DeviceTests : Site
{
    [Theory]
    [InlineData("answers", 1476, true, 2)]
    [InlineData("answers", 206, true, 9)]
    [InlineData("answers", 50, false, 60)]
    [InlineData("strict", 480, true, 14)]
    [InlineData("rejects", 480, true, 1)]
    [InlineData("errs", 480, true, 1)]
    [InlineData("ignores", 480, true, 2)]
    public async Task ReadAsync_AnyKindOfDevice_GivesEveryValueWithinItsApdu(
        string multiple, int maxApdu, bool answersWhoIs, int mostRequests)
    {
        var device = Simulator.Add(Sensors(59) with { Multiple = multiple, MaxApdu = maxApdu, AnswersWhoIs = answersWhoIs });
        for (var number = 0; number < 60; number++)
            Add($"{device}/analog-input:{number}", "a", Temp, Celsius);
        using var client = new BacnetClient(Bacnet with { Timeout = TimeSpan.FromSeconds(2) }, [device.Address], searches: false);
        using var link = new DeviceLink(client, new(device.Address));

        var readings = await new BacnetDevice(link).ReadAsync(Map, withUnits: false, Cancellation);

        Assert.Equal(
            Enumerable.Range(0, 59).Select(number => (double?)(200 + number) / 10),
            readings[..59].Select(reading => reading.Value));
        Assert.Equal("the device has no such object", readings[59].Problem);
        Assert.Equal(0, device.State.TooLong);
        Assert.InRange(device.State.Multiple, 1, mostRequests);
    }

    [Fact]
    public async Task RunAsync_SilentDevice_DelaysNoOtherAndGetsOneRequestAtATime()
    {
        var silent = Simulator.Add(DeviceSettings.Box(1) with { Silent = true });
        Add($"{silent}/analog-input:1", "a", Temp, Fahrenheit);
        var box = AddBox("b", DeviceSettings.Box(2) with { DelayMs = 5 });

        // No wait for the silent one ends within the test.
        Bacnet = Bacnet with { Timeout = TimeSpan.FromHours(1) };
        await StartLiveAsync(box);
        await Soon.TrueAsync(() => Service.Values("tempC", "b").Count > 5);

        Assert.Equal(1, box.State.MostWaiting);
        Assert.Empty(await StopAsync());
    }

    [Theory]
    [InlineData("silent", Faults.DeviceSilent)]
    [InlineData("busy", Faults.PointUnreadable)]
    public async Task RunAsync_DeviceFailsAndRestarts_IsReportedAndThenMended(string failure, string fault)
    {
        var box = AddBox();
        await StartLiveAsync(box);

        box.Change(new Dictionary<string, bool> { [failure] = true });
        await Soon.TrueAsync(() => Has(fault));
        box.Restart();
        box.Change(new { value = 77 }, "ZN-T");
        box.Change(new Dictionary<string, bool> { [failure] = false });

        await FollowsAsync(box);
        await Soon.TrueAsync(() => Service.Values("tempC").Contains(25) && IsFaultless);
    }

    [Fact]
    public async Task RunAsync_DeviceSlowerThanTheTimeOut_IsReadAndWritten()
    {
        Bacnet = Bacnet with { Timeout = TimeSpan.FromMilliseconds(30), Tries = 40 };

        await StartLiveAsync(AddBox(settings: DeviceSettings.Box(1) with { DelayMs = 45 }));

        await Soon.TrueAsync(() => Service.Values("tempC").Contains(23));
    }

    [Fact]
    public async Task RunAsync_BoxesBehindARouter_AreFoundByBroadcastAndToldApart()
    {
        var router = Simulator.Add(new(1, "Router", []) { Host = "127.0.0.2", Broadcasts = true });
        var routed = DeviceSettings.Box(0) with { Router = 1, MaxApdu = 206, Broadcasts = true };
        var (first, second) = (AddBox("a", routed with { Instance = 5 }, true), AddBox("b", routed with { Instance = 6 }, true));
        second.Change(new { value = 77 }, "ZN-T");
        Bacnet = Bacnet with { WhoIsAddresses = [BroadcastTo(router)] };

        await StartLiveAsync(first);
        await FollowsAsync(second);

        await Soon.TrueAsync(() => Service.Values("tempC", "a").Count > 0 && Service.Values("tempC", "b").Count > 0);
        Assert.Equal([[23.0], [25.0]], new[] { "a", "b" }.Select(zone => Service.Values("tempC", zone).Distinct().ToArray()));
    }

    [Fact]
    public async Task RunAsync_DeviceMovesToAnotherAddress_IsFoundAgainByItsInstance()
    {
        var before = AddBox(settings: DeviceSettings.Box(7) with { Host = "127.0.0.2", Broadcasts = true }, byInstance: true);
        Bacnet = Bacnet with { WhoIsAddresses = [BroadcastTo(before)] };
        await StartLiveAsync(before);

        var moved = DeviceSettings.Box(7) with { Host = "127.0.0.3", Port = before.Address.Port, Broadcasts = true };
        await FollowsAsync(Simulator.Add(moved));
    }

    [Fact]
    public async Task Discovery_EveryKindOfDevice_ListsItsObjectsAndWritesNothing()
    {
        var router = Simulator.Add(Sensors(60) with { Host = "127.0.0.2", Broadcasts = true, MaxApdu = 128 });
        var routed = Simulator.Add(DeviceSettings.Box(5, "Büro 2") with { Router = 1, MaxApdu = 206, Broadcasts = true });
        var shy = Simulator.Add(DeviceSettings.Box(9) with { AnswersWhoIs = false, Multiple = "rejects" });

        var found = await Discovery.RunAsync(
            Bacnet with { WhoIsAddresses = [BroadcastTo(router), shy.Address], Timeout = TimeSpan.FromSeconds(2) }, Cancellation);

        Assert.Equal(
            [("bacnet:1", "Sensors", 60), ("bacnet:5", "Büro 2", 7), ($"{shy}", "VAV-1", 7)],
            found.Select(device => ($"{device.Id}", device.Name, device.Objects.Count)));
        Assert.Equal(
            ("bacnet:5/analog-value:2", "CLG-SP", new(76, "degF"), true),
            found[1].Objects.Select(one => ($"{one.Address}", one.Name, one.Reading, one.IsCommandable)).ElementAt(4));
        Assert.Empty(routed.State.Writes);
    }

    [Theory]
    [InlineData(47809, "127.255.255.255:47809 127.255.255.255:47808")]
    [InlineData(47808, "127.255.255.255:47808")]
    [InlineData(0, "127.255.255.255:47808")]
    public void WhoIsTargets_BoundToLoopback_StayOnIt(int port, string targets) =>
        Assert.Equal(targets, string.Join(' ', Bacnet.WhoIsTargets(new(IPAddress.Loopback, port))));

    [Fact]
    public async Task Frames_OfEveryKindThatWeSend_AreDecodedByTshark()
    {
        var router = AddBox("a", DeviceSettings.Box(1) with { Host = "127.0.0.2", Broadcasts = true, Multiple = "rejects" });
        var routed = AddBox("b", DeviceSettings.Box(70_000) with { Router = 1 }, byInstance: true);
        var ahu = Simulator.Add(
            new(3, "AHU", [new(new(ObjectType.BinaryValue, 1), "SF-C", 0), new(new(ObjectType.MultiStateOutput, 1), "M", 1)]));
        Add($"{ahu}/binary-value:1", "", Points.Setpoint.FanOn);
        Add($"{ahu}/multi-state-output:1", "", Points.Setpoint.FanOn, new("on=2 off=1", 1, 1));
        Bacnet = Bacnet with { WhoIsAddresses = [BroadcastTo(router)] };
        await Discovery.RunAsync(Bacnet, Cancellation);
        await StartLiveAsync(router);
        await FollowsAsync(routed);
        await Soon.TrueAsync(() => ahu.State is var state && (state.At("SF-C"), state.At("M")) == (1, 2));
        await StopAsync();

        var decoded = await Tshark.DecodeAsync(Simulator.Frames, Folder);

        Assert.DoesNotContain("Malformed", decoded, StringComparison.OrdinalIgnoreCase);
        Assert.DoesNotContain("Expert Info", decoded, StringComparison.Ordinal);
        string[] expected =
        [
            "Original-Broadcast-NPDU", "Original-Unicast-NPDU", "who-Is (8)", "Device Instance Range High Limit: 70000",
            "Destination Network Address: 65535", "Destination Network Address: 2001",
            "readProperty (12)", "readPropertyMultiple (14)",
            "writeProperty (15)", "Present Value (real): 75.19", "Present Value (enum index): 1", "Present Value (uint): 2",
            "Present Value (null)", "Priority: (Unsigned) 12", "priority-array (87)", "status-flags (111)", "object-list (76)",
        ];
        Assert.All(expected, words => Assert.Contains(words, decoded, StringComparison.Ordinal));
    }

    private static IPEndPoint BroadcastTo(SimulatedDevice device) => new(IPAddress.Parse("127.255.255.255"), device.Address.Port);

    private static DeviceSettings Sensors(int count) => new(1, "Sensors",
    [
        .. Enumerable.Range(0, count).Select(
            number => new SimulatedPoint(new(ObjectType.AnalogInput, (uint)number), $"Room {number} Temp", 20 + number / 10.0)),
    ]);
}
