using System.Text.RegularExpressions;
using HvacCloud.Control.Savings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Service;
using HvacCloud.Service.Storage;
using HvacCloud.Solver.Calibration;
using HvacCloud.Solver.Controllers;
using Microsoft.Playwright;
using static HvacCloud.Cli.Tests.Dashboard.DashboardService;
using static Microsoft.Playwright.Assertions;

namespace HvacCloud.Cli.Tests.Dashboard;

[Collection<SharedDashboardService>]
public sealed class BuildingPageTests(DashboardService service)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Top_OfALiveBuildingWhosePlanFailed_SaysThatItRunsItselfAndWhy()
    {
        var office = Office("failed");
        var plan = await service.AddAsync(office with { Tables = office.Tables with { Site = [] } });
        await using var tab = await service.OpenAsync("building=failed");

        Assert.Equal(PlanStatus.Failed, plan.Status);
        await Expect(tab.Page.Locator(".banner.down")).ToContainTextAsync("The building runs itself. There is no recent plan.");
        await Expect(tab.Page.Locator(".banner")).ToContainTextAsync(plan.Warnings[0].Message);
        await Expect(tab.Page.Locator(".banner")).ToBeInViewportAsync();
        await Expect(tab.Page.Locator(".name .badge")).ToHaveTextAsync("Down");
        await tab.AssertAccessibleAsync();

        await tab.GoToAsync("find=failed");
        await Expect(tab.Page.Locator("td[data-column=Mode]")).ToContainTextAsync("Runs itself");
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Mode_SwitchedByKeyboard_AsksFirst_AndIsInTheLog()
    {
        var office = Office("modes");
        await service.AddAsync(office);
        await using var tab = await service.OpenAsync("", await service.NewKeyAsync("modes", "operator"));
        await Expect(tab.Page.Locator(".banner")).ToContainTextAsync("HvacCloud runs this building.");

        await tab.PressAsync("Tab", "Enter", "Escape");
        await Expect(tab.Button("Off")).ToBeFocusedAsync();
        await tab.PressAsync("Tab", "Tab", "Enter", "Tab", "Enter");
        await Expect(tab.Button("Trial")).ToHaveAttributeAsync("aria-pressed", "true");
        await Expect(tab.Button("Trial")).ToBeFocusedAsync();
        Assert.Equal("trial", (await service.Host.Client.GetAsync(office, "setpoints")).GetProperty("mode").GetString());

        await tab.Link("Changes").PressAsync("Enter");
        await Expect(tab.Page.Locator("tbody tr").First.Locator("th, td"))
            .ToContainTextAsync(["15 Jul, 11:10", "Night shift", "live → trial"]);
        await tab.AssertAccessibleAsync();
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Zones_FiveHundredOfThem_AreOneStopOfTheKeyboard_AndLinkToTheirAirHandlerAndBack()
    {
        var tower = Office("tower", zones: 500);
        var control = tower.Config.Control with { Controller = ControllerCatalog.Rules };
        var plan = await service.AddAsync(tower with { Config = tower.Config with { Control = control } });
        var (second, ahu) = (tower.Config.Model.Zones[1], plan.Steps[0].Ahus[0]);
        await using var tab = await service.OpenAsync("building=tower");

        await Expect(tab.Page.Locator(".heat-map a")).ToHaveCountAsync(500);
        await Expect(tab.Page.Locator(".heat-map a[tabindex='0']")).ToHaveCountAsync(1);
        await tab.Page.GetByLabel("Find a zone").FocusAsync();
        await tab.PressAsync("Tab", "End", "Home", "ArrowRight", "Enter");
        await Expect(tab.Page.Locator(".halves h2")).ToContainTextAsync(second.Id);
        await Tab.AssertLegendAsync(tab.Charts("Air flow"), "Home", "Fully open", $"{second.MaxFlowKgS:0.00}");

        await tab.Link(ahu.Id).PressAsync("Enter");
        await Expect(tab.Row("Fan").Nth(1)).ToHaveTextAsync("On");
        await Expect(tab.Row("Supply temperature").Nth(1)).ToHaveTextAsync($"{ahu.SupplyTempC ?? 13:0.0} °C");
        await Expect(tab.Row("Outdoor air").Nth(1)).ToHaveTextAsync($"{100 * ahu.OutdoorAirFraction:0} %");
        await tab.Page.GetByLabel("Find a zone").FillAsync("83-");
        await tab.AssertAccessibleAsync();
        await tab.Page.Locator(".heat-map a").First.ClickAsync();
        await Expect(tab.Page.Locator(".halves h2")).ToContainTextAsync("83-");
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Address_OfWhatIsNotThereOrNotThisKeys_SaysSo()
    {
        await service.AddAsync(Office("mine"));
        await using var tab = await service.OpenAsync("building=nowhere");
        await Expect(tab.Page.Locator("h1")).ToHaveTextAsync("There is no building “nowhere”");
        await tab.GoToAsync("building=mine&zone=attic");
        await Expect(tab.Page.Locator("h2:visible")).ToHaveTextAsync("There is no zone “attic”");
        await tab.GoToAsync("building=mine&ahu=roof");
        await Expect(tab.Page.Locator("h2:visible")).ToHaveTextAsync("There is no air handler “roof”");

        await tab.Button("Sign out").ClickAsync();
        await tab.GoToAsync("building=theirs");
        await tab.SignInAsync(await service.NewKeyAsync("mine", "viewer"));
        await Expect(tab.Page.Locator("h1")).ToHaveTextAsync("This key does not open theirs");
        await tab.Page.Locator("main a").ClickAsync();
        await Expect(tab.Page.Locator(".heat-map a")).ToHaveCountAsync(3);
        await Expect(tab.Page.Locator("main button, .back")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Savings_OfAMeteredTrial_ShowWithTheirIntervalInTheFleetAndTheBuilding()
    {
        var school = new MeteredSchool(seed: 0, days: 21, troubled: false, first: new(2026, 6, 24));
        var meters = school.Meters(day => day.Day / 2 % 2 == 0, hvacSaved: 1);
        await service.AddAsync(new(MeteredSchool.Config, new(school.Site, [], [], []) { Meters = meters }));
        await service.Host.Get<FleetSavings>().RenewAsync(Cancel);
        var cost = SavingsAnalysis.Of(MeteredSchool.Config, meters, school.Site, default).Cost;
        var peakKw = meters.Where(row => row.Time >= MeteredSchool.Config.StartOf(new(2026, 7, 1)))
            .Max(row => row[MeterTable.BuildingKw]);
        await using var tab = await service.OpenAsync("find=school");

        await Expect(tab.Fact("Saved at the meter")).ToContainTextAsync($"{cost.Saved:N0} USD");
        await tab.Link("school").ClickAsync();
        await Expect(tab.Fact("Saved")).ToContainTextAsync($"{cost.Low:N0} to {cost.High:N0} USD");
        await tab.Link("Saved").ClickAsync();
        await Expect(tab.Row("Cost, USD"))
            .ToHaveTextAsync([$"{cost.Saved:N0}", $"{cost.Low:N0}", $"{cost.High:N0}", $"{cost.Baseline:N0}"]);
        await Expect(tab.Page.Locator("main")).ToContainTextAsync($"since 2026-07-01 is {peakKw:0.0} kW");
        await Expect(tab.Charts("Each day")).ToBeVisibleAsync();
        await tab.AssertAccessibleAsync();
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Peak_ShowsItsTarget_AndAnEventIsAddedInLocalTimeAndCancelled()
    {
        var office = Office("grid");
        var tariff = office.Config.Tariff with { DemandCharges = [new(12, [])] };
        office = office with { Config = office.Config with { Tariff = tariff } };
        var peak = Assert.Single((await service.AddAsync(office)).Peaks);
        await using var tab = await service.OpenAsync("building=grid");
        await Expect(tab.Fact("Peak this month"))
            .ToContainTextAsync($"target is {Math.Max(peak.SoFarKw, peak.PlannedKw):0.0} kW");

        await tab.Link("Savings and peak").ClickAsync();
        await tab.Button("Add an event").ClickAsync();
        await tab.Page.GetByLabel("From").FillAsync("2026-07-16T14:00");
        await tab.Page.GetByLabel("To", new() { Exact = true }).FillAsync("2026-07-16T17:00");
        await tab.Page.GetByLabel("Hold the meter under").FillAsync("50");
        await tab.PressAsync("Enter");
        await Expect(tab.Page.Locator("main")).ToContainTextAsync("16 Jul, 14:00 to 16 Jul, 17:00, meter under 50.0 kW");
        var added = Assert.Single(await service.Host.Client.ListAsync(office, "events"));
        Assert.Equal("2026-07-16T12:00:00+00:00", added.GetProperty("from").GetString());

        await tab.Page.GetByRole(AriaRole.Button, new() { NameRegex = new Regex("^Cancel the event 2026") }).ClickAsync();
        await tab.Button("Cancel the event").ClickAsync();
        await Expect(tab.Page.Locator("main")).ToContainTextAsync("None is under way or to come.");
        Assert.Empty(await service.Host.Client.ListAsync(office, "events"));
        await tab.AssertCleanAsync();
    }

    [Fact]
    public async Task Model_ShowsItsErrorsBesideNoChange_WorstZoneFirst_AndCanBePinned()
    {
        var office = Office("learned", zones: 2);
        await service.AddAsync(office);
        var building = await service.Host.Get<BuildingStore>().FindAsync("learned", Cancel);
        LearnedZone[] zones =
        [
            .. office.Config.Model.Zones.Zip([0.1, 0.7], (zone, errorK) => new LearnedZone(zone.Id, 2500, 18)
            {
                TempErrorK = new(1, 1, 1, 100, 50) { OneHour = new(errorK, 0.8), FourHours = new(2 * errorK, 1.5) },
            }),
        ];
        await service.Host.Get<ModelStore>()
            .ChangeAsync(building.Ref, _ => new(1, building.Summary.CreatedAt, zones, []), Cancel);
        await using var tab = await service.OpenAsync("building=learned&page=model");

        await Expect(tab.Page.Locator(".conclusion")).ToContainTextAsync("0.50 K an hour ahead, and 1.00 K four hours ahead");
        await Expect(tab.Page.Locator("tbody th")).ToHaveTextAsync([zones[1].Id, zones[0].Id]);
        await tab.Button("Pin the model").ClickAsync();
        await tab.PressAsync("Tab", "Enter");
        await Expect(tab.Button("Unpin the model")).ToBeVisibleAsync();
        await tab.AssertAccessibleAsync();
        await tab.AssertCleanAsync();
    }
}
