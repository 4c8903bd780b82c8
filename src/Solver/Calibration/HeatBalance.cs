using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>A zone's heat balance. Capacity and resistances are fitted as logarithms, so that they stay positive.</summary>
internal sealed class HeatBalance : Balance
{
    // The parameters, by their place. Each wall's resistance follows them, in the order of the zone's walls.
    public const int Capacity = 0;
    public const int Envelope = 1;
    public const int OccupiedGain = 2;
    public const int UnoccupiedGain = 3;
    public const int RowGainFactor = 4;
    public const int RowGainOffset = 5;
    public const int FirstWall = 7;

    /// <summary>The heat of each person over the usual count. A plan has no use for it, but it would pass for capacity.</summary>
    private const int PersonGain = 6;

    /// <summary>A first guess may well be off by a factor of e.</summary>
    private const double LogDeviation = 1;

    private const double GainDeviationKwPerM2 = 0.03;

    private readonly History history;
    private readonly Zone zone;
    private readonly ZoneHistory own;
    private readonly int[] neighbours;
    private readonly double usualOccupants;

    public HeatBalance(Building building, History history, int index, int[] neighbours)
        : base(building, history.Zones[index].TempC)
    {
        (this.history, zone, own, this.neighbours) = (history, building.Zones[index], history.Zones[index], neighbours);
        usualOccupants = own.Occupants.Zip(own.OccupiedShare, (count, share) => count * share).Sum()
            / Math.Max(1, own.OccupiedShare.Sum());
    }

    /// <summary>The parameters of a zone with its walls, each with how far off it may be before any data is seen.</summary>
    public static Estimate[] Priors(Zone zone, IEnumerable<Wall> walls)
    {
        var gainKw = GainDeviationKwPerM2 * zone.FloorAreaM2;
        return
        [
            new(Math.Log(zone.HeatCapacityKjPerK), LogDeviation),
            new(Math.Log(zone.EnvelopeResistanceKPerKw), LogDeviation),
            new(zone.OccupiedGainKw ?? 0, gainKw),
            new(zone.UnoccupiedGainKw ?? 0, gainKw),
            new(1, 0.5),
            new(0, gainKw / 3),
            new(0, 0.2),
            .. walls.Select(wall => new Estimate(Math.Log(wall.ResistanceKPerKw), LogDeviation)),
        ];
    }

    public static bool IsGain(int place) => place is >= OccupiedGain and < FirstWall;

    protected override bool HasInputs(int step) =>
        double.IsFinite(history.OutdoorTempC[step] + own.FlowKgS[step] + own.ReheatKw[step])
        && (own.FlowKgS[step] == 0 || double.IsFinite(history.Ahus[zone.Ahu].SupplyTempC[step]));

    protected override (double Capacity, double Inflow, double Loss) TermsAt(double[] parameters, int step)
    {
        var (envelopeKwPerK, supplyKwPerK) = (Math.Exp(-parameters[Envelope]), Air.SpecificHeatKjPerKgK * own.FlowKgS[step]);
        var lossKwPerK = envelopeKwPerK + supplyKwPerK;
        var inflowKw = GainKw(parameters, step) + own.ReheatKw[step] + envelopeKwPerK * history.OutdoorTempC[step]
            + (supplyKwPerK > 0 ? supplyKwPerK * history.Ahus[zone.Ahu].SupplyTempC[step] : 0);
        for (var wall = 0; wall < neighbours.Length; wall++)
        {
            // A neighbour without a reading is taken to be as warm as the zone.
            if (MeanTempC(neighbours[wall], step) is var tempC && double.IsNaN(tempC))
                continue;
            var wallKwPerK = Math.Exp(-parameters[FirstWall + wall]);
            inflowKw += wallKwPerK * tempC;
            lossKwPerK += wallKwPerK;
        }

        return (Math.Exp(parameters[Capacity]), inflowKw, lossKwPerK);
    }

    private double MeanTempC(int other, int step) => double.Lerp(
        history.Zones[other].TempC[step], history.Zones[other].TempC[step + 1],
        Discretisation.EndWeight(Building.Dynamics, decay: 0));

    private double GainKw(double[] parameters, int step) => double.IsNaN(own.GainKw[step])
        ? double.Lerp(parameters[UnoccupiedGain], parameters[OccupiedGain], own.OccupiedShare[step])
            + parameters[PersonGain] * own.OccupiedShare[step] * (own.Occupants[step] - usualOccupants)
        : parameters[RowGainFactor] * own.GainKw[step] + parameters[RowGainOffset];
}
