using Azure.Core;
using Azure.Data.Tables;
using Azure.Identity;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;
using HvacCloud.Formats;
using Microsoft.Extensions.Configuration;

namespace HvacCloud.Service.Storage;

/// <summary>The three clients of one storage account. Making them sends nothing.</summary>
internal sealed record StorageAccount(BlobServiceClient Blobs, QueueServiceClient Queues, TableServiceClient Tables)
{
    /// <summary>The Functions host's own setting, so that the service and its triggers cannot name different accounts.</summary>
    public const string Setting = "AzureWebJobsStorage";

    // Three tries of eight seconds: storage that never answers is given up on within half a minute.
    private const int Retries = 2;
    private static readonly TimeSpan TryTimeout = TimeSpan.FromSeconds(8);

    public static StorageAccount FromConnectionString(string connection, TimeSpan? tryTimeout = null)
    {
        try
        {
            return new(
                new(connection, Bounded(new BlobClientOptions(), tryTimeout)),
                new(connection, Bounded(QueueOptions(), tryTimeout)),
                new(connection, Bounded(new TableClientOptions(), tryTimeout)));
        }
        catch (Exception exception) when (exception is FormatException or ArgumentException or InvalidOperationException)
        {
            // The parser's own message may quote the account's key.
            throw new InputException(
                "the storage connection", "it is not a connection string with an account's blob, queue and table endpoints");
        }
    }

    /// <summary>A connection string, or else a managed identity where the settings ask for one by name.</summary>
    public static StorageAccount FromConfiguration(IConfiguration configuration)
    {
        var settings = configuration.GetSection(Setting);
        if (!string.IsNullOrWhiteSpace(settings.Value))
            return FromConnectionString(settings.Value);
        if (!string.Equals(settings["credential"], "managedidentity", StringComparison.OrdinalIgnoreCase))
            throw new InputException(Setting, $"set it to a connection string, or set {Setting}__credential to managedidentity");

        var identity = new ManagedIdentityCredential(settings["clientId"] is { Length: > 0 } clientId
            ? ManagedIdentityId.FromUserAssignedClientId(clientId)
            : ManagedIdentityId.SystemAssigned);
        return FromIdentity(identity, service => Endpoint(settings, service));
    }

    public static StorageAccount FromIdentity(TokenCredential identity, Func<string, Uri> endpointOf) => new(
        new(endpointOf("blob"), identity, Bounded(new BlobClientOptions())),
        new(endpointOf("queue"), identity, Bounded(QueueOptions())),
        new(endpointOf("table"), identity, Bounded(new TableClientOptions())));

    /// <summary>Asks each of the three services for something small.</summary>
    /// <exception cref="StorageUnavailableException">One of them does not answer, or refuses the credentials.</exception>
    public Task CheckAsync(CancellationToken cancel) => Task.WhenAll(
        Blobs.GetBlobContainerClient(StorageNames.Buildings).ExistsAsync(cancel),
        Queues.GetQueueClient(StorageNames.PlanQueue).ExistsAsync(cancel),
        new EntityTable(Tables, StorageNames.Activity).FindAsync("-", "-", cancel));

    private static Uri Endpoint(IConfigurationSection settings, string service) =>
        settings[$"{service}ServiceUri"] is { Length: > 0 } uri ? new Uri(uri)
        : settings["accountName"] is { Length: > 0 } account ? new Uri($"https://{account}.{service}.core.windows.net")
        : throw new InputException(Setting, $"set {Setting}__accountName or {Setting}__{service}ServiceUri");

    // The Functions queue trigger reads Base64.
    private static QueueClientOptions QueueOptions() => new() { MessageEncoding = QueueMessageEncoding.Base64 };

    private static T Bounded<T>(T options, TimeSpan? tryTimeout = null)
        where T : ClientOptions
    {
        options.Retry.MaxRetries = Retries;
        options.Retry.Delay = TimeSpan.FromMilliseconds(400);
        options.Retry.MaxDelay = TimeSpan.FromSeconds(2);
        options.Retry.NetworkTimeout = tryTimeout ?? TryTimeout;

        // A miss or a lost race is an everyday answer here, and the clients would log each as a warning.
        options.Diagnostics.IsLoggingEnabled = false;
        options.AddPolicy(new OutagePolicy(), HttpPipelinePosition.PerCall);
        return options;
    }
}
