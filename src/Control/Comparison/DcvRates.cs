using HvacCloud.Control.Planning;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Control.Comparison;

/// <summary>A DCV controller's rates, R_p and R_a, and the worst CO2 miss of a run at them.</summary>
internal sealed record DcvRates(string Controller, double LsPerPerson, double LsPerM2, double WorstCo2Ppm)
{
    public bool HoldsCo2 => WorstCo2Ppm <= DcvTuning.TolerancePpm;

    /// <summary>A runner that solves at these rates.</summary>
    public ISolveRunner Apply(ISolveRunner runner) => new TunedRunner(this, runner);

    public string Describe(DisplayUnits units)
    {
        var (air, area) = (units.OutdoorAir, units.Area);
        var rates = $"{air.Text(LsPerPerson, digits: 1)} per person"
            + (LsPerM2 > 0 ? $" and {air.FromSi(LsPerM2) / area.Scale:0.###} {air.Symbol} per {area.Symbol}" : "");
        return HoldsCo2
            ? $"{Controller} is tuned to {rates}, the least that holds CO2."
            : $"No rate lets {Controller} hold CO2. It runs at {rates}, which comes nearest: {WorstCo2Ppm:0} ppm over.";
    }

    private sealed class TunedRunner(DcvRates rates, ISolveRunner runner) : ISolveRunner
    {
        public Task<Proposal> SolveAsync(SolveRequest request, Duration deadline, CancellationToken cancellation)
        {
            var settings = request.Controller with { DcvLsPerPerson = rates.LsPerPerson, DcvLsPerM2 = rates.LsPerM2 };
            var tuned = new SolveRequest(settings, request.Building, request.Start, request.Steps, request.WarmStart);
            return runner.SolveAsync(tuned, deadline, cancellation);
        }
    }
}
