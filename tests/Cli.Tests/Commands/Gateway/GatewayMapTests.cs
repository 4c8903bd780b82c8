using System.Text;
using HvacCloud.Cli.Commands.Gateway;
using HvacCloud.Formats;
using HvacCloud.Formats.Text;
using HvacCloud.Gateway.Bacnet.Wire;
using HvacCloud.Gateway.Commissioning;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Cli.Tests.Commands.Gateway;

public sealed class GatewayMapTests
{
    [Theory]
    [InlineData("bacnet:127.0.0.1:47809/analog-input:3,a,temp_c,°F", "measurements tempC", 73.4, 23)]
    [InlineData("bacnet:7/AnalogInput:3,a,Temp (°F),", "measurements tempC", 73.4, 23)]
    [InlineData("bacnet:7/analog-value:3,a,flow_kg_s,L/s", "measurements flowKgS", 500, 0.6)]
    [InlineData("bacnet:7/analog-value:3,a,flowKgS,L/s", "writes flowKgS", 500, 0.6)]
    [InlineData("bacnet:7/analog-output:3,a,reheatKw,0.05", "writes reheatKw", 40, 2)]
    [InlineData("bacnet:7/analog-output:3,,outdoorAirFraction,%", "writes outdoorAirFraction", 25, 0.25)]
    [InlineData("bacnet:7/binary-input:3,,fan_on,On/Off", "measurements/ahus fanOn", 1, 1)]
    [InlineData("bacnet:7/multi-state-input:3,,fan_on,", "measurements/ahus fanOn", 1, 0)]
    [InlineData("bacnet:7/multi-state-value:3,,fanOn,on=1 off=2", "writes fanOn", 2, 0)]
    [InlineData("bacnet:7/analog-value:3,,minOutdoorAirKgS,m3/h", "writes minOutdoorAirKgS", 3600, 1.2)]
    [InlineData("bacnet:7/analog-value:3,a,co2SetpointPpm,ppm", "writes co2SetpointPpm", 900, 900)]
    [InlineData("mqtt:site/meter#power.total,,building_kw,W", "measurements/meters buildingKw", 52_000, 52)]
    [InlineData("mqtt:roof,anything,outdoor_temp_c,K", "forecasts/site outdoorTempC", 300.15, 27)]
    public void Read_Line_GivesItsDestinationAndAUnitThatConvertsBothWays(
        string line, string destination, double own, double service)
    {
        var point = Read(line).Single();

        Assert.Equal(
            destination, point.Quantity is Measurement read ? $"{read.Route} {read.JsonName}" : $"writes {point.Quantity.Name}");
        Assert.Equal(service, point.Unit.ToService(own), 6);
        Assert.Equal(own, point.Unit.FromService(service), 6);
        Assert.Equal(point.Address, PointAddress.Parse($"{point.Address}"));
    }

