using System.Net;
using System.Net.Sockets;
using Azure.Core;
using Azure.Identity;
using HvacCloud.Formats;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Api;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace HvacCloud.Service.Tests.Storage;

public sealed class StorageAccountTests
{
    [Theory]
    [InlineData("other", "")]
    [InlineData("AzureWebJobsStorage:accountName", "hvac")]
    public void FromConfiguration_NoIdentityAskedFor_IsRefusedRatherThanGuessed(string name, string value)
    {
        var refusal = Assert.Throws<InputException>(() => StorageAccount.FromConfiguration(Settings((name, value))));

        Assert.Contains("managedidentity", refusal.Message);
    }

    // Making the clients sends nothing, and this test sends nothing with them.
    [Fact]
    public void FromConfiguration_ManagedIdentity_NamesTheAccountsEndpoints()
    {
        var account = StorageAccount.FromConfiguration(Settings(
            ("AzureWebJobsStorage:credential", "managedidentity"),
            ("AzureWebJobsStorage:accountName", "hvac"),
            ("AzureWebJobsStorage:queueServiceUri", "https://hvac.queue.example")));

        Assert.Equal(("hvac.blob.core.windows.net", "hvac.queue.example"), (account.Blobs.Uri.Host, account.Queues.Uri.Host));
    }

    [Theory]
    [InlineData("")]
    [InlineData("secret")]
    [InlineData("AccountName=a;AccountKey=secret!")]
    public void FromConnectionString_Nonsense_IsBadInputThatQuotesNothing(string connection) => Assert.DoesNotContain(
        "secret", Assert.Throws<InputException>(() => StorageAccount.FromConnectionString(connection)).Message);

    [Theory]
    [InlineData("", 90)]
    [InlineData("0.5", 0.5)]
    public void Retention_SetOrNot_IsInDays(string days, double expected) =>
        Assert.Equal(Duration.FromDays(expected), Retention.FromConfiguration(Settings((Retention.Setting, days))).Period);

    [Theory]
    [InlineData("0")]
    [InlineData("NaN")]
    [InlineData("a month")]
    public void Retention_NoPositiveNumber_IsRefused(string days) =>
        Assert.Throws<InputException>(() => Retention.FromConfiguration(Settings((Retention.Setting, days))));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Requests_StorageRefusesOrNeverAnswers_End503(bool listening)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        if (listening)
            socket.Listen();
        var endpoint = $"http://{socket.LocalEndPoint}/a";
        var connection =
            $"AccountName=a;AccountKey=a2V5;BlobEndpoint={endpoint};QueueEndpoint={endpoint};TableEndpoint={endpoint}";
        var account = StorageAccount.FromConnectionString(connection, tryTimeout: TimeSpan.FromMilliseconds(200));
        await using var api = await TestApi.StartAsync(connection, services => services.AddSingleton(account));

        var failure = Assert.ThrowsAsync<StorageUnavailableException>(() => api.Get<StorageAccount>().CheckAsync(TestApi.Cancel));
        var answers = await Task.WhenAll(
            api.SendAsync("GET /api/health"), api.SendAsync("GET /api/buildings"),
            api.SendAsync("PUT /api/buildings/a", Offices.Json("a")));

        Assert.All(answers, answer => answer.AssertProblem(503, "storage"));
        Assert.Contains($"{socket.LocalEndPoint} cannot be reached", (await failure).Message);
    }

    [Fact]
    public async Task Check_AWrongAccountKey_SaysSo()
    {
        var settings = (await TestStorage.NewAccountAsync()).Split(';')
            .Select(setting => setting.StartsWith("AccountKey=", StringComparison.Ordinal) ? "AccountKey=a2V5" : setting);

        var failure = await Assert.ThrowsAsync<StorageUnavailableException>(
            () => StorageAccount.FromConnectionString(string.Join(';', settings)).CheckAsync(TestApi.Cancel));

        Assert.Contains("credentials", failure.Message);
    }

    [Fact]
    public async Task Check_TheIdentityGivesNoToken_IsAnOutage()
    {
        using var unused = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        unused.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var identity = DelegatedTokenCredential.Create((_, _) => throw new AuthenticationFailedException("No token yet."));
        var account = StorageAccount.FromIdentity(identity, _ => new($"https://{unused.LocalEndPoint}/a"));

        var failure = await Assert.ThrowsAsync<StorageUnavailableException>(() => account.CheckAsync(TestApi.Cancel));

        Assert.Contains("No token yet.", failure.Message);
    }

    private static IConfiguration Settings(params (string Name, string Value)[] settings) =>
        new ConfigurationBuilder().AddInMemoryCollection(settings.ToDictionary()).Build();
}
