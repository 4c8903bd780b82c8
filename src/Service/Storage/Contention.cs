namespace HvacCloud.Service.Storage;

/// <summary>Paces a read, change and conditional write that other writers may beat.</summary>
internal static class Contention
{
    private const int MaxTries = 30;

    /// <summary>Waits for a random and growing time after a lost try, and gives up after a few seconds of them.</summary>
    public static Task BackOffAsync(int lostTries, CancellationToken cancel) => lostTries < MaxTries
        ? Task.Delay(Random.Shared.Next(20 * lostTries), cancel)
        : throw new StorageUnavailableException("Too many changes to this building arrived at once.");
}
