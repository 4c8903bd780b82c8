using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using HvacCloud.SelfHost;

namespace HvacCloud.Fleet;

/// <summary>A real <c>hvac serve</c>, watched through its structured log.</summary>
internal sealed class ServeProcess : IDisposable
{
    private const int PlanStored = 2;
    private const int PlanFailed = 3;
    private const int ModelRefitted = 10;

    // The engine's own events for an orchestrator's turn and for an activity.
    private const int OrchestrationExecuting = 51;
    private const int TaskActivityStarting = 60;

    private int plans, executions;

    private ServeProcess(Process process)
    {
        Process = process;
        process.ErrorDataReceived += (_, line) => Read(line.Data ?? "");
        process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public int Plans => plans;

    /// <summary>
    /// What Azure Functions would bill of the orchestration. Counted only if asked for, since logging it takes time.
    /// </summary>
    public int Executions => executions;

    public ConcurrentQueue<double> RefitSeconds { get; } = new();

    public ConcurrentQueue<string> Complaints { get; } = new();

    /// <summary>A client with the admin key.</summary>
    public HttpClient Http { get; } = new() { Timeout = TimeSpan.FromMinutes(10) };

    /// <param name="storage">The option that names its storage, and its value.</param>
    public static async Task<ServeProcess> StartAsync(string[] storage, bool counting, CancellationToken cancellation)
    {
        var (program, key) = (Path.Combine(AppContext.BaseDirectory, "HvacCloud.Cli.dll"), ServiceHost.NewAdminKey());
        var serve = new ServeProcess(Process.Start(
            new ProcessStartInfo("dotnet", [program, "serve", "--urls", "http://127.0.0.1:0", .. storage])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment =
                {
                    ["HVAC_ADMIN_KEY"] = key,
                    ["HVAC_TIMER"] = "off",
                    ["Logging__Console__FormatterName"] = "json",
                    ["Logging__LogLevel__DurableTask.Core"] = counting ? "Information" : "Error",
                },
            })!);
        var listening = await serve.Process.StandardOutput.ReadLineAsync(cancellation)
            ?? throw new InvalidOperationException($"hvac serve did not start: {string.Join(' ', serve.Complaints)}");
        serve.Http.BaseAddress = new($"{listening.Split(' ')[^1]}/api/buildings/");
        serve.Http.DefaultRequestHeaders.Authorization = new("Bearer", key);
        return serve;
    }

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
        Http.Dispose();
    }

    private void Read(string line)
    {
        if (!line.StartsWith('{'))
        {
            Complaints.Enqueue(line);
            return;
        }

        var entry = JsonElement.Parse(line);
        var (category, id) = (entry.GetProperty("Category").GetString()!, entry.GetProperty("EventId").GetInt32());
        if (category.StartsWith("HvacCloud.Service.Planning", StringComparison.Ordinal) && id is PlanStored or PlanFailed)
            Interlocked.Increment(ref plans);
        if (category.StartsWith("HvacCloud.Service.Learning", StringComparison.Ordinal) && id is ModelRefitted)
            RefitSeconds.Enqueue(entry.GetProperty("State").GetProperty("Seconds").GetDouble());
        if (category == "DurableTask.Core" && id is OrchestrationExecuting or TaskActivityStarting)
            Interlocked.Increment(ref executions);
        if (entry.GetProperty("LogLevel").GetString() != "Information")
            Complaints.Enqueue(entry.GetProperty("Message").GetString()!);
    }
}
