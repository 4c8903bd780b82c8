namespace HvacCloud.Solver.Execution;

/// <summary>All that some zones need for one round, besides the problem.</summary>
internal sealed record ZoneTask(ZoneRange Zones, double[] Broadcast, double[] Iterates);

/// <summary>Those zones' new iterates, and their share of the totals.</summary>
internal sealed record ZoneReply(ZoneRange Zones, double[] Iterates, double[] Totals);

/// <summary>
/// A round as messages, for an executor whose steps run in different processes. Between two rounds a solve is its shared
/// state and one task for each batch of zones; after the fan-out it is that shared state and the replies.
/// </summary>
internal static class Messages
{
    public static double[] SaveShared(this Workspace workspace) => Wire.Write(workspace.PassShared);

    public static ZoneTask[] SaveTasks(this Workspace workspace, int zonesPerTask)
    {
        var broadcast = Wire.Write(workspace.PassBroadcast);
        return
        [
            .. ZoneRange.Batches(workspace.Problem.ZoneCount, zonesPerTask)
                .Select(zones => new ZoneTask(zones, broadcast, Wire.Write(workspace.PassZones(zones)))),
        ];
    }

    /// <summary>Brings a blank workspace to where it stood between two rounds.</summary>
    public static void Restore(this Workspace workspace, double[] shared, IEnumerable<ZoneTask> tasks)
    {
        Wire.Read(shared, workspace.PassShared);
        foreach (var task in tasks)
            Wire.Read(task.Iterates, workspace.PassZones(task.Zones));
    }

    /// <summary>The zones' half of a round, on a blank workspace: a pure function of the task.</summary>
    public static ZoneReply Solve(this Workspace workspace, ZoneTask task)
    {
        Wire.Read(task.Broadcast, workspace.PassBroadcast);
        Wire.Read(task.Iterates, workspace.PassZones(task.Zones));
        var totals = new double[workspace.TotalsLength];
        workspace.CreateWorker().Solve(task.Zones, totals);
        return new ZoneReply(task.Zones, Wire.Write(workspace.PassZones(task.Zones)), totals);
    }

    /// <summary>The coordinator's half of a round, on a blank workspace.</summary>
    public static StageStatus Gather(this Workspace workspace, double[] shared, IEnumerable<ZoneReply> replies)
    {
        Wire.Read(shared, workspace.PassShared);
        var totals = new double[workspace.TotalsLength];
        foreach (var reply in replies)
        {
            Wire.Read(reply.Iterates, workspace.PassZones(reply.Zones));
            for (var i = 0; i < totals.Length; i++)
                totals[i] += reply.Totals[i];
        }

        return workspace.Gather(totals);
    }

    private static Action<Wire> PassZones(this Workspace workspace, ZoneRange zones) => wire =>
    {
        for (var position = zones.First; position < zones.End; position++)
            workspace.PassZone(position, wire);
    };
}
