using Azure.Storage.Blobs;
using HvacCloud.SelfHost.Azurite;
using HvacCloud.Service.Tests.Fixtures;

namespace HvacCloud.Service.Tests.Hosting;

public class AzuriteServerTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task StartAsync_FolderInUse_IsRefusedAndTheDataOutlastsAStop()
    {
        await TestStorage.RequireAzuriteAsync();
        using var folder = new TempFolder();
        await using (var first = await StartAsync(folder))
        {
            await Notes(first.ConnectionString).CreateAsync(cancellationToken: Cancellation);
            var refusal = await Assert.ThrowsAsync<AzuriteUnavailableException>(() => StartAsync(folder));
            Assert.Contains("Another hvac is using", refusal.Message);
        }

        await using var second = await StartAsync(folder);
        Assert.True(await Notes(second.ConnectionString).ExistsAsync(Cancellation));
    }

    [Fact]
    public async Task ConnectionStringOf_TwoAccounts_ShareNothing()
    {
        await Notes(await TestStorage.NewAccountAsync()).CreateAsync(cancellationToken: Cancellation);

        Assert.False(await Notes(await TestStorage.NewAccountAsync()).ExistsAsync(Cancellation));
    }

    private static Task<AzuriteServer> StartAsync(TempFolder folder) =>
        AzuriteServer.StartAsync(folder.Path, _ => { }, Cancellation);

    private static BlobContainerClient Notes(string connectionString) => new(connectionString, "notes");
}
