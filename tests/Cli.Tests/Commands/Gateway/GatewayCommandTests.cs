using System.Diagnostics;
using System.Text.Json;
using HvacCloud.Cli.Tests.SelfHost;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Gateway.Tests.Fixtures;
using HvacCloud.Service.Tests.Fixtures;

namespace HvacCloud.Cli.Tests.Commands.Gateway;

public sealed class GatewayCommandTests : IDisposable
{
    private const double KgSPerCfm = 1.2 * 0.028316846592 / 60;

    private static readonly Dictionary<string, string> Key = new() { ["HVAC_KEY"] = ServiceClient.AdminKey };

    private readonly TempFolder folder = new();
    private readonly List<Process> started = [];

    public void Dispose()
    {
        foreach (var process in started)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        folder.Dispose();
    }

    [Fact]
    public async Task Gateway_RealServiceDevicesAndBroker_GoesFromDiscoveryToLiveAndHandsBackOnSigterm()
    {
        using var simulator = new Simulator();
        using var broker = new Mosquitto();
        await broker.StartAsync();
        await using var service = await HostedService.StartAsync();
        var building = TestBuildings.Make("connected", new() { Controller = "rules", Mode = ControlMode.Live });
        await building.StoreInAsync(service.Connection);
        var (first, second) = (building.Config.Model.Zones[0].Id, building.Config.Model.Zones[1].Id);
        var box = simulator.Add(DeviceSettings.Box(1, first));
        var heard = await broker.SubscribeAsync("set/#");

        // Early in a slot the plan starts from the gateway's readings, which must then be no jump from the stored ones.
        var tempC = building.Tables[MeasurementTable.Schema]
            .ToDictionary(row => row.Key, row => row[MeasurementTable.TempC].Value);
        var (firstC, secondC) = (Math.Floor(tempC[first]) + 1, Math.Floor(tempC[second]) + 1);
        box.Change(new { value = firstC * 1.8 + 32 }, "ZN-T");
        broker.Publish("second", JsonSerializer.Serialize(new { f = secondC * 1.8 + 32 }), retain: true);

        var discovered = (await Hvac.RunAsync("discover", "--address", $"{box.Address}")).AssertDone();
        File.WriteAllText(folder["points.csv"], discovered.Output + $"""
            mqtt:second#f,{second},temp_c,°F
            mqtt:set/second,{second},flowKgS,cfm
            {box}/analog-input:9,{second},co2_ppm
            """);
        var gateway = Start($"{service.Client.Http.BaseAddress}", building.Config.Id, "--broker", broker.Url);

        static bool Has(JsonElement[] rows, string zone, string name, double value) => rows.Any(row =>
            row.GetProperty("zone").GetString() == zone && row.TryGetProperty(name, out var found) && found.GetDouble() == value);
        await Patiently.UntilAsync("the readings", async () =>
            await service.Client.ListAsync(building, "measurements") is var rows
            && Has(rows, first, "tempC", firstC) && Has(rows, first, "flowKgS", 0.283168)
            && Has(rows, second, "tempC", secondC));
        Assert.True(box.State.IsFree);

        await service.Client.PlanAsync(building);
        await Patiently.UntilAsync("the setpoints", async () =>
        {
            var (zones, state) = ((await service.Client.GetAsync(building, "setpoints")).GetProperty("zones"), box.State);
            bool IsNear(double? written, int zone, string name, double scale, double zero = 0) =>
                written is { } value && Math.Abs(zones[zone].GetProperty(name).GetDouble() * scale + zero - value) < 0.02;
            return IsNear(state.At("CLG-SP"), 0, "coolingSetpointC", 1.8, 32)
                && IsNear(state.At("HTG-SP"), 0, "heatingSetpointC", 1.8, 32)
                && IsNear(state.At("MIN-FLOW-SP"), 0, "minFlowKgS", 1 / KgSPerCfm)
                && IsNear(heard.LastOrDefault()?.Value, 1, "flowKgS", 1 / KgSPerCfm) && state.At("Heartbeat") > 1;
        });
        await Patiently.UntilAsync("the missing point's fault", async () =>
            (await service.Client.GetAsync(building, "status")).GetProperty("faults").EnumerateArray().Any(fault =>
                fault.GetProperty("code").GetString() == "point-unreadable" && fault.GetProperty("zone").GetString() == second));

        await Hvac.TerminateAsync(gateway);
        (await Hvac.FinishAsync(gateway)).AssertDone();
        Assert.All(box.State.Slots.Values, slots => Assert.All(slots, Assert.Null));
        await Soon.TrueAsync(() => heard.Last().Value is null);
    }

