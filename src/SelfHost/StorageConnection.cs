using HvacCloud.SelfHost.Azurite;
using HvacCloud.Service.Storage;

namespace HvacCloud.SelfHost;

/// <summary>Storage that is known to answer: the account that the user named, or else an Azurite of our own.</summary>
internal sealed class StorageConnection : IAsyncDisposable
{
    /// <summary>Our own Azurite is silent only while it saves, and a request sent again just adds to its backlog.</summary>
    private static readonly TimeSpan OwnTryTimeout = TimeSpan.FromMinutes(2);

    private readonly AzuriteServer? azurite;

    private StorageConnection(string text, AzuriteServer? azurite)
    {
        (Text, this.azurite) = (text, azurite);
        Account = StorageAccount.FromConnectionString(text, IsOurOwn ? OwnTryTimeout : null);
    }

    /// <summary>The connection string. It holds a key, so it is never shown.</summary>
    public string Text { get; }

    public StorageAccount Account { get; }

    /// <summary>Whether it is an Azurite that nothing else writes to.</summary>
    public bool IsOurOwn => azurite is not null;

    /// <summary>How much our own Azurite has saved of tables, which it cannot do past 512 MB.</summary>
    public long TableBytes => azurite?.TableBytes ?? 0;

    /// <summary>Completes if our own Azurite ends.</summary>
    public Task Lost => azurite?.Exited ?? Task.Delay(Timeout.Infinite);

    /// <param name="dataFolder">Where our own Azurite keeps its data; null for nowhere.</param>
    /// <exception cref="StorageUnavailableException">The named account does not answer.</exception>
    /// <exception cref="AzuriteUnavailableException">Azurite cannot be installed or started.</exception>
    public static async Task<StorageConnection> OpenAsync(
        string? connection, string? dataFolder, Action<string> progress, CancellationToken cancellation)
    {
        if (connection is null)
        {
            var azurite = await AzuriteServer.StartAsync(dataFolder, progress, cancellation);
            return new StorageConnection(azurite.ConnectionString, azurite);
        }

        var named = new StorageConnection(connection, null);
        await named.Account.CheckAsync(cancellation);
        return named;
    }

    public ValueTask DisposeAsync() => azurite?.DisposeAsync() ?? ValueTask.CompletedTask;
}
