using System.Collections.Concurrent;
using System.Net;
using HvacCloud.Gateway.Bacnet;
using HvacCloud.Gateway.Points;
using HvacCloud.Gateway.Tests.Fixtures;

// These tests mostly wait for other processes, so more of them run at once than there are cores.
[assembly: Xunit.v3.Parallelization(MaxThreads = 5)]

namespace HvacCloud.Gateway.Tests;

/// <summary>The real time, which a test can also move on by a leap. Timers stay real, as the devices' are.</summary>
internal sealed class LeapingClock : TimeProvider
{
    private long leaptTicks;

    /// <summary>A wrong setting of the wall clock alone.</summary>
    public TimeSpan WallError { get; set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public void Leap(TimeSpan time) => Interlocked.Add(ref leaptTicks, time.Ticks);

    public override DateTimeOffset GetUtcNow() => System.GetUtcNow().AddTicks(leaptTicks) + WallError;

    public override long GetTimestamp() => System.GetElapsedTime(0).Ticks + leaptTicks;
}

/// <summary>A building's devices, a service and a gateway that runs many times faster than a real one.</summary>
public abstract class Site : IAsyncLifetime
{
    private protected static readonly PointUnit Fahrenheit = new("degF", 5.0 / 9, 32);
    private protected static readonly PointUnit Celsius = new("degC");

    /// <summary>Air at 1.2 kg/m³.</summary>
    private protected static readonly PointUnit Cfm = new("cfm", 1.2 * 0.028316846592 / 60);

    private protected static readonly Measurement Temp = Column("temp_c", "tempC", new(4, 45));
    private protected static readonly Measurement Flow = Column("flow_kg_s", "flowKgS", new(0, 25));

    private readonly Lazy<Simulator> simulator = new();
    private CancellationTokenSource? stopping;
    private DataFolder? data;
    private GatewayRun? run;

    private protected TempFolder Folder { get; } = new();

    private protected LeapingClock Clock { get; } = new();

    private protected ScriptedService Service { get; private set; }

    private protected Simulator Simulator => simulator.Value;

    private protected List<MapPoint> Map { get; } = [];

    private protected ConcurrentQueue<string> Log { get; } = [];

    private protected Task<IReadOnlyList<string>>? Running { get; private set; }

    /// <summary>Broadcasts go only where a test says so.</summary>
    private protected BacnetSettings Bacnet { get; set; } =
        new(new(IPAddress.Loopback, 0), []) { Timeout = TimeSpan.FromMilliseconds(400) };

    private protected GatewaySettings Settings => new(Map, Bacnet, null) { Poll = TimeSpan.FromMilliseconds(60), Clock = Clock };

    private protected static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync() => Service = await ScriptedService.StartAsync(Clock);

    public async ValueTask DisposeAsync()
    {
        if (Running is { IsCompleted: false })
            await StopAsync();
        TestContext.Current.TestOutputHelper?.WriteLine(string.Join('\n', Log));
        data?.Dispose();
        stopping?.Dispose();
        await Service.DisposeAsync();
        if (simulator.IsValueCreated)
            Simulator.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <param name="unit">Null leaves it to the device.</param>
    private protected void Add(
        string point, string equipment, Quantity quantity, PointUnit? unit = null, ValueRange? limits = null) =>
        Map.Add(new(Map.Count + 2, PointAddress.Parse(point), equipment, quantity, unit ?? new(""),
            name => new[] { Fahrenheit, Celsius, Cfm }.FirstOrDefault(known => known.Name == name))
        {
            IsUnitStated = unit is not null,
            Limits = limits ?? ValueRange.All,
        });

    /// <summary>Makes a box, and maps its temperature, its flow and its three setpoints.</summary>
    private protected SimulatedDevice AddBox(string zone = "a", DeviceSettings? settings = null, bool byInstance = false)
    {
        var box = Simulator.Add(settings ?? DeviceSettings.Box(zone[0]));
        var device = byInstance ? $"bacnet:{box.Instance}" : $"{box}";
        Add($"{device}/analog-input:1", zone, Temp, Fahrenheit);
        Add($"{device}/analog-input:3", zone, Flow, Cfm);
        Add($"{device}/analog-value:1", zone, Setpoint.Heating, Fahrenheit);
        Add($"{device}/analog-value:2", zone, Setpoint.Cooling, Fahrenheit);
        Add($"{device}/analog-value:3", zone, Setpoint.MinFlow, Cfm);
        return box;
    }

    private protected void Start(GatewaySettings? settings = null)
    {
        settings ??= Settings;
        data?.Dispose();
        (data, stopping) = (new(Folder.Path, ScriptedService.Building, settings.MostSpoolBytes), new());
        run = new(settings, Service.Api, data, new(Log.Enqueue, Log.Enqueue));
        Running = run.RunAsync(stopping.Token);
    }

    /// <returns>What it could not relinquish.</returns>
    private protected async Task<IReadOnlyList<string>> StopAsync()
    {
        await stopping!.CancelAsync();
        return await Running!;
    }

    /// <summary>Starts in live mode, and waits until a box has 21 °C, 24 °C and 0.3 kg/s.</summary>
    private protected async Task StartLiveAsync(SimulatedDevice box, GatewaySettings? settings = null)
    {
        Service.GoLive();
        Start(settings);
        await FollowsAsync(box);
    }

    private protected static Task FollowsAsync(SimulatedDevice box) =>
        Soon.TrueAsync(() => box.State is var state
            && (state.At("HTG-SP"), state.At("CLG-SP"), state.At("MIN-FLOW-SP")) == (69.8, 75.2, 529.72));

    private protected bool Has(string code, string words = "") =>
        run!.Faults.Standing.Any(fault => fault.Code == code && fault.Message.Contains(words, StringComparison.Ordinal));

    private protected bool IsFaultless => run!.Faults.Standing.Count == 0;

    /// <summary>Long enough for the gateway to do something that it should not.</summary>
    private protected Task SomeCyclesAsync()
    {
        var enough = Service.Requests + 20;
        return Soon.TrueAsync(() => Service.Requests >= enough);
    }

    private static Measurement Column(string name, string jsonName, ValueRange plausible) =>
        new(name, EquipmentKind.Zone, plausible, "measurements", jsonName, ValueRange.All);
}
