namespace HvacCloud.SelfHost.Azurite;

/// <summary>What Node runs before Azurite itself.</summary>
internal static class AzuritePreload
{
    // Closing its input is how Azurite is asked to save and stop. That works on every system, and also happens when this
    // process is killed. A terminal's Ctrl+C is kept from it, because it must outlast the service that it stores for.
    private const string StopWithParent = """
        const ignore = () => {};
        process.stdout.on('error', ignore);
        process.stdin.on('end', () => {
          if (!process.emit('SIGTERM')) process.exit();
        }).resume().unref?.();
        process.on('SIGINT', ignore);
        const once = process.once.bind(process);
        process.once = (name, listener) => name === 'SIGINT' ? process : once(name, listener);
        """;

    // Each queue request removes the expired messages, and Azurite's database rebuilds every index even when there are none.
    // With a fleet's timers waiting, that is a quarter of its time. Where the database is not found, nothing is changed.
    private const string SkipEmptyRemovals = """
        import { realpathSync } from 'node:fs';
        import { createRequire } from 'node:module';
        try {
          const collection = createRequire(realpathSync(process.argv[1]))('lokijs').Collection.prototype;
          const removeBatch = collection.removeBatch;
          collection.removeBatch = function (batch) {
            if (batch.length > 0) removeBatch.call(this, batch);
          };
        } catch {}
        """;

    public static string NodeOptions => $"{Import(StopWithParent)} {Import(SkipEmptyRemovals)}";

    private static string Import(string module) => $"--import=data:text/javascript,{Uri.EscapeDataString(module)}";
}
