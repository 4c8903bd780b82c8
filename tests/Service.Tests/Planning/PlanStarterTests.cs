using Azure.Storage.Queues;
using HvacCloud.Control;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Api;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace HvacCloud.Service.Tests.Planning;

public sealed class PlanStarterTests : IOrchestrations
{
    private readonly List<string> started = [];

    [Fact]
    public async Task Tick_OneRunLost_StartsItAgainHalfwayAndFailsItAtTheDeadline()
    {
        var time = new FakeTimeProvider(TestApi.Noon.ToDateTimeOffset());
        await using var api = await TestApi.StartAsync(
            customise: services => services.AddHvacPlanning(new ConfigurationManager()).AddSingleton<TimeProvider>(time));
        var queue = api.Get<StorageAccount>().Queues.GetQueueClient(StorageNames.PlanQueue);
        foreach (var id in new[] { "lost", "sound" })
        {
            await api.ReadyAsync(id);
            await api.Get<BuildingStore>().ChangeAsync(id, stored => WithShortDeadline(stored.Config), TestApi.Cancel);
        }

        await api.Get<SlotTimer>().TickAsync(TestApi.Noon.ToDateTimeOffset(), TestApi.Cancel);
        var messages = await ReceiveAsync(queue, 3);
        await HandleAsync(api, messages.OfType<PlanRequest>());
        await api.PlanAsync("sound", TestApi.Noon);
        time.Advance(TimeSpan.FromSeconds(2));
        await HandleAsync(api, messages.OfType<TickRecheck>());
        var again = Assert.IsType<PlanRequest>(Assert.Single(await ReceiveAsync(queue, 1)));
        await HandleAsync(api, [again]);

        Assert.Equal(["lost", "lost", "sound"], started.Order());
        Assert.Equal(1, (await queue.GetPropertiesAsync(TestApi.Cancel)).Value.ApproximateMessagesCount);

        time.Advance(TimeSpan.FromMinutes(1));
        await HandleAsync(api, [again]);
        var plan = await api.OkAsync("GET /api/buildings/lost/plans/latest");
        Assert.Equal(WarningCodes.DeadlinePassed, plan.List("warnings")[0].Text("code"));
    }

    [Fact]
    public void Parse_ARequestOfTheFirstRelease_IsReadAsItWasMeant() => Assert.Equal(
        new PlanRequest("a", DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddSeconds(1)),
        PlanMessage.Parse(
            """{"buildingId":"a","slot":"1970-01-01T00:00:00Z","requestedAt":"1970-01-01T00:00:01Z","generation":null}"""));

    Task IOrchestrations.StartAsync(string name, string instanceId, object input, CancellationToken cancellation)
    {
        started.Add(((PlanOrder)input).Building.Id);
        return Task.CompletedTask;
    }

    Task<HistoriesPurged> IOrchestrations.PurgeAsync(DateTimeOffset before, TimeSpan timeout, CancellationToken cancellation) =>
        throw new NotSupportedException();

    private static BuildingConfig WithShortDeadline(BuildingConfig config) =>
        config with { Control = config.Control with { DeadlineSeconds = 4 } };

    private static async Task<List<PlanMessage>> ReceiveAsync(QueueClient queue, int count)
    {
        List<PlanMessage> messages = [];
        await Patiently.UntilAsync("the messages", async () =>
        {
            foreach (var message in (await queue.ReceiveMessagesAsync(32, null, TestApi.Cancel)).Value)
            {
                messages.Add(PlanMessage.Parse(message.MessageText));
                await queue.DeleteMessageAsync(message.MessageId, message.PopReceipt, TestApi.Cancel);
            }

            return messages.Count >= count;
        });
        return messages;
    }

    private async Task HandleAsync(TestApi api, IEnumerable<PlanMessage> messages)
    {
        foreach (var message in messages)
            await api.Get<PlanStarter>().HandleAsync(message.ToJson(), this, TestApi.Cancel);
    }
}
