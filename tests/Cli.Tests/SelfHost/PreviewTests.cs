using System.Text.Json;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Tests.Fixtures;
using HvacCloud.Solver.Controllers;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;
using NodaTime.Testing;

namespace HvacCloud.Cli.Tests.SelfHost;

public class PreviewTests
{
    private static readonly Instant Slot = Instant.FromUtc(2026, 7, 1, 10, 0);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Plan_AskedForAheadOfItsSlot_ActsOnNothingAndIsMadeAgainFromTheSlotsReadings(bool byTheTimer)
    {
        var building = TestBuildings.Make("one", new() { Controller = ControllerCatalog.Rules }, start: Slot);
        var clock = new FakeClock(Slot - Duration.FromMinutes(20));
        await using var service = await HostedService.StartAsync(
            new() { [PlanningSettings.TimerSetting] = byTheTimer ? "on" : "off" },
            services => services.AddSingleton<IClock>(clock));
        await MeasuredAt(building, clock.GetCurrentInstant(), warmerK: -1).StoreInAsync(service.Connection);
        async Task<JsonElement> ListedAsync() => Assert.Single(await service.Client.ListAsync(building, $"plans?to={Slot}"));

        var location = await service.Client.RequestAsync(building);
        var preview = await service.Client.WaitForPlanAsync(location);
        Assert.NotEmpty(preview.Steps);

        clock.Reset(Slot);
        Assert.False((await service.Client.GetAsync(building, "setpoints")).TryGetProperty("zones", out _));
        Assert.True(IsPreview(preview) && (await ListedAsync()).GetProperty("preview").GetBoolean());
        var status = await service.Client.GetAsync(building, "status");
        Assert.NotEqual(ProductJson.TimePattern.Format(Slot), status.GetProperty("lastPlan").GetString());

        await building.StoreInAsync(service.Connection);
        if (byTheTimer)
        {
            await service.Get<SlotTimer>().TickAsync(Slot.ToDateTimeOffset(), TestContext.Current.CancellationToken);
            await Patiently.UntilAsync("the slot's plan", async () => !IsPreview(await service.Client.FindPlanAsync(location)));
        }

        var plan = await service.Client.PlanAsync(building);
        Assert.Equal((Slot, false), (plan.CreatedAt, IsPreview(plan)));
        Assert.NotEqual(preview.Steps[0].Zones[0].FlowKgS, plan.Steps[0].Zones[0].FlowKgS);
        Assert.False((await ListedAsync()).TryGetProperty("preview", out _));
    }

    private static bool IsPreview(Plan plan) => plan.Warnings.Any(warning => warning.Code == "preview");

    private static BuildingFolder MeasuredAt(BuildingFolder building, Instant time, double warmerK) => building with
    {
        Tables = building.Tables with
        {
            Measurements = [.. building.Tables.Measurements.Select(
                row => new Row(time, row.Key, [row.Values[0] + warmerK, .. row.Values[1..]]))],
        },
    };
}
