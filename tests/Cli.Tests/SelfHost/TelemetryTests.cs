using System.Collections.Concurrent;
using System.Text;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Telemetry;
using HvacCloud.Service.Tests.Fixtures;
using HvacCloud.Solver.Controllers;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace HvacCloud.Cli.Tests.SelfHost;

public class TelemetryTests
{
    [Fact]
    public async Task Export_CollectorNamed_GetsMetricsTracesAndLogsButNoKey()
    {
        var received = new ConcurrentQueue<(string Path, string Body)>();
        await using var collector = await LoopbackServer.StartAsync(async context =>
        {
            using var body = new StreamReader(context.Request.Body, Encoding.Latin1);
            received.Enqueue((context.Request.Path, await body.ReadToEndAsync()));
        });
        var connection = await TestStorage.NewAccountAsync();
        Dictionary<string, string> settings = new()
        {
            [TelemetryServices.OtlpSetting] = collector.Urls.Single(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_METRIC_EXPORT_INTERVAL"] = "500",
        };
        using var service = await ServiceProcess.ServeAsync(settings, "--storage", connection);
        var building = TestBuildings.Make("watched", new() { Controller = ControllerCatalog.Rules });
        await building.StoreInAsync(connection);

        await service.Client.PlanAsync(building);

        // Protobuf holds its strings as they are.
        (string Path, string Text)[] expected =
        [
            ("/v1/metrics", "hvac.plans"), ("/v1/metrics", "hvac.plan.solve_time"), ("/v1/metrics", "hvac.plan.rounds"),
            ("/v1/metrics", "hvac.plan.lateness"), ("/v1/traces", Protocol.StorePlan), ("/v1/logs", "BuildingId"),
        ];
        foreach (var (path, text) in expected)
        {
            await Patiently.UntilAsync(
                text, () => Task.FromResult(received.Any(sent => sent.Path == path && sent.Body.Contains(text))));
        }

        Assert.DoesNotContain(received, sent => sent.Body.Contains(ServiceClient.AdminKey) || sent.Body.Contains("AccountKey"));
    }

    [Fact]
    public async Task Export_NothingNamed_IsNotSetUp()
    {
        IServiceCollection registered = null;

        await using var service = await HostedService.StartAsync(
            new() { [TelemetryServices.OtlpSetting] = "" }, services => registered = services);

        Assert.DoesNotContain(
            registered, entry => entry.ServiceType == typeof(MeterProvider) || entry.ServiceType == typeof(TracerProvider));
    }
}
