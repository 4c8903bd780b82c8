using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.AspNetCore.Http;
using Microsoft.DurableTask.Protobuf;

namespace HvacCloud.Functions.Tests;

/// <summary>The host's end of the worker's gRPC stream, with its messages as JSON. It carries one exchange at a time.</summary>
internal sealed class WorkerChannel
{
    public const string Route = "/AzureFunctionsRpcMessages.FunctionRpc/EventStream";

    private const int HeaderBytes = 5;

    // The message's class is internal to the worker's library, but its descriptor is all that protobuf needs.
    private static readonly MessageDescriptor Message = (MessageDescriptor)Assembly.Load("Microsoft.Azure.Functions.Worker.Grpc")
        .GetType("Microsoft.Azure.Functions.Worker.Grpc.Messages.StreamingMessage").GetProperty("Descriptor").GetValue(null);

    private readonly Channel<JsonObject> received = Channel.CreateUnbounded<JsonObject>();
    private readonly TaskCompletionSource<Stream> toWorker = new();

    public ConcurrentQueue<string> Logs { get; } = new();

    public async Task ServeAsync(HttpContext context)
    {
        context.Response.ContentType = "application/grpc";
        toWorker.SetResult(context.Response.Body);
        var header = new byte[HeaderBytes];
        while (await context.Request.Body.ReadAtLeastAsync(header, HeaderBytes, throwOnEndOfStream: false) == HeaderBytes)
        {
            var body = new byte[BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(1))];
            await context.Request.Body.ReadExactlyAsync(body);
            var message = JsonNode.Parse(JsonFormatter.Default.Format(Message.Parser.ParseFrom(body))).AsObject();
            if (message["rpcLog"] is { } log)
                Logs.Enqueue($"{log["message"]} {log["exception"]}");
            else
                received.Writer.TryWrite(message);
        }
    }

    /// <summary>Sends a request, and returns its response, which must tell of success.</summary>
    public async Task<JsonNode> AskAsync(string request, object content, string response)
    {
        var json = JsonSerializer.Serialize(new Dictionary<string, object> { [request] = content });
        var body = JsonParser.Default.Parse(json, Message).ToByteArray();
        var header = new byte[HeaderBytes];
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(1), body.Length);
        var stream = await toWorker.Task.WaitAsync(Patiently.Limit);
        await stream.WriteAsync((byte[])[.. header, .. body]);
        await stream.FlushAsync();

        while (true)
        {
            if ((await received.Reader.ReadAsync().AsTask().WaitAsync(Patiently.Limit))[response] is not { } answer)
                continue;
            return (string)answer["result"]?["status"] == "Success" ? answer : throw new WorkerFailureException(answer);
        }
    }
}

internal sealed class WorkerFailureException(JsonNode answer) : Exception(answer.ToJsonString())
{
    /// <summary>The worker writes an activity's failure into its exception's message, where the host reads it.</summary>
    public TaskFailureDetails Details
    {
        get
        {
            var message = (string)answer["result"]["exception"]["message"];
            return JsonParser.Default.Parse<TaskFailureDetails>(message[message.IndexOf('{')..].Split('\n')[0]);
        }
    }
}
