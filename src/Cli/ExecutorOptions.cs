using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Planning;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.SelfHost;

namespace HvacCloud.Cli;

/// <summary>The options that say where a command's solves run.</summary>
internal sealed class ExecutorOptions
{
    private const string Local = "local";
    private const string Durable = "durable";
    private const int MostThreads = 256;

    private readonly Option<string?> executor = CommonOptions.Choice(
        "--executor", "Solve on this machine's threads (the default), or as a durable orchestration.", [Local, Durable]);

    private readonly Option<string?> storage = CommonOptions.Storage();
    private readonly Option<int?> threads = CommonOptions.Count(
        "--threads", "Threads for the zones. Default: one a core.", MostThreads);

    public void AddTo(Command command)
    {
        command.Add(executor);
        command.Add(storage);
        command.Add(threads);
    }

    /// <summary>Runs work on the chosen runner, and then stops whatever the runner started.</summary>
    public async Task<T> RunAsync<T>(
        ParseResult parsed, BuildingConfig config, Func<ISolveRunner, Task<T>> work, CancellationToken cancellation)
    {
        if (parsed.GetValue(executor) == Durable)
        {
            await using var durable =
                await DurableSolveRunner.StartAsync(parsed.GetValue(storage), config.ZonesPerActivity, Output.Note, cancellation);
            return await work(durable);
        }

        if (parsed.GetValue(storage) is not null)
            throw new InputException(storage.Name, $"only the durable executor uses storage. Add --executor {Durable}.");

        using var local = new LocalSolveRunner(parsed.GetValue(threads) ?? Environment.ProcessorCount);
        return await work(local);
    }
}
