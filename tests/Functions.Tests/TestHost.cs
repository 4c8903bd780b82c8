using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using HvacCloud.Service.Planning;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Functions.Tests;

/// <summary>
/// Plays the Functions host's part towards the published worker: it loads the functions, and fires their triggers when told.
/// </summary>
internal sealed class TestHost : IAsyncDisposable
{
    public const string AdminKey = "the-admin-key-of-these-tests";

    private readonly WebApplication server;
    private readonly HttpClient http = new();
    private Process worker;

    private TestHost()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, 0, listen => listen.Protocols = HttpProtocols.Http2);
            (kestrel.Limits.MinRequestBodyDataRate, kestrel.Limits.MaxRequestBodySize) = (null, null);
        });
        builder.Services.AddSingleton(Sidecar).AddGrpc();
        server = builder.Build();
        server.MapGrpcService<Sidecar>();
        server.MapPost(WorkerChannel.Route, Channel.ServeAsync);
    }

    public WorkerChannel Channel { get; } = new();

    public Sidecar Sidecar { get; } = new();

    /// <summary>Each function's bindings, as the worker declares them. The trigger is the first.</summary>
    public Dictionary<string, JsonNode[]> Bindings { get; } = [];

    public static async Task<TestHost> StartAsync(PublishedWorker published, string connection)
    {
        var host = new TestHost();
        await host.server.StartAsync();
        host.worker = published.Start(host.server.Urls.Single(), connection, AdminKey);
        host.worker.BeginOutputReadLine();
        host.worker.BeginErrorReadLine();
        try
        {
            await host.LoadFunctionsAsync(published.Folder);
            return host;
        }
        catch
        {
            await host.DisposeAsync();
            throw;
        }
    }

    /// <param name="trigger">The trigger's value, as the protocol's TypedData.</param>
    /// <returns>What the function returned, if anything.</returns>
    public async Task<string?> InvokeAsync(string function, object trigger, string invocationId = "invocation")
    {
        var client = JsonSerializer.Serialize(new
        {
            rpcBaseUrl = server.Urls.Single(),
            httpBaseUrl = server.Urls.Single(),
            taskHubName = Protocol.TaskHub,
            connectionName = "Storage",
            maxGrpcMessageSizeInBytes = int.MaxValue,
        });
        var inputData = Bindings[function].Where(binding => (string)binding["direction"] == "In").Select(binding => new
        {
            name = (string)binding["name"],
            data = (string)binding["type"] == "durableClient" ? new { @string = client } : trigger,
        });
        var request = new { invocationId, functionId = function, inputData, traceContext = new { }, retryContext = new { } };
        var returned = (await Channel.AskAsync("invocationRequest", request, "invocationResponse"))["returnValue"];
        return (string)(returned?["string"] ?? returned?["json"]);
    }

    /// <summary>The host announces a request on the stream, and forwards it to the worker's own server.</summary>
    public async Task<HttpResponseMessage> SendAsync(
        HttpMethod method, string path, string? key = AdminKey, HttpContent? body = null)
    {
        var id = $"{Guid.NewGuid()}";
        using var request = new HttpRequestMessage(method, path) { Content = body, Headers = { { "x-ms-invocation-id", id } } };
        request.Headers.Authorization = key is null ? null : new("Bearer", key);
        var invoking = InvokeAsync("Http", new { http = new { method = method.Method, url = $"http://127.0.0.1{path}" } }, id);
        var response = await http.SendAsync(request);
        await invoking;
        return response;
    }

    public async ValueTask DisposeAsync()
    {
        TestContext.Current.TestOutputHelper?.WriteLine(string.Join('\n', Channel.Logs));
        worker.Kill();
        await worker.WaitForExitAsync();
        worker.Dispose();
        http.Dispose();
        await server.DisposeAsync();
    }

    private async Task LoadFunctionsAsync(string folder)
    {
        var started = await Channel.AskAsync(
            "workerInitRequest", new { hostVersion = "4.0", functionAppDirectory = folder }, "workerInitResponse");
        http.BaseAddress = new Uri((string)started["capabilities"]["HttpUri"]);

        var declared = await Channel.AskAsync(
            "functionsMetadataRequest", new { functionAppDirectory = folder }, "functionMetadataResponse");
        foreach (var function in declared["functionMetadataResults"].AsArray())
        {
            var name = (string)function["name"];
            Bindings[name] = [.. function["rawBindings"].AsArray().Select(binding => JsonNode.Parse((string)binding))];
            await Channel.AskAsync("functionLoadRequest", new { functionId = name, metadata = function }, "functionLoadResponse");
        }
    }
}
