using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace HvacCloud.Service.Tests.Planning;

public class HousekeepingTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Run_HistoriesWithoutEndOrAFailingEngine_StillPurgesTheRestBeforeTheNextTick(bool failing)
    {
        var start = new DateTimeOffset(DateTime.UtcNow.Date.AddDays(2).AddHours(3.25));
        var time = new FakeTimeProvider(start);
        var account = StorageAccount.FromConnectionString(await TestStorage.NewAccountAsync());
        await using var services = new ServiceCollection()
            .AddHvacService(account, "key", new ConfigurationManager()).AddSingleton<TimeProvider>(time).BuildServiceProvider();
        await services.GetRequiredService<RunBlobs>().CreateAsync(new("old", null), "inputs.json", new("{}"), Cancel);
        await account.Tables.CreateTableAsync(StorageNames.TableOf(new("deleted", new string('0', 32))), Cancel);

        await services.GetRequiredService<Housekeeping>().RunAsync(start, new BackloggedEngine(time, failing), Cancel);

        Assert.InRange(time.GetUtcNow(), start, start.AddMinutes(15));
        Assert.Empty(await Storage.AccountImage.TakeAsync(account));
    }

    private sealed class BackloggedEngine(FakeTimeProvider time, bool failing) : IOrchestrations
    {
        public Task StartAsync(string name, string instanceId, object input, CancellationToken cancellation) =>
            throw new NotSupportedException();

        public Task<HistoriesPurged> PurgeAsync(DateTimeOffset before, TimeSpan timeout, CancellationToken cancellation)
        {
            time.Advance(timeout);
            cancellation.ThrowIfCancellationRequested();
            return failing ? throw new TimeoutException() : Task.FromResult(new HistoriesPurged(100, IsComplete: false));
        }
    }
}
