namespace HvacCloud.Control.Sensors;

/// <summary>The zones whose readings are good: their mean, and their mean change over the step.</summary>
internal readonly record struct Peers(double? Mean, double Change)
{
    public static Peers Of(CheckedReading[] now, Channel[] before)
    {
        double sum = 0, change = 0;
        int count = 0, changed = 0;
        for (var zone = 0; zone < now.Length; zone++)
        {
            if (now[zone] is not ({ } reading, SensorFault.None, _) || before[zone].Fault == SensorFault.Frozen)
                continue;

            (sum, count) = (sum + reading.Value, count + 1);
            if (before[zone] is { Fault: SensorFault.None, Reading: { } earlier })
                (change, changed) = (change + reading.Value - earlier.Value, changed + 1);
        }

        return new(count > 0 ? sum / count : null, changed > 0 ? change / changed : 0);
    }
}
