using System.Net.Http.Json;
using HvacCloud.Formats;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Tests.Fixtures;
using HvacCloud.Solver.Controllers;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;
using NodaTime.Testing;

namespace HvacCloud.Cli.Tests.SelfHost;

public class EventTests
{
    private static readonly Instant Slot = Instant.FromUtc(2026, 7, 1, 10, 0);

    [Fact]
    public async Task Event_SentInMidSlot_HasTheSlotPlannedAgainFromAllThatIsStored()
    {
        var cancellation = TestContext.Current.CancellationToken;
        var building = TestBuildings.Make("one", new() { Controller = ControllerCatalog.Rules }, start: Slot);
        await using var service = await HostedService.StartAsync(
            customise: services => services.AddSingleton<IClock>(new FakeClock(Slot + Duration.FromMinutes(12))));
        var stored = await building.StoreInAsync(service.Connection);
        var location = await service.Client.RequestAsync(building);
        var first = await service.Client.WaitForPlanAsync(location);
        var warmer = building.Tables.Measurements.Select(row => row with { Values = [row.Values[0] + 3, .. row.Values[1..]] });
        await (building with { Tables = building.Tables with { Measurements = [.. warmer] } }).StoreInAsync(service.Connection);
        var entry = new DemandResponseEvent("hot", Slot, Slot + Duration.FromHours(3), MaxKw: 5, WidenK: 2);

        using var answer = await service.Client.Http.PutAsJsonAsync(
            "/api/buildings/one/events/hot", entry, ProductJson.Compact, cancellation);

        var revised = await Patiently.GetAsync(
            "the slot's second plan",
            async () => await service.Client.FindPlanAsync(location) is { RevisedAt: not null } plan ? plan : null);
        Assert.NotEqual(first.Cost, revised.Cost);
        var served = (await service.Client.GetAsync(building, "setpoints")).GetProperty("zones")[0];
        Assert.Equal(revised.Steps[0].Zones[0].FlowKgS, served.GetProperty("flowKgS").GetDouble(), 1e-3);
        var order = new PlanOrder(stored, Slot.ToDateTimeOffset(), new(DateTimeOffset.UtcNow, 600), TraceParent: null);
        Assert.Equal([entry], (await service.Get<SlotReader>().ReadAsync(order, cancellation)).Data.Events);
    }
}
