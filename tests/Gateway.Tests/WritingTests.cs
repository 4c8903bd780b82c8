using HvacCloud.Gateway.Bacnet.Wire;
using HvacCloud.Gateway.Points;
using HvacCloud.Gateway.Tests.Fixtures;

namespace HvacCloud.Gateway.Tests;

public sealed class WritingTests : Site
{
    [Fact]
    public async Task RunAsync_Live_WritesEachMappedPointOnceAtItsPriority()
    {
        var box = AddBox();
        await StartLiveAsync(box);
        await SomeCyclesAsync();

        Assert.Equal(["CLG-SP", "HTG-SP", "MIN-FLOW-SP"], box.State.Writes.Select(write => write.Point).Distinct().Order());
        Assert.All(box.State.Writes, write => Assert.Equal(12, write.Priority));

        var before = box.State.Writes.Count;
        await SomeCyclesAsync();
        Service.GoLive(coolingC: 25);
        await Soon.TrueAsync(() => box.State.At("CLG-SP") == 77);
        Assert.All(box.State.Writes.Skip(before), write => Assert.Equal("CLG-SP", write.Point));
    }

    [Fact]
    public async Task RunAsync_ShadowModeOrReadOnly_WritesNothing()
    {
        var box = AddBox();
        Start();
        await SomeCyclesAsync();
        await StopAsync();

        Add($"{box}/analog-value:4", "", new Heartbeat());
        Service.GoLive();
        Start(Settings with { IsReadOnly = true });
        await SomeCyclesAsync();
        await Soon.TrueAsync(() => Service.Values("tempC").Count > 0);
        await StopAsync();

        Assert.Empty(box.State.Writes);
    }

