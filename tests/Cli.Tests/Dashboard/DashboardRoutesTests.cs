using System.Net;
using HvacCloud.Cli.Tests.SelfHost;

namespace HvacCloud.Cli.Tests.Dashboard;

public sealed class DashboardRoutesTests
{
    [Fact]
    public async Task Get_WithoutAKey_ServesOnlyThePagesOwnFilesUnderAStrictPolicy()
    {
        await using var service = await HostedService.StartAsync();
        using var http = new HttpClient { BaseAddress = service.Client.Http.BaseAddress };
        var cancel = TestContext.Current.CancellationToken;

        using var page = await http.GetAsync("/", cancel);
        Assert.Equal("text/html", page.Content.Headers.ContentType.MediaType);
        var policy = Assert.Single(page.Headers.GetValues("Content-Security-Policy"));
        Assert.StartsWith("default-src 'none'", policy, StringComparison.Ordinal);
        Assert.DoesNotContain("unsafe", policy, StringComparison.Ordinal);
        Assert.Contains("MIT", await http.GetStringAsync("/assets/vendor/uplot/LICENSE", cancel), StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.NotFound, (await http.GetAsync("/assets/HvacCloud.Service.dll", cancel)).StatusCode);

        http.DefaultRequestHeaders.IfNoneMatch.Add(page.Headers.ETag);
        Assert.Equal(HttpStatusCode.NotModified, (await http.GetAsync("/", cancel)).StatusCode);
    }
}