    [Fact]
    public async Task Gateway_KilledWhileTheServiceIsAway_RelinquishesOnStartingAndLosesNoReading()
    {
        using var simulator = new Simulator();
        await using var service = await ScriptedService.StartAsync();
        var box = simulator.Add(DeviceSettings.Box(1));
        WriteMap($"{box}/analog-input:1,a,temp_c,F", $"{box}/analog-value:2,a,coolingSetpointC,F");
        service.GoLive();
        var killed = Start(service.Url, ScriptedService.Building, "--priority", "10");
        await Soon.TrueAsync(() => box.State.At("CLG-SP", priority: 10) == 75.2);
        var second = await Hvac.RunAsync(Key, Arguments(service.Url, ScriptedService.Building));
        Assert.Contains("another gateway", second.Errors, StringComparison.Ordinal);

        service.Interruption = ScriptedService.Away;
        await Soon.TrueAsync(() => Stored().Length > 0);
        box.Change(new { value = 77 }, "ZN-T");
        await Soon.TrueAsync(() => Stored().Count(line => line.Contains("\"tempC\":25", StringComparison.Ordinal)) >= 2);
        killed.Kill();
        await killed.WaitForExitAsync(TestContext.Current.CancellationToken);
        var stored = Stored().Select(line => JsonElement.Parse(line).GetProperty("rows")[0]).ToList();
        Assert.Equal(75.2, box.State.At("CLG-SP", priority: 10));

        box.Change(new { value = 68 }, "ZN-T");
        Start(service.Url, ScriptedService.Building);
        await Soon.TrueAsync(() => box.State.IsFree);
        service.Rows.Clear();
        service.Interruption = null;

        await Soon.TrueAsync(() => service.Values("tempC").Contains(20));
        Assert.Equal(stored, service.Rows.Take(stored.Count).Select(posted => posted.Row), JsonElement.DeepEquals);
    }

    [Fact]
    public async Task Gateway_Check_ShowsEachValueFlagsTheWrongOnesAndWritesNothing()
    {
        using var simulator = new Simulator();
        var box = simulator.Add(DeviceSettings.Box(1));
        box.Command("HTG-SP", priority: 12, 70);
        box.Change(new { value = 0 }, "ZN-CO2");
        WriteMap(
            $"{box}/analog-input:1,a,temp_c,", $"{box}/analog-input:1,b,temp_c,C", $"{box}/analog-input:3,a,co2_ppm,",
            $"{box}/analog-input:2,b,co2_ppm,ppm", $"{box}/analog-input:8,a,flow_kg_s,cfm",
            $"{box}/analog-value:1,a,heatingSetpointC,F");

        var run = await Hvac.RunAsync("gateway", folder["points.csv"], "--check");

        Assert.Equal((1, 1), (run.ExitCode, box.State.Writes.Count));
        Assert.Matches(@"73\.4 degF\W+23\W+ok", run.Output);
        string[] findings =
        [
            "the map says C, but the device says degF", "the device gives it in cfm", "0 ppm is 0 as co2_ppm",
            "no such object", "priority 12 already holds 70", "5 of 6 points",
        ];
        Assert.All(findings, words => Assert.Contains(words, run.Output, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("a", "--priority 8", "--priority: '8' is not a whole number from 9 to 16")]
    [InlineData("a", "--bacnet-bind 47808", "--bacnet-bind: '47808' is not an IPv4 address")]
    [InlineData("a", "--broker http://hvac:secret@127.0.0.1", "--broker: it is not an address")]
    [InlineData("aa", "", "line 2: office has no 'aa' for temp_c. Did you mean 'a'?")]
    public async Task Gateway_BadUsage_IsRefusedWithTheCause(string zone, string more, string words)
    {
        using var simulator = new Simulator();
        await using var service = await ScriptedService.StartAsync();
        WriteMap($"{simulator.Add(DeviceSettings.Box(1))}/analog-input:1,{zone},temp_c,F");

        var options = more.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        (await Hvac.RunAsync(Key, [.. Arguments(service.Url, ScriptedService.Building), .. options])).AssertRefused(words);
    }

    private void WriteMap(params string[] lines) =>
        File.WriteAllLines(folder["points.csv"], ["point,equipment,quantity,unit", .. lines]);

    private string[] Arguments(string url, string building) =>
        ["gateway", folder["points.csv"], "--url", url, "--building", building, "--poll-seconds", "1", "--data", folder["data"]];

    private Process Start(string url, string building, params string[] more)
    {
        started.Add(Hvac.Start(Key, [.. Arguments(url, building), .. more]));
        return started[^1];
    }

    private string[] Stored()
    {
        try
        {
            var files = Directory.GetFiles(folder["data/readings/office"]).Order();
            return [.. files.SelectMany(file => File.ReadAllText(file).Split('\n')[..^1])];
        }
        catch (FileNotFoundException)
        {
            // It has been sent in the meantime.
            return [];
        }
    }
}
