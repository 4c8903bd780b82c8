using System.Text.Json;
using HvacCloud.Control.Status;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>What one of a building's gateways last said is wrong.</summary>
internal sealed record GatewayReport(string Gateway, Instant Time, IReadOnlyList<Fault> Faults)
{
    // With these two, a building's activity and its unsent alerts each fit an entity.
    private const int MostReports = 4;
    private const int MostCharacters = 5000;

    /// <summary>A gateway repeats its report every five minutes. One that has been retired leaves no fault behind.</summary>
    private static readonly Duration Life = Duration.FromMinutes(15);

    public bool StandsAt(Instant now) => Faults.Count > 0 && now - Time <= Life;

    /// <summary>The reports to keep once this one has come, with as many of its first faults as fit. Null for none.</summary>
    public IReadOnlyList<GatewayReport>? Joining(IReadOnlyList<GatewayReport>? earlier)
    {
        var room = MostCharacters;
        var fitting = Faults.TakeWhile(fault => (room -= JsonSerializer.Serialize(fault, StoredFormat.Json).Length) >= 0);
        var kept = (earlier ?? []).Where(other => other.Gateway != Gateway).Append(this with { Faults = [.. fitting] })
            .Where(report => report.StandsAt(Time))
            .TakeLast(MostReports)
            .ToList();
        return kept.Count > 0 ? kept : null;
    }
}
