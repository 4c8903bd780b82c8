using HvacCloud.SelfHost;
using HvacCloud.Service.Planning.Solving;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace HvacCloud.FaultyHost;

/// <summary>
/// The self-host with <see cref="Faults"/> in place of its controllers, so that the product needs no switch for them. It takes a
/// connection string, an admin key, a task hub, and "faulty" or "sound". Its deadlines run on a clock that stands still,
/// so a busy machine misses none. A number on its input advances that by so many seconds, and any other line ends the faults.
/// </summary>
internal static class Program
{
    private static async Task Main(string[] args)
    {
        var (faults, time) = (new Faults(), new FakeTimeProvider());
        if (args[3] == "sound")
            faults.End();

        await using var storage = await StorageConnection.OpenAsync(args[0], dataFolder: null, Console.Error.WriteLine, default);
        await using var app = new ServiceHost(storage, "http://127.0.0.1:0", args[1])
        {
            TaskHub = args[2],
            Customise = services => services
                .AddSingleton<TimeProvider>(time)
                .AddSingleton<ControllerFactory>(_ => new ProbeController { OnZones = faults.Strike }),
        }.Build();
        await app.StartAsync();
        Console.WriteLine($"Listening on {app.Urls.Single()}");

        while (await Console.In.ReadLineAsync() is { } line)
        {
            if (int.TryParse(line, out var seconds))
            {
                time.Advance(TimeSpan.FromSeconds(seconds));
                continue;
            }

            faults.End();
            Console.WriteLine(Faults.Ended);
        }
    }
}
