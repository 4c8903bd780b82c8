using HvacCloud.Control.Sensors;
using static HvacCloud.Control.Status.FaultCodes;

namespace HvacCloud.Control.Diagnostics;

/// <summary>What people feel: each room's reading at a step's end, against its band and its CO2 limit.</summary>
internal static class ComfortChecks
{
    /// <summary>A miss that is felt if it lasts. Half of it is none, and three times it is felt at once.</summary>
    private const double FeltK = 1;
    private const double FeltPpm = 250;

    public static void Run(StepTrends step, int zone, Symptoms symptoms)
    {
        void Note(string code, double? miss)
        {
            var evidence = miss switch
            {
                >= 3 => Evidence.Plain,
                >= 1 => Evidence.Present,
                >= 0.5 when symptoms.Find(code, zone) is { IsFault: true } => Evidence.Present,
                _ => Evidence.Absent,
            };
            symptoms.Note(code, zone, evidence, step.To);
        }

        var (band, tempC) = (step.BandOf(zone), step.Read(Quantity.Temperature, zone, step.To));
        Note(TooWarm, (tempC - band.MaxTempC) / FeltK);
        Note(TooCold, (band.MinTempC - tempC) / FeltK);

        var ppm = step.Building.Zones[zone].Co2Sensor && !step.IsEmpty(zone) ? step.Read(Quantity.Co2, zone, step.To) : null;
        Note(Co2High, (ppm - step.Building.Zones[zone].MaxCo2Ppm) / FeltPpm);
    }
}