    [Fact]
    public async Task RunAsync_AhuOfEveryKindOfObject_GetsEachItsOwnType()
    {
        var ahu = Simulator.Add(new(1, "AHU-1",
        [
            new(new(ObjectType.BinaryOutput, 1), "SF-C", 0),
            new(new(ObjectType.MultiStateValue, 1), "MODE", 1),
            new(new(ObjectType.AnalogOutput, 1), "OA", 10, SimulatedPoint.Percent),
            new(new(ObjectType.AnalogValue, 1), "SAT-SP", 60, SimulatedPoint.Fahrenheit),
            new(new(ObjectType.AnalogValue, 2), "MIN-OA", 0, SimulatedPoint.Cfm),
            new(new(ObjectType.AnalogValue, 3), "CO2-SP", 1000, SimulatedPoint.Ppm),
        ]));
        Add($"{ahu}/binary-output:1", "AHU-1", Setpoint.FanOn);
        Add($"{ahu}/multi-state-value:1", "AHU-1", Setpoint.FanOn, new("on=3 off=1", 0.5, 1));
        Add($"{ahu}/analog-output:1", "AHU-1", Setpoint.OutdoorAirFraction, new("%", 0.01));
        Add($"{ahu}/analog-value:1", "AHU-1", Setpoint.SupplyTemp);
        Add($"{ahu}/analog-value:2", "AHU-1", Setpoint.MinOutdoorAir);
        Add($"{ahu}/analog-value:3", "a", Setpoint.Co2, new("ppm"));
        Service.GoLive();
        Start();

        await Soon.TrueAsync(() => ahu.State is var s
            && (s.At("SF-C"), s.At("MODE"), s.At("OA"), s.At("SAT-SP")) == (1, 3, 25, 55.4)
            && (s.At("MIN-OA"), s.At("CO2-SP")) == (1059.44, 900));

        // A setpoint that the service no longer gives is handed back.
        Service.GoLive(fanOn: false);
        await Soon.TrueAsync(() => ahu.State is var s && (s.At("SF-C"), s.At("MODE"), s.At("CO2-SP")) == (0, 1, null));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task RunAsync_RandomBandsAndReleases_NeverLeaveHeatingAboveCooling(bool showsArrays)
    {
        var box = AddBox(settings: DeviceSettings.Box(1) with { ShowsArrays = showsArrays });
        Start();
        var random = new Random(1);
        for (var band = 0; band < 16; band++)
        {
            var heatingC = random.Next(14, 29);
            var coolingC = heatingC + random.Next(1, 3);
            Service.GoLive(heatingC, coolingC);
            await Soon.TrueAsync(() => box.State is var state
                && state.At("HTG-SP") == Math.Round(heatingC * 1.8 + 32, 2)
                && state.At("CLG-SP") == Math.Round(coolingC * 1.8 + 32, 2));
            if (band % 2 == 0)
                continue;
            Service.Release();
            await Soon.TrueAsync(() => box.State.IsFree);
        }

        Assert.All(box.State.Writes, write => Assert.True(write.Presents["HTG-SP"] <= write.Presents["CLG-SP"]));
    }

    [Fact]
    public async Task RunAsync_OperatorCoolsBelowOurHeating_GivesHeatingUpAndLeavesTheOperatorAlone()
    {
        var box = AddBox();
        await StartLiveAsync(box);

        box.Command("CLG-SP", priority: 8, 69);
        await Soon.TrueAsync(() => box.State.At("HTG-SP") is null && Has(Faults.WriteFailed, "heating above cooling"));
        var writes = box.State.Writes.Count;
        await SomeCyclesAsync();

        Assert.Equal((69, writes), (box.State.At("CLG-SP", priority: 8), box.State.Writes.Count));
    }

    [Theory]
    [InlineData(68, 75, 0.3)]
    [InlineData(5, 6, 0.3)]
    [InlineData(25, 22, 0.3)]
    [InlineData(21, 24, 900)]
    [InlineData(21, 24, -1)]
    public async Task RunAsync_ServiceGivesAnAbsurdValue_HandsTheWholeZoneBack(double heatingC, double coolingC, double flowKgS)
    {
        var box = AddBox();
        await StartLiveAsync(box);

        Service.GoLive(heatingC, coolingC, flowKgS);
        await Soon.TrueAsync(() => box.State.IsFree && Has(Faults.SetpointRefused));

        Assert.Equal(3, box.State.Writes.Select(write => write.Value).OfType<double>().Distinct().Count());
    }

    [Fact]
    public async Task RunAsync_ValuePastTheOwnersLimit_IsMovedInside()
    {
        var box = Simulator.Add(DeviceSettings.Box(1));
        Add($"{box}/analog-value:2", "a", Setpoint.Cooling, Fahrenheit, new(72, 78));
        Service.GoLive(heatingC: 18, coolingC: 20);
        Start();

        await Soon.TrueAsync(() => box.State.At("CLG-SP") == 72);
        Assert.All(box.State.Writes, write => Assert.Equal(72, write.Value));
    }

    [Fact]
    public async Task RunAsync_MapSaysCelsiusOfAFahrenheitSetpoint_WritesNothing()
    {
        var box = Simulator.Add(DeviceSettings.Box(1));
        Add($"{box}/analog-value:2", "a", Setpoint.Cooling, Celsius);
        Service.GoLive();
        Start();

        await Soon.TrueAsync(() => Has(Faults.WriteFailed, "the map says degC, but the device says degF"));
        Assert.Empty(box.State.Writes);
    }

    [Theory]
    [InlineData(14)]
    [InlineData(22)]
    public async Task RunAsync_PointWithoutAPriorityArray_IsNeverWritten(int revision)
    {
        var plain = new SimulatedPoint(new(ObjectType.AnalogValue, 1), "CLG-SP", 76) { Commandable = false };
        var box = Simulator.Add(new(1, "VAV-1", [plain]) { Revision = revision });
        Add($"{box}/analog-value:1", "a", Setpoint.Cooling, Fahrenheit);
        Service.GoLive();
        Start();

        await Soon.TrueAsync(() => Has(Faults.WriteFailed, "no priority array"));
        Assert.All(box.State.Writes, write => Assert.Null(write.Value));
    }

    [Fact]
    public async Task RunAsync_DeviceKeepsAnotherValue_IsRelinquishedAndNotTriedAgainAndAgain()
    {
        var box = AddBox();
        box.Change(new { most = 300 }, "MIN-FLOW-SP");
        Service.GoLive();
        Start();

        await Soon.TrueAsync(() => Has(Faults.WriteFailed, "300 is read back") && box.State.At("MIN-FLOW-SP") is null);
        var writes = box.State.Writes.Count(write => write.Point == "MIN-FLOW-SP");
        await SomeCyclesAsync();
        Assert.Equal(writes, box.State.Writes.Count(write => write.Point == "MIN-FLOW-SP"));
    }

    [Fact]
    public async Task RunAsync_Heartbeat_CountsUpAndStopsWhileAPointCannotBeRelinquished()
    {
        var box = AddBox();
        Add($"{box}/analog-value:4", "", new Heartbeat());
        await StartLiveAsync(box);
        await Soon.TrueAsync(() => box.State.At("Heartbeat") > 3);

        box.Change(new { refusesWrites = true }, "MIN-FLOW-SP");
        Service.Release();
        await Soon.TrueAsync(() => Has(Faults.RelinquishFailed, "denies write access"));
        await SomeCyclesAsync();
        var stoppedAt = box.State.At("Heartbeat");
        await SomeCyclesAsync();
        Assert.Equal(stoppedAt, box.State.At("Heartbeat"));

        box.Change(new { refusesWrites = false }, "MIN-FLOW-SP");
        await Soon.TrueAsync(() => box.State is { IsFree: true } state && state.At("Heartbeat") > stoppedAt);
    }

    [Fact]
    public void Priority_MoreUrgentThanNine_IsRefused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Settings with { Priority = 8 });
}
