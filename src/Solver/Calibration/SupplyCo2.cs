using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>
/// An AHU's supply CO2 through each step, from its damper and those of its zones that have readings. A mean for the step
/// would not do: a well-flushed room ends the step at the supply of its last minutes, and would seem to hold less air.
/// </summary>
internal sealed class SupplyCo2
{
    private const int Parts = 8;

    private readonly double[][] ppm;

    public SupplyCo2(Building building, History history, int ahu, int[] zones)
    {
        double[] moments = building.Dynamics == Dynamics.ForwardEuler
            ? [0]
            : [.. Enumerable.Range(0, Parts).Select(part => (part + 0.5) / Parts)];
        ppm = [.. Enumerable.Range(0, history.Steps).Select(step => Array.ConvertAll(moments, moment => MixedPpm(step, moment)))];

        double MixedPpm(int step, double moment)
        {
            double flowKgS = 0, returnedPpmKgS = 0;
            foreach (var zone in zones)
            {
                var own = history.Zones[zone];
                var decay = building.StepSeconds * own.FlowKgS[step] / building.Zones[zone].AirMassKg;
                var zonePpm = double.Lerp(own.Co2Ppm[step], own.Co2Ppm[step + 1], ShareOfChange(moment, decay));
                if (double.IsFinite(zonePpm + own.FlowKgS[step]))
                    (flowKgS, returnedPpmKgS) = (flowKgS + own.FlowKgS[step], returnedPpmKgS + own.FlowKgS[step] * zonePpm);
            }

            var (outdoorPpm, outdoorShare) = (history.Site[step].OutdoorCo2Ppm, history.Ahus[ahu].OutdoorAirFraction[step]);
            return flowKgS > 0 ? double.Lerp(returnedPpmKgS / flowKgS, outdoorPpm, outdoorShare) : outdoorPpm;
        }
    }

    public bool IsKnown(int step) => double.IsFinite(ppm[step][0]);

    /// <summary>The steady supply that would bring a zone, whose air decays by e^−decay in a step, to the same end.</summary>
    public double FeltPpm(int step, double decay)
    {
        double sum = 0, weights = 0, fading = Math.Exp(-decay / Parts);
        foreach (var partPpm in ppm[step])
            (sum, weights) = (fading * sum + partPpm, fading * weights + 1);
        return sum / weights;
    }

    /// <summary>How much of a step's change an exponential approach has made at a moment of it, from 0 to 1.</summary>
    private static double ShareOfChange(double moment, double decay) =>
        decay > 1e-6 ? (1 - Math.Exp(-decay * moment)) / (1 - Math.Exp(-decay)) : moment;
}
