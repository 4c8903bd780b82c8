using System.Runtime.CompilerServices;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Calibration;

/// <summary>
/// A zone's heat balance. Capacities, resistances and times are fitted as logarithms, so that they stay positive.
/// </summary>
internal sealed class HeatBalance : Balance
{
    // The parameters, by their place. Each wall's resistance follows them, in the order of the zone's walls.
    public const int Capacity = 0;
    public const int Envelope = 1;
    public const int OccupiedGain = 2;
    public const int UnoccupiedGain = 3;
    public const int RowGainFactor = 4;
    public const int RowGainOffset = 5;
    public const int FirstWall = FirstShape + LoadShapes.Count;

    /// <summary>The heat of each person over the usual count. A plan has no use for it, but it would pass for capacity.</summary>
    private const int PersonGain = 6;

    /// <summary>Each mass's conductance, and then its time constant.</summary>
    private const int FirstMass = 7;
    private const int FirstShape = FirstMass + 2 * Zone.MassCount;

    /// <summary>A first guess may well be off by a factor of e.</summary>
    private const double LogDeviation = 1;

    /// <summary>
    /// Neighbours share loads that no shape explains. A wall that were free would let each predict the other by them.
    /// </summary>
    private const double WallLogDeviation = 0.25;

    private const double GainDeviationKwPerM2 = 0.03;

    // ISO 13790's medium construction couples about 9 W/K to each square metre, and stores 165 kJ/K.
    private static readonly ThermalMass UsualFastMassPerM2 = new(0.005, TimeConstantHours: 1.5);
    private static readonly ThermalMass UsualSlowMassPerM2 = new(0.004, TimeConstantHours: 10);

    private readonly History history;
    private readonly ZoneHistory own;
    private readonly double[] supplyC;
    private readonly double[][] neighboursC;
    private readonly double usualOccupants;
    private readonly ShapeSum shapedKw;

    public HeatBalance(Building building, History history, int index, int[] neighbours)
        : base(building, history.Zones[index].TempC)
    {
        (this.history, own, shapedKw) = (history, history.Zones[index], new ShapeSum(history.Shapes));
        supplyC = [.. history.Ahus[building.Zones[index].Ahu].SupplyTempC.Zip(own.FlowKgS, (tempC, flowKgS) =>
            flowKgS == 0 ? 0 : tempC)];
        var (steps, endWeight) = (Enumerable.Range(0, history.Steps), ZoneDynamics.EndWeight(building.Dynamics, decay: 0));
        neighboursC = Array.ConvertAll(neighbours, other =>
            steps.Select(step =>
                double.Lerp(history.Zones[other].TempC[step], history.Zones[other].TempC[step + 1], endWeight)).ToArray());
        usualOccupants =
            steps.Sum(step => own.Occupants[step] * history.OccupiedShare(step)) / Math.Max(1, steps.Sum(history.OccupiedShare));
    }

    /// <summary>The parameters of a zone with its walls, each with how far off it may be before any data is seen.</summary>
    /// <param name="isDetailed">Whether it has masses, and loads that follow the time of week and the weather.</param>
    public static Estimate[] Priors(Zone zone, IEnumerable<Wall> walls, bool isDetailed)
    {
        var gainKw = GainDeviationKwPerM2 * zone.FloorAreaM2;
        Estimate[] Mass(ThermalMass perM2) => isDetailed
            ? [new(Math.Log(perM2.ConductanceKwPerK * zone.FloorAreaM2), LogDeviation),
                new(Math.Log(perM2.TimeConstantHours), LogDeviation / 2)]
            : [new(double.NegativeInfinity, 0), default];

        return
        [
            new(Math.Log(zone.HeatCapacityKjPerK), LogDeviation),
            new(Math.Log(zone.EnvelopeResistanceKPerKw), LogDeviation),
            new(zone.OccupiedGainKw ?? 0, gainKw, Least: Math.Min(0, zone.OccupiedGainKw ?? 0)),
            new(zone.UnoccupiedGainKw ?? 0, gainKw, Least: Math.Min(0, zone.UnoccupiedGainKw ?? 0)),
            new(1, 0.5, Least: 0),
            new(0, gainKw / 3),
            new(0, 0.2),
            .. Mass(UsualFastMassPerM2),
            .. Mass(UsualSlowMassPerM2),
            .. LoadShapes.Priors(gainKw, gainKw)
                .Select((prior, shape) => isDetailed && shape > LoadShapes.Occupied ? prior : default),
            .. walls.Select(wall => Math.Log(wall.ResistanceKPerKw))
                .Select(given =>
                    isDetailed ? new Estimate(given, WallLogDeviation, given - 2 * WallLogDeviation) : new(given, LogDeviation)),
        ];
    }

