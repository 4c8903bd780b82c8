using System.Globalization;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Writing;

/// <summary>A point that takes a setpoint: its unit, its limits, and what was last seen in it.</summary>
internal sealed class Target(Command command)
{
    private Reading seen;
    private (double Value, DateTimeOffset Until, string Cause)? altered;

    public Command Command => command;

    /// <summary>The newest lease whose value is known to have arrived.</summary>
    public Lease? WrittenUnder { get; set; }

    /// <summary>A thermostat's setpoint as it was last seen, whoever gave it.</summary>
    public double? InForceC => seen.Value is { } value ? UnitOrMaps.ToService(value) : null;

    private MapPoint Point => command.Point!;

    private PointUnit UnitOrMaps =>
        Point.IsUnitStated || seen.Unit is null ? Point.Unit : Point.FindUnit(seen.Unit) ?? Point.Unit;

    public bool Is(Setpoint setpoint) => command.Point?.Quantity == setpoint;

    public double? WantedC(Lease lease) => ValueFor(lease) is { } value ? UnitOrMaps.ToService(value) : null;

    /// <summary>In the point's unit, inside the owner's limits, and to the six digits that a BACnet real keeps.</summary>
    public double? ValueFor(Lease lease) => lease.ValueOf(Point) is { } value
        ? Point.Limits.Clamp(double.Parse($"{UnitOrMaps.FromService(value):G6}", CultureInfo.CurrentCulture))
        : null;

    public async Task ReadAsync(CancellationToken cancel) => seen = await command.ReadAsync(cancel);

    /// <summary>Writes a value, unless it is already there.</summary>
    public async Task HoldAsync(double value, Lease lease, CancellationToken cancel)
    {
        if (!command.Output.CanRelinquish)
            throw new PointException("it has no priority array, so it could not be handed back");

        // 23 in a point that counts in °F is a map's worst mistake. Only a temperature's units differ in their zero.
        var unit = Point.UnitGiven(seen.Unit);
        if (Point.Disagreement(seen.Unit) is { } disagreement && Point.FindUnit(seen.Unit!)?.Zero != unit.Zero)
            throw new PointException(disagreement);
        if (!Point.Quantity.Plausible.Contains(Math.Round(unit.ToService(value), 3)))
            throw new PointException($"the map's min and max make it {value:G6}, which is not plausible");

        // To try such a value on every cycle would move the equipment to and fro.
        if (altered is var (asked, until, cause) && asked == value && until == lease.ValidUntil)
            throw new PointException(cause);

        try
        {
            if (!command.Output.Holds(value, lease.ValidUntil))
                seen = await command.WriteAsync(value, lease.ValidUntil, cancel);
            WrittenUnder = lease;
        }
        catch (ValueAlteredException exception)
        {
            (altered, WrittenUnder) = ((value, lease.ValidUntil, exception.Message), null);
            throw;
        }
    }

    /// <summary>The point is no longer wanted, so neither is the news that it cannot be written.</summary>
    public void Forget()
    {
        command.SetFault(Faults.WriteFailed, null);
        if (command.IsCleared)
            command.SetFault(Faults.PointUnreadable, null);
    }

    public async Task RelinquishAsync(CancellationToken cancel)
    {
        await command.RelinquishAsync(cancel);
        if (!command.IsHeld)
            (seen, WrittenUnder) = (seen with { Value = null }, null);
    }

    /// <returns>False where that cannot be told.</returns>
    public async Task<bool> RisesWithoutUsAsync(CancellationToken cancel)
    {
        try
        {
            return (await command.ReadAsync(cancel)).Value < await command.Output.ValueWithoutUsAsync(cancel);
        }
        catch (PointException)
        {
            // Relinquishing will meet the same trouble, and report it.
            return false;
        }
    }
}
