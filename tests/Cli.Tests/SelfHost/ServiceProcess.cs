using System.Collections.Concurrent;
using System.Diagnostics;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Tests.Fixtures;

namespace HvacCloud.Cli.Tests.SelfHost;

/// <summary>The service as a process of its own, which a test may kill.</summary>
internal sealed class ServiceProcess : IDisposable
{
    private const string Listening = "Listening on ";

    private readonly ConcurrentQueue<string> lines = new();

    private ServiceProcess(Process process)
    {
        Process = process;
        process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public ServiceClient Client { get; private set; }

    /// <summary>All that it has written so far, to either output.</summary>
    public string Output => string.Join('\n', lines);

    /// <summary>The real <c>hvac serve</c>.</summary>
    public static Task<ServiceProcess> ServeAsync(Dictionary<string, string> environment, params string[] args)
    {
        environment.TryAdd("HVAC_ADMIN_KEY", ServiceClient.AdminKey);
        return ConnectAsync(Hvac.Start(environment, ["serve", "--urls", "http://127.0.0.1:0", .. args]));
    }

    /// <summary>The same service around <see cref="FaultyHost.Faults"/>, planning on request only.</summary>
    public static Task<ServiceProcess> FaultyAsync(string connection, bool sound = false, string taskHub = Protocol.TaskHub)
    {
        var program = Path.Combine(AppContext.BaseDirectory, "HvacCloud.FaultyHost.dll");
        return ConnectAsync(Process.Start(
            new ProcessStartInfo("dotnet", [program, connection, ServiceClient.AdminKey, taskHub, sound ? "sound" : "faulty"])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { [PlanningSettings.TimerSetting] = "off" },
            }));
    }

    /// <returns>What follows some text, in the first line that holds it.</returns>
    public Task<string> WaitForLineAsync(string text) => Patiently.GetAsync($"the line '{text}'", () =>
    {
        var line = lines.FirstOrDefault(line => line.Contains(text, StringComparison.Ordinal));
        Assert.False(line is null && Process.HasExited, $"The service ended: {Output}");
        return Task.FromResult(line?.Split(text, 2)[1]);
    });

    public Task AdvanceClockAsync(int seconds) => Process.StandardInput.WriteLineAsync($"{seconds}");

    public async Task EndFaultsAsync()
    {
        await Process.StandardInput.WriteLineAsync();
        await WaitForLineAsync(FaultyHost.Faults.Ended);
    }

    /// <summary>SIGKILL, for this process alone.</summary>
    public void Kill()
    {
        Process.Kill();
        Process.WaitForExit(Patiently.Limit);
    }

    public void Dispose()
    {
        TestContext.Current.TestOutputHelper?.WriteLine(Output);
        Process.Kill(entireProcessTree: true);
        Process.Dispose();
        Client?.Dispose();
    }

    private static async Task<ServiceProcess> ConnectAsync(Process process)
    {
        var service = new ServiceProcess(process);
        try
        {
            service.Client = new ServiceClient(await service.WaitForLineAsync(Listening));
            return service;
        }
        catch
        {
            service.Dispose();
            throw;
        }
    }
}
