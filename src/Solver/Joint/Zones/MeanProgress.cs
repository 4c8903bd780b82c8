namespace HvacCloud.Solver.Joint.Zones;

/// <summary>How the last move went for one AHU's zones.</summary>
/// <param name="PrimalStep">
/// Weighted by size, as the totals that the AHU must follow are. So is <paramref name="DualStep"/>.
/// </param>
/// <param name="ShorterStep">
/// Counting each zone alike, since a small one can be stuck too. So does <paramref name="Asked"/>.
/// </param>
internal readonly record struct MeanProgress(double PrimalStep, double DualStep, double ShorterStep, double Asked)
{
    public static MeanProgress Of(ZoneLayout layout, ReadOnlySpan<int> zones)
    {
        double primal = 0, dual = 0, shorter = 0, asked = 0, totalKgS = 0;
        foreach (var zone in zones)
        {
            var (index, lane) = layout.SeatOf(zone);
            var block = layout.Block(index);
            var sizeKgS = block.Constants.SizeKgS[lane];
            double zonePrimal = block.Progress.Taken.Primal[lane], zoneDual = block.Progress.Taken.Dual[lane];
            primal += sizeKgS * zonePrimal;
            dual += sizeKgS * zoneDual;
            totalKgS += sizeKgS;
            shorter += Math.Min(zonePrimal, zoneDual);
            asked += block.Progress.Asked[lane];
        }

        return new MeanProgress(primal / totalKgS, dual / totalKgS, shorter / zones.Length, asked / zones.Length);
    }
}
