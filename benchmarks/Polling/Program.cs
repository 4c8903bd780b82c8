// Times `hvac gateway`, as a process of its own, on 5,000 points in 100 BACnet devices. Half of the devices are behind routers,
// take short APDUs and answer slowly, as MS/TP boxes do. Run it with `dotnet run -c Release --project benchmarks/Polling`.
using System.Diagnostics;
using HvacCloud.Gateway.Bacnet.Wire;
using HvacCloud.Gateway.Tests.Fixtures;

const int Devices = 100, ZonesInDevice = 25, DevicesOnTrunk = 25, Polls = 10, PollSeconds = 10;
const int Zones = Devices * ZonesInDevice;

using var folder = new TempFolder();
using var simulator = new Simulator();
await using var service = await ScriptedService.StartAsync();
service.Zones = [.. Enumerable.Range(0, Zones).Select(zone => $"zone-{zone}")];

SimulatedPoint[] points =
[
    .. Enumerable.Range(0, ZonesInDevice * 2)
        .Select(number => new SimulatedPoint(new(ObjectType.AnalogInput, (uint)number), $"{number}", 72)),
];
List<string> map = ["point,equipment,quantity,unit"], routers = [];
for (var index = 0u; index < Devices; index++)
{
    var (isRouted, router) = (index >= Devices / 2, 1000 + index / DevicesOnTrunk);
    if (isRouted && index % DevicesOnTrunk == 0)
        routers.AddRange("--address", $"{simulator.Add(new(router, "Router", [])).Address}");

    var settings = new DeviceSettings(index, $"Device {index}", points);
    var device = simulator.Add(isRouted ? settings with { Router = router, MaxApdu = 480, DelayMs = 100 } : settings);
    map.AddRange(points.Select((point, number) => string.Join(
        ',',
        $"{(isRouted ? $"bacnet:{index}" : device)}/{point.Id}",
        service.Zones[(int)index * ZonesInDevice + number / 2],
        number % 2 == 0 ? "temp_c,degF" : "flow_kg_s,cfm")));
}

await File.WriteAllLinesAsync(folder["points.csv"], map);
string[] arguments =
[
    Path.Combine(AppContext.BaseDirectory, "HvacCloud.Cli.dll"), "gateway", folder["points.csv"], "--url", service.Url,
    "--building", ScriptedService.Building, "--poll-seconds", $"{PollSeconds}", "--data", folder["data"], .. routers,
];
var running = Stopwatch.StartNew();
using var gateway = Process.Start(new ProcessStartInfo("dotnet", arguments) { Environment = { ["HVAC_KEY"] = "any" } })!;
try
{
    Console.WriteLine($"{map.Count - 1:N0} points in {Devices} devices, every {PollSeconds} s");
    Console.WriteLine("| poll | at the service, s after its start | processor time so far, s | peak memory, MB |");
    Console.WriteLine("| ---: | ---: | ---: | ---: |");
    for (var poll = 0; poll < Polls; poll++)
    {
        while (service.Rows.Count < (poll + 1) * Zones)
        {
            if (gateway.HasExited || running.Elapsed.TotalSeconds > (poll + 6) * PollSeconds)
                throw new TimeoutException($"Only {service.Rows.Count} rows have come.");
            await Task.Delay(50);
        }

        gateway.Refresh();
        Console.WriteLine($"| {poll + 1} | {running.Elapsed.TotalSeconds - poll * PollSeconds:F1} "
            + $"| {gateway.TotalProcessorTime.TotalSeconds:F1} | {gateway.PeakWorkingSet64 / 1e6:F0} |");
    }

    Console.WriteLine($"{service.Values("tempC").Count + service.Values("flowKgS").Count:N0} values arrived.");
}
finally
{
    gateway.Kill();
    await gateway.WaitForExitAsync();
}
