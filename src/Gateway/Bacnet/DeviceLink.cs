using System.Diagnostics;
using System.Net;
using HvacCloud.Gateway.Bacnet.Wire;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Bacnet;

/// <summary>A device as a map names it: by its IP address, or by its instance.</summary>
internal sealed record DeviceId(IPEndPoint? Address, uint Instance = ObjectId.Wildcard)
{
    public override string ToString() => $"bacnet:{Address?.ToString() ?? $"{Instance}"}";
}

/// <summary>
/// The way to one device: where it is, how much it takes, and one request at a time, which is all that many can.
/// </summary>
/// <param name="known">Its announcement, where one has just been heard.</param>
internal sealed class DeviceLink(BacnetClient client, DeviceId id, IAm? known = null) : IDisposable
{
    /// <summary>For a device that does not say. MS/TP devices take 480 or 206.</summary>
    private const int AssumedMaxApdu = 206;

    private readonly SemaphoreSlim turn = new(1);
    private IAm? found = known;
    private long? silentAt;
    private bool isInDoubt = known is null;

    public DeviceId Id => id;

    /// <summary>The device's own object.</summary>
    public ObjectId Object => new(ObjectType.Device, found?.Instance ?? id.Instance);

    /// <exception cref="DeviceSilentException">It cannot be found.</exception>
    public Task<int> MaxApduAsync(CancellationToken cancel) => InTurnAsync(device => Task.FromResult(device.MaxApdu), cancel);

    /// <exception cref="DeviceSilentException">It does not answer.</exception>
    public async Task<Answer> AskAsync(Request request, CancellationToken cancel) => await InTurnAsync(
        async device => await client.AskAsync(device.From, request, client.Settings.Tries, cancel) ?? throw FallSilent(), cancel);

    /// <summary>For a request that a healthy device may ignore: no answer is held against it.</summary>
    public Task<Answer?> TryAskAsync(Request request, CancellationToken cancel) =>
        InTurnAsync(device => client.AskAsync(device.From, request, tries: 1, cancel), cancel);

    /// <summary>Lets the next request go out, however lately the device was silent.</summary>
    public void ForgetSilence() => silentAt = null;

    public void Dispose() => turn.Dispose();

    private async Task<T> InTurnAsync<T>(Func<IAm, Task<T>> ask, CancellationToken cancel)
    {
        await turn.WaitAsync(cancel);
        try
        {
            // The requests that queued behind an unanswered one fail at once, and do not each wait out their own tries.
            if (silentAt is { } then && Stopwatch.GetElapsedTime(then) < client.Settings.Timeout)
                throw Silence();
            if (isInDoubt)
                found = await LocateAsync(cancel) ?? found;
            isInDoubt = false;
            return await ask(found ?? throw FallSilent());
        }
        finally
        {
            turn.Release();
        }
    }

    private async Task<IAm?> LocateAsync(CancellationToken cancel)
    {
        if (id.Address is not { } address)
            return await client.FindAsync(id.Instance, cancel);
        if (await client.FindAsync(address, cancel) is { } announced)
            return announced;
        if (found is not null && found.MaxApdu != AssumedMaxApdu)
            return found;

        var request = Requests.ReadProperty(new(ObjectId.AnyDevice, PropertyId.MaxApduLengthAccepted));
        var stated = await client.AskAsync(new(address), request, tries: 1, cancel) is { Refusal: null } answer
            ? Requests.ReadResults(answer)?.Values.First().Single?.Number
            : null;
        return new(new(address), id.Instance, stated > 0 ? (int)Math.Min(stated.Value, Frames.MaxApdu) : AssumedMaxApdu);
    }

    /// <summary>It may come back at another address, or as another device, so it is looked for again.</summary>
    private DeviceSilentException FallSilent()
    {
        (silentAt, isInDoubt) = (Stopwatch.GetTimestamp(), true);
        return Silence();
    }

    private DeviceSilentException Silence() => new(found is null ? "it does not answer Who-Is" : "it does not answer");
}
