using HvacCloud.Control.Tests.Fixtures;

namespace HvacCloud.Control.Tests.Data;

public sealed class BuildingDataTests
{
    [Theory]
    [InlineData(new[] { 0.0 }, 0)]
    [InlineData(new[] { 0.05 }, 0)]
    [InlineData(new[] { 0.0, 0.3 }, 0)]
    [InlineData(new[] { 0.3 }, 0.5)]
    public void SlotOfNewestMeasurement_ReadingsOffTheGrid_IsASlotThatCanBePlanned(double[] hours, double slotHours)
    {
        var rig = hours.Aggregate(Rig.Steady(), (rig, hour) => rig.ReadAll(hour));

        Assert.Equal(Rig.At(slotHours), rig.Data.SlotOfNewestMeasurement());
        Assert.NotNull(rig.Prepare(slotHours).Request);
    }

    [Fact]
    public void Index_RowsOfAZoneThatIsGone_AreLeftOut() =>
        Assert.Null(new Rig().Read(0, "gone", 22).Data.SlotOfNewestMeasurement());
}
