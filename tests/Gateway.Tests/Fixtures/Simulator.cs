using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization;
using HvacCloud.Gateway.Bacnet.Wire;

namespace HvacCloud.Gateway.Tests.Fixtures;

/// <param name="Units">BACnet's number for the unit.</param>
internal sealed record SimulatedPoint(ObjectId Id, string Name, double Value, int? Units = null)
{
    public const int Celsius = 62, Fahrenheit = 64, Cfm = 84, Ppm = 96, Percent = 98;

    public bool Commandable { get; init; } = !Id.IsInput;

    public int Flags { get; init; }

    public double?[] Slots { get; } = new double?[16];
}

/// <summary>A device's settings, as devices.js takes them.</summary>
internal sealed record DeviceSettings(uint Instance, string Name, IReadOnlyList<SimulatedPoint> Points)
{
    public string Host { get; init; } = "127.0.0.1";

    public int Port { get; init; }

    public int MaxApdu { get; init; } = 1476;

    /// <summary>The instance of the device that routes to this one.</summary>
    public uint? Router { get; init; }

    /// <summary>Whether it hears broadcasts on its port, and sends its I-Am as one.</summary>
    public bool Broadcasts { get; init; }

    public bool AnswersWhoIs { get; init; } = true;

    /// <summary>
    /// What it does with ReadPropertyMultiple: answers, rejects, errs, ignores, or is strict about unknown objects.
    /// </summary>
    public string Multiple { get; init; } = "answers";

    public bool ShowsArrays { get; init; } = true;

    public int Revision { get; init; } = 14;

    public bool Silent { get; init; }

    public int DelayMs { get; init; }

    /// <summary>A VAV box in US units: 73.4 °F, 650 ppm and 500 cfm, between setpoints of 68 and 76 °F.</summary>
    public static DeviceSettings Box(uint instance, string name = "VAV-1") => new(instance, name,
    [
        new(new(ObjectType.AnalogInput, 1), "ZN-T", 73.4, SimulatedPoint.Fahrenheit),
        new(new(ObjectType.AnalogInput, 2), "ZN-CO2", 650, SimulatedPoint.Ppm),
        new(new(ObjectType.AnalogInput, 3), "SA-F", 500, SimulatedPoint.Cfm),
        new(new(ObjectType.AnalogValue, 1), "HTG-SP", 68, SimulatedPoint.Fahrenheit),
        new(new(ObjectType.AnalogValue, 2), "CLG-SP", 76, SimulatedPoint.Fahrenheit),
        new(new(ObjectType.AnalogValue, 3), "MIN-FLOW-SP", 100, SimulatedPoint.Cfm),
        new(new(ObjectType.AnalogValue, 4), "Heartbeat", 0),
    ]);
}

/// <param name="Presents">Every point's present value just after it.</param>
internal sealed record SeenWrite(string Point, double? Value, int Priority, Dictionary<string, double> Presents);

/// <param name="Single">How many ReadProperty requests have come.</param>
/// <param name="TooLong">How many answers did not fit the device's APDU.</param>
internal sealed record DeviceState(
    int Single, int Multiple, int TooLong, int MostWaiting, List<SeenWrite> Writes, Dictionary<string, double?[]> Slots)
{
    public bool IsFree => Slots.Where(point => point.Key != "Heartbeat").All(point => point.Value.All(slot => slot is null));

    public double? At(string point, int priority = GatewaySettings.DefaultPriority) =>
        Slots[point][priority - 1] is { } value ? Math.Round(value, 2) : null;
}

internal sealed record SimulatedDevice(Simulator Simulator, uint Instance, IPEndPoint Address)
{
    public DeviceState State => Simulator.Ask<DeviceState>(new { name = "state", Instance });

    /// <summary>Changes the device's settings, or else one point's.</summary>
    public void Change(object changes, string? point = null) =>
        Simulator.Ask<object>(new { name = "change", Instance, point, changes });

    /// <summary>Writes as someone else would.</summary>
    public void Command(string point, int priority, double value) =>
        Simulator.Ask<object>(new { name = "command", Instance, point, priority, value });

    /// <summary>Empties every priority array.</summary>
    public void Restart() => Simulator.Ask<object>(new { name = "restart", Instance });

    public override string ToString() => $"bacnet:{Address}";
}

/// <summary>Runs devices.js.</summary>
internal sealed class Simulator : IDisposable
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>Starting one costs more than most tests do. Each ends with its input, and so with this process.</summary>
    private static readonly ConcurrentBag<Process> Idle = [];

    private readonly Lock gate = new();
    private readonly Process node;

    public Simulator()
    {
        Xunit.Assert.SkipUnless(
            Directory.Exists(Path.Combine(Repository.Root, "node_modules", "@bacnet-js")), "The BACnet devices need 'npm ci'.");
        var script = Path.Combine(Repository.Root, "tests", "Gateway.Tests", "Fixtures", "devices.js");
        var start = new ProcessStartInfo("node", [script]) { RedirectStandardInput = true, RedirectStandardOutput = true };
        node = Idle.TryTake(out var idle) ? idle : Process.Start(start)!;
    }

    /// <summary>Every datagram that a device has had from outside.</summary>
    public IEnumerable<byte[]> Frames => Ask<string[]>(new { name = "frames" }).Select(Convert.FromHexString);

    public SimulatedDevice Add(DeviceSettings settings) =>
        new(this, settings.Instance, new(IPAddress.Parse(settings.Host), Ask<int>(new { name = "add", settings })));

    public T Ask<T>(object command)
    {
        lock (gate)
        {
            node.StandardInput.WriteLine(JsonSerializer.Serialize(command, Json));
            var answer = node.StandardOutput.ReadLine() ?? throw new IOException("devices.js has ended.");
            return JsonSerializer.Deserialize<T>(answer, Json)!;
        }
    }

    public void Dispose()
    {
        Ask<object>(new { name = "clear" });
        Idle.Add(node);
    }
}
