using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.FaultyHost;

/// <summary>
/// Tests the plumbing, not the mathematics. Its flows are a hash of every bit that crossed in every round, so a reply that is
/// lost, doubled, misplaced or rounded changes the plan. Its iterates are random bit patterns, NaNs and subnormals among them.
/// </summary>
internal sealed class ProbeController : DistributedController
{
    public const int Stages = 2;

    public int RoundsPerStage { get; init; } = 2;

    /// <summary>How many numbers each zone has, and the broadcast too.</summary>
    public int Width { get; init; } = 8;

    /// <summary>Called before zones are solved, with the number of rounds done.</summary>
    public Action<Problem, ZoneRange, int> OnZones { get; init; } = (_, _, _) => { };

    public override async Task RunAsync(IExecutor executor)
    {
        while (!await executor.RunAsync(new Stage("stir")))
        {
        }
    }

    public override Workspace CreateWorkspace(Problem problem) => new ProbeWorkspace(problem, this);

    private sealed class ProbeWorkspace(Problem problem, ProbeController probe) : Workspace(problem), IZoneWorker
    {
        private readonly double[] iterates = new double[problem.ZoneCount * probe.Width];
        private readonly double[] broadcast = new double[probe.Width];
        private int round;

        public override int TotalsLength => 1;

        public override void Start(WarmStart? warmStart)
        {
            for (var zone = 0; zone < Problem.ZoneCount; zone++)
                Iterates(zone).Fill(Problem.Start.TempC[zone] + zone);
            broadcast.AsSpan().Fill(double.NegativeInfinity);
        }

        public override StageStatus Begin(Stage stage) => StageStatus.NeedsRound;

        public override IZoneWorker CreateWorker() => this;

        public void Solve(ZoneRange zones, Span<double> totals)
        {
            probe.OnZones(Problem, zones, round);
            for (var zone = zones.First; zone < zones.End; zone++)
            {
                var own = Iterates(zone);
                for (var i = 0; i < own.Length; i++)
                    own[i] = Mix(Hash(broadcast[i], (ulong)i), own[i]);
                totals[0] += Hash(own) % 1000;
            }
        }

        public override Proposal Conclude(bool finished)
        {
            var controls = StepControls.Empty(Problem.Building);
            foreach (var (index, zone) in Problem.Building.Zones.Index())
                controls.FlowKgS[index] =
                    zone.MinFlowKgS + (zone.MaxFlowKgS - zone.MinFlowKgS) * (Hash(Iterates(index)) % 1000) / 2000;
            foreach (var (index, ahu) in Problem.Building.Ahus.Index())
                controls.OutdoorAirFraction[index] = ahu.MaxOutdoorAirFraction;
            return new Proposal(
                [.. Problem.Steps.Select(_ => controls.Copy())], Rounds, Proposal.OutcomeOf(finished, true), Memory: []);
        }

        public override void PassBroadcast(Wire wire)
        {
            wire.Pass(ref round);
            wire.Pass(broadcast);
        }

        public override void PassZone(int position, Wire wire) => wire.Pass(Iterates(position));

        protected override void PassCoordinator(Wire wire)
        {
        }

        protected override StageStatus Coordinate(ReadOnlySpan<double> totals)
        {
            var all = Hash(iterates) + (ulong)totals[0];
            for (var i = 0; i < broadcast.Length; i++)
                broadcast[i] = Mix(all + (ulong)i, broadcast[i]);

            return ++round % probe.RoundsPerStage != 0 ? StageStatus.NeedsRound
                : round < Stages * probe.RoundsPerStage ? StageStatus.Unsettled
                : StageStatus.Settled;
        }

        private static double Mix(ulong seed, double value) => BitConverter.UInt64BitsToDouble(Hash(value, seed));

        private static ulong Hash(double value, ulong seed)
        {
            var mixed = (BitConverter.DoubleToUInt64Bits(value) + seed + 1) * 0x9E3779B97F4A7C15;
            return mixed ^ (mixed >> 29);
        }

        private static ulong Hash(ReadOnlySpan<double> values)
        {
            ulong hash = 0;
            foreach (var value in values)
                hash = Hash(value, hash);
            return hash;
        }

        private Span<double> Iterates(int zone) => iterates.AsSpan(zone * probe.Width, probe.Width);
    }
}
