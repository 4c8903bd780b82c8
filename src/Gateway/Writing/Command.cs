using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Writing;

/// <summary>Our command at one point: whether we hold it, on disk as in memory, and the faults of writing to it.</summary>
/// <param name="point">Null for a point that an earlier run left held, and that is not in the map at this priority.</param>
internal sealed class Command(Hold hold, MapPoint? point, IDevice device, HeldPoints held, Faults faults)
{
    private readonly IOutput output = device.OutputAt(hold.Address, hold.Priority);
    private readonly object subject = point ?? (object)hold.Address;

    /// <summary>Until the point has been looked at, it may hold a value from a run whose data folder is gone.</summary>
    private bool isInDoubt = true;
    private bool hasFailedToRelinquish;

    public MapPoint? Point => point;

    public IOutput Output => output;

    public bool IsHeld { get; private set; } = held.LeftOver.Contains(hold);

    /// <summary>Whether it has been relinquished since the start, which comes before any write.</summary>
    public bool IsCleared => !isInDoubt;

    /// <summary>A stop does not wait for a dead device that we have never written to.</summary>
    public bool IsWorthWaitingFor => IsHeld || !hasFailedToRelinquish;

    public Task<bool> TryAsync(string code, Func<Task> step) => faults.TryAsync(code, subject, point?.Zone, device, step);

    public void SetFault(string code, string? cause) => faults.Set(code, subject, cause, point?.Zone);

    public async Task<Reading> ReadAsync(CancellationToken cancel) => Heard(await output.ReadAsync(cancel));

    public async Task<Reading> WriteAsync(double value, DateTimeOffset validUntil, CancellationToken cancel)
    {
        if (!IsHeld)
            held.Add(hold);
        IsHeld = true;
        SetFault(Faults.RelinquishFailed, null);
        return Heard(await output.WriteAsync(value, validUntil, cancel));
    }

    public async Task RelinquishAsync(CancellationToken cancel)
    {
        if (!IsHeld && !isInDoubt)
            return;

        hasFailedToRelinquish = !await TryAsync(IsHeld ? Faults.RelinquishFailed : Faults.PointUnreadable, async () =>
        {
            await output.RelinquishAsync(IsHeld, cancel);
            if (IsHeld)
                held.Remove(hold);
            (IsHeld, isInDoubt) = (false, false);
        });
        if (IsHeld)
            SetFault(Faults.RelinquishFailed, "it may still hold our value");
        else if (!isInDoubt && hold.Address is BacnetAddress)
            Heard(default);
    }

    public override string ToString() => $"{subject}";

    /// <summary>A device that has only setpoints is never polled, so its silence ends here.</summary>
    private Reading Heard(Reading reading)
    {
        faults.Set(Faults.DeviceSilent, device.Name, null);
        return reading;
    }
}
