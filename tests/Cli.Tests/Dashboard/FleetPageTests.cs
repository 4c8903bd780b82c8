using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Storage;
using Microsoft.Playwright;
using static HvacCloud.Cli.Tests.Dashboard.DashboardService;
using static Microsoft.Playwright.Assertions;

namespace HvacCloud.Cli.Tests.Dashboard;

/// <summary>It has a service of its own, since it counts every building.</summary>
public sealed class FleetPageTests(DashboardService service) : IClassFixture<DashboardService>
{
    [Fact]
    public async Task Fleet_AThousandBuildingsOnAPhone_LeadsWithTheHotOne_AndKeepsItsFilter()
    {
        var fine = Office("a-fine");
        await service.AddAsync(fine);
        await service.AddAsync(Office("z-hot", tempC: 31));
        await Parallel.ForAsync(2, 1000, TestContext.Current.CancellationToken, async (number, cancel) =>
        {
            var control = new ControlSettings { Mode = number == 900 ? ControlMode.Live : ControlMode.Off };
            await service.Host.Get<BuildingStore>().PutAsync(fine.Config with { Id = $"b-{number}", Control = control }, cancel);
        });
        await using var tab = await service.OpenAsync("", options: Tab.DarkPhone);

        var rows = tab.Page.Locator("tbody tr");
        await Expect(tab.Fact("Live or in trial")).ToContainTextAsync("3 of 1000");
        await Expect(tab.Fact("Need a person").Locator("small")).ToHaveTextAsync("2 urgent");
        await Expect(rows.First.Locator("th, td")).ToContainTextAsync(["z-hot", "Urgent", "3 zones too warm"]);
        await Expect(rows.Nth(1).Locator("th, td")).ToContainTextAsync(["b-900", "No readings are arriving"]);
        await Tab.AssertReadableAsync(rows.First.Locator("[data-column=Comfort]"));
        Assert.InRange(await rows.CountAsync(), 2, 100);
        await tab.AssertFitsAndIsDarkAsync();
        await tab.AssertAccessibleAsync();

        await tab.Page.GetByLabel("Find a building").FillAsync("B-999");
        await Expect(rows).ToHaveCountAsync(1);
        await rows.GetByRole(AriaRole.Link).PressAsync("Enter");
        await Expect(tab.Page.GetByText("No values in this period.").First).ToBeVisibleAsync();
        await tab.Page.GoBackAsync();
        await Expect(tab.Page.GetByLabel("Find a building")).ToHaveValueAsync("B-999");
        await Expect(rows.Locator("th a")).ToHaveTextAsync(["b-999"]);
        await tab.AssertCleanAsync();
    }
}
