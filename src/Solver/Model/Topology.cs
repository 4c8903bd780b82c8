namespace HvacCloud.Solver.Model;

/// <summary>The zone on the other side of a wall.</summary>
internal readonly record struct Neighbour(int Zone, double ConductanceKwPerK);

/// <summary>Who touches whom: each zone's neighbours, and each AHU's zones.</summary>
internal sealed class Topology
{
    private readonly Neighbour[][] neighbours;
    private readonly int[][] zonesByAhu;
    private readonly double[] wallsKwPerK;

    public Topology(Building building)
    {
        var zones = building.Zones;
        var walls = zones.Select(_ => new List<Neighbour>()).ToArray();
        foreach (var wall in building.Walls)
        {
            walls[wall.ZoneA].Add(new(wall.ZoneB, 1 / wall.ResistanceKPerKw));
            walls[wall.ZoneB].Add(new(wall.ZoneA, 1 / wall.ResistanceKPerKw));
        }

        var fed = building.Ahus.Select(_ => new List<int>()).ToArray();
        wallsKwPerK = new double[zones.Count];
        for (var zone = 0; zone < zones.Count; zone++)
        {
            fed[zones[zone].Ahu].Add(zone);
            foreach (var neighbour in walls[zone])
                wallsKwPerK[zone] += neighbour.ConductanceKwPerK;
        }

        neighbours = Array.ConvertAll(walls, list => list.ToArray());
        zonesByAhu = Array.ConvertAll(fed, list => list.ToArray());
    }

    public ReadOnlySpan<Neighbour> NeighboursOf(int zone) => neighbours[zone];

    /// <summary>The zones that an AHU feeds, in the building's order. There may be none.</summary>
    public ReadOnlySpan<int> ZonesOf(int ahu) => zonesByAhu[ahu];

    /// <summary>The zone's own term in its heat balance: the conductance of all its walls.</summary>
    public double WallsKwPerK(int zone) => wallsKwPerK[zone];

    /// <summary>The neighbours' term in the zone's heat balance, Σ T_j / R_ij.</summary>
    public double WallInflowKw(int zone, ReadOnlySpan<double> tempC)
    {
        var inflowKw = 0.0;
        foreach (var neighbour in neighbours[zone])
            inflowKw += neighbour.ConductanceKwPerK * tempC[neighbour.Zone];
        return inflowKw;
    }

    /// <summary>The sum of a value over the zones of one AHU.</summary>
    public double Sum(int ahu, ReadOnlySpan<double> byZone)
    {
        var sum = 0.0;
        foreach (var zone in zonesByAhu[ahu])
            sum += byZone[zone];
        return sum;
    }
}
