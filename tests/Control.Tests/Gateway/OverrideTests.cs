using HvacCloud.Control.Gateway;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats;

namespace HvacCloud.Control.Tests.Gateway;

public sealed class OverrideTests
{
    [Theory]
    [InlineData("a", 0.0, null, null, 168, null)]
    [InlineData("a", null, 22.0, 22.0, 1, null)]
    [InlineData("A", 0.1, null, null, 1, "no zone 'A'")]
    [InlineData("c", 0.1, null, null, 1, "not controlled")]
    [InlineData("a", null, null, null, 1, "at least one")]
    [InlineData("a", -0.1, null, null, 1, "0 or more")]
    [InlineData("a", null, 72.0, null, 1, "22.2 °C")]
    [InlineData("a", null, 5.0, 5.0, 1, "at least 15")]
    [InlineData("a", null, null, 75.0, 1, "between 0 and 50")]
    [InlineData("a", null, 24.0, 22.0, 1, "above maxTempC")]
    [InlineData("a", 0.1, null, null, 0, "already passed")]
    [InlineData("a", 0.1, null, null, 168.1, "7 days")]
    public void Validate_AnyOverride_RefusesOnlyNonsense(
        string zone, double? flowKgS, double? minC, double? maxC, double hours, string? cause)
    {
        var building = new Rig().WithZone("c", each => each with { Controlled = false }).Config.Model;

        var refusal = Record.Exception(
            () => new Override(zone, flowKgS, minC, maxC, Rig.At(hours)).Validate(building, Rig.Noon, "body"));

        if (cause is null)
            Assert.Null(refusal);
        else
            Assert.Contains(cause, Assert.IsType<InputException>(refusal).Message, StringComparison.Ordinal);
    }
}
