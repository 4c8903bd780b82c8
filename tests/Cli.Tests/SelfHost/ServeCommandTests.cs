using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Cli.Tests.SelfHost;

public class ServeCommandTests
{
    private static readonly ControlSettings Live = new() { Controller = ControllerCatalog.Rules, Mode = ControlMode.Live };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Serve_RowsPosted_BecomeSetpointsThatOutlastAStopAndAKill()
    {
        await TestStorage.RequireAzuriteAsync();
        using var data = new TempFolder();
        var (before, after) = (TestBuildings.Make("before", Live), TestBuildings.Make("after", Live));
        Plan plan;
        using (var first = await ServiceProcess.ServeAsync(new() { ["HVAC_TIMER"] = "off" }, "--data", data.Path))
        {
            await PostAsync(first.Client, before);
            plan = await first.Client.PlanAsync(before);
            var setpoints = await first.Client.GetAsync(before, "setpoints");
            Assert.False(setpoints.GetProperty("release").GetBoolean());
            Assert.Contains(
                setpoints.GetProperty("zones")[0].GetProperty("flowKgS").GetDouble(),
                plan.Steps.Select(step => step.Zones[0].FlowKgS));

            await Hvac.TerminateAsync(first.Process);
            await first.Process.WaitForExitAsync(Cancellation);
            Assert.Equal(0, first.Process.ExitCode);
            Assert.DoesNotContain(ServiceClient.AdminKey, first.Output);
        }

        using (var second = await ServiceProcess.ServeAsync(new() { ["HVAC_TIMER"] = "off" }, "--data", data.Path))
        {
            Assert.Equal(plan.CreatedAt, (await second.Client.PlanAsync(before)).CreatedAt);
            await PostAsync(second.Client, after);
            second.Kill();
        }

        // It starts only once the killed one's Azurite has ended by itself. Nobody asks for this plan: the start queues it.
        using var third = await ServiceProcess.ServeAsync([], "--data", data.Path);
        await Patiently.UntilAsync("the start's plan", async () => await third.Client.ListAsync(after, "plans") is [_, ..]);
        Assert.Equal(3, (await third.Client.ListAsync(after, "measurements")).Length);
    }

    [Fact]
    public async Task Serve_NoAdminKeySet_ShowsOneThatWorks()
    {
        using var service = await ServiceProcess.ServeAsync(
            new() { ["HVAC_ADMIN_KEY"] = "" }, "--storage", await TestStorage.NewAccountAsync());
        using var client = new ServiceClient(
            $"{service.Client.Http.BaseAddress}", await service.WaitForLineAsync("admin key is: "));

        using var withIt = await client.Http.GetAsync("/api/buildings", Cancellation);
        using var withAnother = await service.Client.Http.GetAsync("/api/buildings", Cancellation);

        Assert.Equal((200, 401), ((int)withIt.StatusCode, (int)withAnother.StatusCode));
    }

    [Fact]
    public async Task Serve_FiveThousandZones_PlansThemAsActivities()
    {
        var connection = await TestStorage.NewAccountAsync();
        var day = TestBuildings.Make("large", new(), zones: Limits.Zones);
        var building = day with
        {
            Tables = day.Tables with { Zones = [.. day.Tables.Zones.Where(row => row.Time == day.FirstSlot())] },
        };
        await building.StoreInAsync(connection);
        using var service = await ServiceProcess.FaultyAsync(connection, sound: true);

        var plan = await service.Client.PlanAsync(building);

        await building.AssertIsLocalPlanAsync(plan, new FaultyHost.ProbeController());
    }

    [Fact]
    public async Task Serve_TheLongestZoneId_FitsAnOverridesAddress()
    {
        await using var service = await HostedService.StartAsync();
        var (config, id) = (TestBuildings.Make("long", Live).Config, new string('長', EquipmentJson.LongestName));
        var model = config.Model with { Zones = [config.Model.Zones[0] with { Id = id }], Walls = [] };
        await service.Get<BuildingStore>().PutAsync(config with { Model = model }, Cancellation);

        using var answer = await service.Client.Http.PutAsJsonAsync(
            $"/api/buildings/long/overrides/{id}", new { flowKgS = 0, until = DateTimeOffset.UtcNow.AddHours(1) }, Cancellation);

        Assert.Equal(id, (await answer.Content.ReadFromJsonAsync<JsonObject>(Cancellation))["zone"].ToString());
    }

    [Theory]
    [InlineData("--urls", "--urls", "localhost:80")]
    [InlineData("--urls", "--urls", "http://locahost:5080")]
    [InlineData("--storage", "--data", "here", "--storage", "there")]
    [InlineData("connection string", "--storage", "nonsense")]
    public async Task Serve_BadOptions_AreRefused(string word, params string[] args) =>
        (await Hvac.RunAsync(["serve", .. args])).AssertRefused(word);

    [Fact]
    public async Task Serve_PortTaken_SaysSoWithoutAStackTrace()
    {
        using var taken = new TcpListener(System.Net.IPAddress.Loopback, 0);
        taken.Start();

        var run = await Hvac.RunAsync(
            "serve", "--urls", $"http://{taken.LocalEndpoint}", "--storage", await TestStorage.NewAccountAsync());

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("address already in use", run.Errors);
        Assert.DoesNotContain("   at ", run.Errors);
    }

    private static async Task PostAsync(ServiceClient client, BuildingFolder building)
    {
        var address = $"/api/buildings/{building.Config.Id}";
        using var config = new StringContent(BuildingJson.Write(building.Config), null, "application/json");
        (await client.Http.PutAsync(address, config, Cancellation)).EnsureSuccessStatusCode();
        foreach (var (route, table) in new[] { ("forecasts/site", SiteTable.Schema), ("measurements", MeasurementTable.Schema) })
        {
            await using var csv = new StringWriter();
            TableWriter.Write(csv, table, building.Tables[table], building.Config.TimeZone);
            using var rows = new StringContent(csv.ToString(), null, "text/csv");
            (await client.Http.PostAsync($"{address}/{route}", rows, Cancellation)).EnsureSuccessStatusCode();
        }
    }
}