    [Theory]
    [InlineData("ZN-T,a,temp_c,F", "is none of bacnet:")]
    [InlineData("bacnet:7/schedule:1,a,temp_c,F", "unknown type of object")]
    [InlineData("bacnet:4194303/analog-input:1,a,temp_c,F", "neither an IPv4 address nor an instance")]
    [InlineData("bacnet:127.0.1/analog-input:1,a,temp_c,F", "neither an IPv4 address nor an instance")]
    [InlineData("bacnet:7/analog-input:-1,a,temp_c,F", "needs an object's instance")]
    [InlineData("mqtt:rooms/#,a,temp_c,F", "wildcard")]
    [InlineData("mqtt:rooms/+/t,a,temp_c,F", "wildcard")]
    [InlineData("mqtt:t,,temp_c,F", "'equipment' must name one")]
    [InlineData("mqtt:t,a,temp_c,cfm", "not one for temp_c")]
    [InlineData("mqtt:t,a,cooling_setpoint_c,F", "Did you mean 'coolingSetpointC'?")]
    [InlineData("mqtt:t,a,FlowKgS,cfm", "write 'flow_kg_s' to read the point, or 'flowKgS' to write")]
    [InlineData("bacnet:7/analog-input:1,a,flowKgS,cfm", "an input cannot be")]
    [InlineData("bacnet:7/binary-value:1,a,flowKgS,cfm", "needs an analog object")]
    [InlineData("mqtt:t,a,coolingSetpointC,F,78,72", "min is above max")]
    [InlineData("mqtt:t,a,flowKgS,cfm,0,\"1,200\"", "two ways")]
    [InlineData("mqtt:t,a,coolingSetpointC,degF,72 °F,27 °C", "'27 °C' must be in the unit")]
    [InlineData("mqtt:t,a,temp_c,F,60,80", "only a setpoint")]
    [InlineData("mqtt:t,a,coolingSetpointC,F\nmqtt:t,b,heartbeat", "line 3: line 2 already writes")]
    [InlineData("mqtt:t,a,temp_c,F\nmqtt:u,a,temp_f", "line 3: line 2 already reads")]
    [InlineData("mqtt:t,a,,F", "no line of the map has a quantity")]
    public void Read_Mistake_IsRefusedWithItsCause(string lines, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Read(lines)).Message, StringComparison.Ordinal);

    [Fact]
    public void Read_LimitsUnderAnotherHeading_AreNotPassedOver()
    {
        var map = TextOf("point,equipment,quantity,unit,Min (°F)\nmqtt:t,a,coolingSetpointC,F,72");

        var refusal = Assert.Throws<InputException>(() => GatewayMap.Read(map));
        Assert.Contains("'Min (°F)'", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ZN-T", "degF", false, "VAV-7 temp_c degF")]
    [InlineData("VAV-101 Zone Temp", "degC", false, "VAV-101 temp_c degC")]
    [InlineData("Room 101 Temperature", null, false, "Room 101 temp_c degF")]
    [InlineData("Temp Room 101", "degF", false, "Room 101 temp_c degF")]
    [InlineData("1-south.SpaceCO2", "ppm", false, "1-south co2_ppm ppm")]
    [InlineData("ZNCO2", "ppm", false, "VAV-7 co2_ppm ppm")]
    [InlineData("Discharge Air Flow", "cfm", false, "VAV-7 flow_kg_s cfm")]
    [InlineData("Airflow", null, false, "VAV-7 flow_kg_s unknown")]
    [InlineData("AHU-1_SAT", "degF", false, "AHU-1 supply_temp_c degF")]
    [InlineData("AHU1 OA-T", "degF", false, " outdoor_temp_c degF")]
    [InlineData("AHU-2 Supply Air Temp Setpoint", "degF", true, "AHU-2 supplyTempC degF")]
    [InlineData("VAV2_OccCoolingSetpoint", "degF", true, "VAV2 coolingSetpointC degF")]
    [InlineData("HTG-SP", "degF", true, "VAV-7 heatingSetpointC degF")]
    [InlineData("Min Airflow Setpoint", "L/s", true, "VAV-7 minFlowKgS L/s")]
    [InlineData("CLG-SP", "degF", false, null)]
    [InlineData("Unocc Cooling Setpoint", "degF", true, null)]
    [InlineData("Zone Temp Setpoint", "degF", true, null)]
    [InlineData("Zone Temp Alarm Limit", "degF", true, null)]
    [InlineData("DA-T", "degF", false, null)]
    [InlineData("AHU-1 Supply Air Flow", "cfm", false, null)]
    [InlineData("Hot Water Supply Temp", "degF", false, null)]
    [InlineData("Flow", "%", false, null)]
    [InlineData("Zone", "degF", false, null)]
    [InlineData("", null, false, null)]
    public void Guess_NameAndUnit_GiveOwnerAndQuantityOrNothing(string name, string? unit, bool isCommandable, string? expected)
    {
        var guess = PointGuess.Of(Found(1, name, unit, isCommandable), "VAV-7");

        Assert.Equal(expected, guess is null ? null : $"{guess.Equipment} {guess.Quantity} {guess.Unit}");
    }

    [Fact]
    public void WriteMap_OddNames_ReadsBackAsTextWithEachQuantityOnce()
    {
        const string Name = "=Büro \"1\", Süd";
        using var text = new StringWriter();
        FoundObject[] objects =
            [Found(1, "ZN-T", "degF", false), Found(2, "Zone Temp", "degF", false), Found(3, "a\nb;c", null, true)];

        DiscoverCommand.WriteMap(text, [new(new(null, 7), new(new(0, 1)), Name, objects)]);

        var point = GatewayMap.Read(TextOf($"{text}")).Single();
        Assert.Equal(("bacnet:7/analog-value:1", Name), ($"{point.Address}", point.Equipment));
        Assert.DoesNotContain(",\"=", $"{text}", StringComparison.Ordinal);
    }

    private static FoundObject Found(uint instance, string name, string? unit, bool isCommandable) =>
        new(new(new(null, 7), new(ObjectType.AnalogValue, instance)), name, "", new(72, unit), isCommandable);

    private static InputText TextOf(string text) => InputText.From(new MemoryStream(Encoding.UTF8.GetBytes(text)), "points.csv");

    private static IReadOnlyList<MapPoint> Read(string lines) =>
        GatewayMap.Read(TextOf($"point,equipment,quantity,unit,min,max\n{lines}"));
}
