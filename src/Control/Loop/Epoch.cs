using HvacCloud.Control.Billing;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Loop;

/// <summary>One step of a closed loop: what was planned, what the equipment did, and what became of the building.</summary>
/// <param name="Conditions">What the simulated building really met.</param>
internal sealed record Epoch(Instant Time, Plan Plan, StepConditions Conditions, StepControls Controls, StepOutcome Outcome);

/// <summary>A closed loop's figures, as <c>simulate</c> and <c>compare</c> print them.</summary>
/// <param name="SolveSeconds">The mean for an epoch, of all of the controller's time.</param>
/// <param name="Rounds">The mean for an epoch.</param>
/// <param name="Fallbacks">The epochs that had no plan, and ran on rules.</param>
internal sealed record RunSummary(
    string Controller,
    double Cost,
    double EnergyKwh,
    double PeakKw,
    double DiscomfortKh,
    double Co2ExcessPpmh,
    double WorstTempK,
    double WorstCo2Ppm,
    double WorstVentilationLs,
    int Epochs,
    double SolveSeconds,
    double Rounds,
    int MaxRounds,
    int Fallbacks)
{
    /// <summary>The whole building's, with its other load where site.csv gives one. The cost is its total.</summary>
    public Bill Bill =>
        new(Months.Sum(month => month.Bill.Energy), Months.Sum(month => month.Bill.Demand), Months.Sum(month => month.Bill.Gas));

    public double ElectricKwh => Months.Sum(month => month.ElectricKwh);

    public double GasKwh => Months.Sum(month => month.GasKwh);

    public double PeakElectricKw => Months.Select(month => month.PeakElectricKw).DefaultIfEmpty().Max();

    public IReadOnlyList<BillingMonth> Months { get; init; } = [];
}

/// <summary>Adds up epochs.</summary>
internal sealed class RunTally(string controller, BuildingConfig plant)
{
    private readonly BillTally bill = new(plant);
    private Score score = Score.Zero;
    private double solveSeconds;
    private int epochs, rounds, maxRounds, fallbacks;

    public RunSummary Summary
    {
        get
        {
            var summary = new RunSummary(
                controller, Cost: 0, score.EnergyKwh, score.PeakKw, score.DiscomfortKh, score.Co2ExcessPpmh,
                score.WorstTempK, score.WorstCo2Ppm, score.WorstVentilationLs,
                epochs, solveSeconds / Math.Max(1, epochs), (double)rounds / Math.Max(1, epochs), maxRounds, fallbacks)
            {
                Months = bill.Months(),
            };
            return summary with { Cost = summary.Bill.Total };
        }
    }

    public void Add(Epoch epoch)
    {
        var (site, outcome) = (epoch.Conditions.Site, epoch.Outcome);
        bill.Add(
            new(epoch.Time, plant.Step, outcome.ElectricKw + site.OtherKw, outcome.GasKw, site.PricePerKwh, site.GasPricePerKwh));
        score = score.Add(plant.Model, epoch.Conditions, epoch.Controls, outcome);
        epochs++;
        solveSeconds += epoch.Plan.SolveSeconds;
        rounds += epoch.Plan.Rounds;
        maxRounds = Math.Max(maxRounds, epoch.Plan.Rounds);
        fallbacks += epoch.Plan.Status == PlanStatus.Failed ? 1 : 0;
    }
}
