using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Solver.Baselines.Dcv;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Comparison;

/// <summary>
/// Tunes a DCV controller as the paper does, off line: the least fresh air per person at which CO2 just holds through the whole
/// run. Any other rate would make it look either wasteful or short of air.
/// </summary>
internal static class DcvTuning
{
    /// <summary>The miss that still counts as holding.</summary>
    public const double TolerancePpm = 5;

    /// <summary>The rates to try first, as multiples of the steady-state rate.</summary>
    private static readonly double[] Ladder = [0, 1, 1.5, 2.5, 4];

    private const int Bisections = 7;

    /// <returns>Null for any controller but `dcv1` and `dcv2`.</returns>
    public static async Task<DcvRates?> TuneAsync(
        BuildingData data, LoopOptions options, int? epochs, CancellationToken cancellation)
    {
        var settings = new ControllerSettings(options.Controller ?? data.Config.Control.Controller);
        if (settings.Name is not (ControllerCatalog.Dcv1 or ControllerCatalog.Dcv2))
            return null;

        using var runner = new LocalSolveRunner(Environment.ProcessorCount);
        var model = data.Config.Model;
        var steadyLs = model.Zones.Max(zone => DcvRule.SteadyLsPerPerson(model, zone, Air.DefaultOutdoorCo2Ppm));
        return await SearchAsync(steadyLs, async lsPerPerson =>
        {
            var rates = new DcvRates(settings.Name, lsPerPerson, DcvRule.Of(settings).LsPerM2, WorstCo2Ppm: 0);
            var loop = new ClosedLoop(data, rates.Apply(runner), options);
            var summary = await loop.RunAsync(epochs ?? loop.CountEpochs(), onEpoch: null, cancellation);
            return rates with { WorstCo2Ppm = summary.WorstCo2Ppm };
        });
    }

    /// <summary>Finds the least rate that holds CO2; where none does, the least that comes as near as any.</summary>
    private static async Task<DcvRates> SearchAsync(double steadyLs, Func<double, Task<DcvRates>> runAsync)
    {
        List<DcvRates> tried = [];
        foreach (var multiple in Ladder)
        {
            tried.Add(await runAsync(multiple * steadyLs));
            if (tried[^1].HoldsCo2)
                break;
        }

        var allowedPpm = tried[^1].HoldsCo2 ? TolerancePpm : tried.Min(rates => rates.WorstCo2Ppm) + TolerancePpm;
        var first = tried.FindIndex(rates => rates.WorstCo2Ppm <= allowedPpm);
        if (first <= 0)
            return tried[0];

        var (tooLittle, enough) = (tried[first - 1], tried[first]);
        for (var count = 0; count < Bisections; count++)
        {
            var middle = await runAsync((tooLittle.LsPerPerson + enough.LsPerPerson) / 2);
            (tooLittle, enough) = middle.WorstCo2Ppm <= allowedPpm ? (tooLittle, middle) : (middle, enough);
        }

        return enough;
    }
}
