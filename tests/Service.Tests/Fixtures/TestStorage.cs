using HvacCloud.SelfHost.Azurite;

namespace HvacCloud.Service.Tests.Fixtures;

/// <summary>One Azurite for all the tests of a process. It starts when first needed, and ends with the process.</summary>
internal static class TestStorage
{
    private const int Accounts = 500;

    private static readonly Lazy<Task<AzuriteServer>> Server =
        new(() => AzuriteServer.StartAsync(dataFolder: null, Console.Error.WriteLine, CancellationToken.None, Accounts));

    private static int taken = -1;

    /// <summary>The connection string of an empty account that no other test uses. The test is skipped without Node.</summary>
    public static async Task<string> NewAccountAsync()
    {
        await RequireAzuriteAsync();
        var account = Interlocked.Increment(ref taken);
        Assert.True(account < Accounts, "The tests have used up Azurite's accounts.");
        return (await Server.Value).ConnectionStringOf(account);
    }

    /// <summary>For a test that starts an Azurite of its own: installs it, or skips the test where there is no Node.</summary>
    public static async Task RequireAzuriteAsync()
    {
        try
        {
            await AzuriteProgram.FindAsync(Console.Error.WriteLine, CancellationToken.None);
        }
        catch (NodeMissingException exception)
        {
            Assert.Skip(exception.Message);
        }
    }
}