    public static bool IsGain(int place) => place is >= OccupiedGain and < FirstMass;

    /// <summary>A zone as it has been learned.</summary>
    public static double[] ParametersOf(LearnedZone zone, IEnumerable<Wall> walls) =>
    [
        Math.Log(zone.HeatCapacityKjPerK), Math.Log(zone.EnvelopeResistanceKPerKw), zone.OccupiedGainKw ?? 0,
        zone.UnoccupiedGainKw ?? 0,
        zone.RowGains?.Factor ?? 1, zone.RowGains?.OffsetKw ?? 0, 0,
        .. new[] { zone.FastMass, zone.SlowMass }.SelectMany(mass =>
            new[] { Math.Log(mass?.ConductanceKwPerK ?? 0), Math.Log(mass?.TimeConstantHours ?? 1) }),
        .. zone.GainKwByShape ?? new double[LoadShapes.Count],
        .. walls.Select(wall => Math.Log(wall.ResistanceKPerKw)),
    ];

    /// <summary>The zone that a detailed fit's parameters stand for.</summary>
    public LearnedZone ZoneOf(string id, double[] parameters) => new(
        id, Math.Exp(parameters[Capacity]), Math.Exp(parameters[Envelope]))
    {
        FastMass = MassOf(parameters, 0),
        SlowMass = MassOf(parameters, 1),
        OccupiedGainKw = parameters[OccupiedGain],
        UnoccupiedGainKw = parameters[UnoccupiedGain],
        RowGains = own.GainKw.Any(double.IsFinite) ? new(parameters[RowGainFactor], parameters[RowGainOffset]) : null,
        GainKwByShape = parameters[FirstShape..FirstWall],
    };

    protected override bool HasInputs(int step) =>
        double.IsFinite(history.Site[step].OutdoorTempC + own.FlowKgS[step] + own.ReheatKw[step] + supplyC[step]);

    [MethodImpl(Jit.Hot)]
    protected override (double Capacity, ThermalMass Fast, ThermalMass Slow) Write(double[] parameters, Span<Balance<Real>> steps)
    {
        var (envelopeKwPerK, wallsKwPerK) =
            (Math.Exp(-parameters[Envelope]), Array.ConvertAll(parameters[FirstWall..], log => Math.Exp(-log)));
        var shaped = shapedKw.At(parameters.AsSpan(FirstShape..FirstWall));
        for (var step = 0; step < steps.Length; step++)
        {
            // A neighbour without a reading is taken to be as warm as the zone.
            var walls = default(Balance<Real>);
            for (var wall = 0; wall < wallsKwPerK.Length; wall++)
                walls = double.IsNaN(neighboursC[wall][step]) ? walls : walls.With(wallsKwPerK[wall], neighboursC[wall][step]);
            steps[step] = ZoneDynamics.Heat<Real>(
                GainKw(parameters, step) + shaped[step], envelopeKwPerK, history.Site[step].OutdoorTempC, walls,
                own.FlowKgS[step],
                supplyC[step], own.ReheatKw[step]);
        }

        return (Math.Exp(parameters[Capacity]), MassOf(parameters, 0), MassOf(parameters, 1));
    }

    private static ThermalMass MassOf(double[] parameters, int mass) =>
        new(Math.Exp(parameters[FirstMass + 2 * mass]), Math.Exp(parameters[FirstMass + 2 * mass + 1]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double GainKw(double[] parameters, int step) => double.IsNaN(own.GainKw[step])
        ? double.Lerp(parameters[UnoccupiedGain], parameters[OccupiedGain], history.OccupiedShare(step))
            + (own.IsCounted ? parameters[PersonGain] * history.OccupiedShare(step) * (own.Occupants[step] - usualOccupants) : 0)
        : parameters[RowGainFactor] * own.GainKw[step] + parameters[RowGainOffset];
}
