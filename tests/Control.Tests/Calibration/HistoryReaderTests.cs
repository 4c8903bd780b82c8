using HvacCloud.Control.Calibration;
using HvacCloud.Control.Tests.Fixtures;

namespace HvacCloud.Control.Tests.Calibration;

public sealed class HistoryReaderTests
{
    [Theory]
    [InlineData(double.NaN, 0, 4)]
    [InlineData(-250, 0, 4)]
    [InlineData(0, 0.01, 4)]
    [InlineData(23.3, 0, 7)]
    public void Read_SensorThatFailsForHours_LeavesOutThatZonesWholeDay(double failedC, double driftK, double failedHours)
    {
        var rig = Rig.Steady();
        foreach (var hours in Rig.HalfHours(-36, 36))
        {
            rig.ReadAll(hours, 23 + Math.Sin(hours), 600 + hours, flowKgS: 0.3);
            if (hours >= 0 && hours < failedHours)
                rig.Read(hours, "b", failedC + driftK * hours, 600 + hours, flowKgS: 0.3);
        }

        var zones = new HistoryReader(rig.Data, Learner.RefitPeriod, []).Read().Zones;

        Assert.Equal(Enumerable.Range(48, 48), zones[1].TempC.Index().Where(at => double.IsNaN(at.Item)).Select(at => at.Index));
        Assert.DoesNotContain(zones[0].TempC, double.IsNaN);
    }
}
