using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Service.Tests.Fixtures;
using NodaTime;

namespace HvacCloud.Cli.Tests.SelfHost;

/// <summary>The routes for plans, as an outside program with the admin key calls them.</summary>
internal sealed class ServiceClient(string url, string key = ServiceClient.AdminKey) : IDisposable
{
    public const string AdminKey = "the-admin-key-of-these-tests";

    public HttpClient Http { get; } = new()
    {
        BaseAddress = new Uri(url),
        DefaultRequestHeaders = { Authorization = new("Bearer", key) },
        Timeout = Patiently.Limit,
    };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <returns>Where the plan will be.</returns>
    public async Task<Uri> RequestAsync(BuildingFolder building, Instant? slot = null)
    {
        using var response = await Http.PostAsJsonAsync(
            $"/api/buildings/{building.Config.Id}/plans",
            new { at = slot ?? building.FirstSlot() },
            ProductJson.Compact,
            Cancellation);
        Assert.Equal(HttpStatusCode.Accepted, response.StatusCode);
        return response.Headers.Location;
    }

    /// <summary>Polls, and so also shows that a reader gets "not yet" or a whole plan, and never anything between.</summary>
    public Task<Plan> WaitForPlanAsync(Uri location) =>
        Patiently.GetAsync($"a plan at {location}", () => FindPlanAsync(location));

    public async Task<Plan?> FindPlanAsync(Uri location)
    {
        using var response = await Http.GetAsync(location, Cancellation);
        if (response.StatusCode is HttpStatusCode.Accepted or HttpStatusCode.ServiceUnavailable)
            return null;

        Assert.Equal(HttpStatusCode.OK, response.StatusCode);
        return await response.Content.ReadFromJsonAsync<Plan>(ProductJson.Compact, Cancellation);
    }

    public async Task<Plan> PlanAsync(BuildingFolder building, Instant? slot = null) =>
        await WaitForPlanAsync(await RequestAsync(building, slot));

    public Task<JsonElement> GetAsync(BuildingFolder building, string route) =>
        Http.GetFromJsonAsync<JsonElement>($"/api/buildings/{building.Config.Id}/{route}", Cancellation);

    public async Task<JsonElement[]> ListAsync(BuildingFolder building, string route) =>
        [.. (await GetAsync(building, route)).GetProperty("items").EnumerateArray()];

    public void Dispose() => Http.Dispose();
}
