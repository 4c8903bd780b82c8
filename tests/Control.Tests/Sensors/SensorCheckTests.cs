using HvacCloud.Control.Planning;
using HvacCloud.Control.Sensors;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Plans;
using NodaTime;

namespace HvacCloud.Control.Tests.Sensors;

public sealed class SensorCheckTests
{
    [Theory]
    [InlineData(null, 600.0, "temp-missing")]
    [InlineData(double.NaN, 600.0, "temp-not-a-number")]
    [InlineData(-250.0, 600.0, "temp-out-of-range")]
    [InlineData(double.PositiveInfinity, 600.0, "temp-out-of-range")]
    [InlineData(24.0, null, "co2-missing")]
    [InlineData(24.0, double.NaN, "co2-not-a-number")]
    [InlineData(24.0, 0.0, "co2-out-of-range")]
    [InlineData(24.0, 65535.0, "co2-out-of-range")]
    public void Prepare_BadReading_WarnsAndStartsFromAnEstimate(double? tempC, double? co2Ppm, string code)
    {
        var prepared = Rig.Steady().ReadAll(0).Read(0, "b", tempC, co2Ppm).Prepare();

        Assert.Equal([(code, "b")], Codes(prepared.Warnings));
        Assert.Equal(24, prepared.Request.Start.TempC[1]);
        Assert.InRange(prepared.Request.Start.Co2Ppm[1], 600, 1000);
    }

    [Theory]
    [InlineData(-1, false)]
    [InlineData(-1.05, true)]
    [InlineData(-50, true)]
    public void Prepare_OldReading_IsStaleOnlyPastTheAge(double hours, bool stale)
    {
        var prepared = Rig.Steady().Read(0, "a", 24, 600).Read(0, "c", 24, 600).Read(hours, "b", 22, 700).Prepare();

        Assert.Equal(stale ? [("temp-stale", "b"), ("co2-stale", "b")] : [], Codes(prepared.Warnings));
        Assert.Equal(!stale, prepared.Request.Start.TempC[1] == 22);
    }

    [Fact]
    public void Prepare_ReadingsAfterTheSlot_CountForFiveMinutes()
    {
        var rig = Rig.Steady().ReadAll(-0.2, 23).ReadAll(5 / 60.0, 23.5).ReadAll(6 / 60.0, 24);

        Assert.Equal([23.5, 23.5, 23.5], rig.Prepare().Request.Start.TempC);
    }

    [Theory]
    [InlineData(35, 600, "temp-jump")]
    [InlineData(12, 600, "temp-jump")]
    [InlineData(24, 5000, "co2-jump")]
    public void Prepare_ImpossibleJump_IsDoubtedUntilItLasts(double tempC, double co2Ppm, string code)
    {
        var rig = Rig.Steady().ReadAll(-0.5);
        foreach (var hours in Rig.HalfHours(0, 1))
            rig.ReadAll(hours).Read(hours, "b", tempC + hours / 10, co2Ppm + hours);

        Assert.Equal([(code, "b")], Codes(rig.Prepare(0).Warnings));
        Assert.Equal(24, rig.Prepare(0).Request.Start.TempC[1], 0.5);
        Assert.Empty(rig.Prepare(1).Warnings);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public async Task PlanAsync_SensorThatFailsToAnExtreme_IsNeverBelievedAndKeepsItsStart(double failedC)
    {
        var (rig, carryover) = (Rig.Steady(outdoorC: -5).ReadAll(-0.5).Read(-0.2, "b", failedC, 600), (Carryover)null);
        foreach (var hours in Rig.HalfHours(0, 30))
        {
            rig.ReadAll(hours, 23 + Math.Sin(hours), 600 + hours).Read(hours, "b", failedC + hours % 1 / 10, 600 + hours);

            // As after a refit, the belief is rebuilt from the last day alone.
            if (hours == 29)
                carryover = carryover with { Belief = carryover.Belief with { ModelVersion = 9 } };
            carryover = (await rig.SolveAsync(hours, carryover)).Carryover;

            Assert.Equal(new("temp-jump", "b", Rig.At(-0.2)), Assert.Single(carryover.Health.Faults));
            Assert.InRange(carryover.Belief.Temp[1].StartValue(), 21, 25);
        }
    }

    [Fact]
    public void Prepare_HistoryThatIsFrozenBeforeTheWeatherBegins_IsFrozenSinceItsStart()
    {
        var rig = new Rig().Site(-6, 30, 0.2).Site(6, 30, 0.2);
        foreach (var hours in Rig.HalfHours(-10, 0))
            rig.ReadAll(hours, 25.5, 700, flowKgS: 0.7).ReadAhu(hours, 0.3);

        var frozen = rig.Prepare().Carryover.Health.Faults.Where(fault => fault.Code == "temp-frozen");

        Assert.Equal(Rig.ZoneIds.Select(zone => (zone, Rig.At(-10))), frozen.Select(fault => (fault.Zone, fault.Since)));
    }

    [Theory]
    [InlineData(0.01, true)]
    [InlineData(0.25, false)]
    public void Prepare_UnchangedInARoomAtRest_IsFrozenOnlyIfTheSensorAlwaysShowedItsNoise(double resolutionK, bool frozen)
    {
        var alarms = Enumerable.Range(1, 40).Count(seed =>
        {
            var (rig, random) = (Rig.Steady(occupants: 0, gainKw: 0, outdoorC: 23), new Random(seed));
            foreach (var hours in Rig.HalfHours(-20, 0))
            {
                var noisyC = 23 + resolutionK * Math.Round(0.3 * (random.NextDouble() - 0.5) / resolutionK);
                rig.ReadAll(hours, 23, 400, flowKgS: 0).Read(hours, "b", hours < -5 ? noisyC : 23, 400, 0).ReadAhu(hours, 0.1);
            }

            return Codes(rig.Prepare().Warnings).Contains(("temp-frozen", "b"));
        });

        Assert.InRange(alarms, frozen ? 32 : 0, frozen ? 40 : 4);
    }

    [Fact]
    public void Advance_FineSensorThatRestsWhileTheModelMovesOn_IsFrozenWhateverTheLoadsDoubt()
    {
        static Reading Next(Reading last, double hours, double value) => last.Then(value, Rig.At(hours).ToUnixTimeTicks());
        var reading = Next(new(22.98, 0, 0), 0, 23);
        var channel = new Channel(23, reading, 0, Tracked: true, SensorFault.None, null);

        foreach (var hours in Rig.HalfHours(0.5, 3))
        {
            reading = Next(reading, hours, 23);
            (channel, _) = new ChannelFilter(Quantity.Temperature, Rig.At(hours), Duration.FromMinutes(30)).Advance(
                channel, new(23 + hours / 2, Tracked: true, Drift: 0.4), new(reading, SensorFault.None, Rig.At(hours)), false);
        }

        Assert.Equal((SensorFault.Frozen, Rig.Noon), (channel.Fault, channel.FaultSince));
    }

    [Fact]
    public void Prepare_ComputedValueThatSettlesAfterItsRounding_IsNotFrozen()
    {
        var rig = Rig.Steady(occupants: 0, gainKw: 0, outdoorC: 23);
        foreach (var (step, hours) in Rig.HalfHours(-20, 0).Index())
            rig.ReadAll(hours, hours < -5 ? 23 + step % 2 * 1e-9 : 23, 400, flowKgS: 0).ReadAhu(hours, 0.1);

        Assert.Empty(rig.Prepare().Warnings);
    }

    [Fact]
    public void Prepare_SameValueOnBothSidesOfAGap_IsNotFrozen()
    {
        var rig = Rig.Steady(gainKw: 4).ReadAll(-8, 24, 600, flowKgS: 0).ReadAll(0, 24, 600, flowKgS: 0);

        Assert.Empty(rig.Prepare().Warnings);
    }

    [Fact]
    public void Prepare_OneSpikeBetweenSlots_LeavesNoTrace()
    {
        var prepared = Rig.Steady().ReadAll(-0.5).ReadAll(-0.25, 55).ReadAll(0, 24.1).Prepare();

        Assert.Empty(prepared.Warnings);
        Assert.Equal(24.1, prepared.Request.Start.TempC[0]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Prepare_TrulyHotRoomWithHighCo2_IsBelieved(bool withHistory)
    {
        var rig = Rig.Steady();
        foreach (var hours in Rig.HalfHours(withHistory ? -2 : 0, 0))
            rig.ReadAll(hours).Read(hours, "b", 35 + 5 * hours, 2500 + 900 * hours);

        var prepared = rig.Prepare();

        Assert.Empty(prepared.Warnings);
        Assert.Equal((35, 2500), (prepared.Request.Start.TempC[1], prepared.Request.Start.Co2Ppm[1]));
    }

    [Fact]
    public void Prepare_UnchangedWhileTheModelExpectsChange_IsFrozenAfterThreeHoursAndThawsOnAChange()
    {
        // With its box shut, b gains 1.3 K and 140 ppm a step.
        var rig = Rig.Steady();
        foreach (var hours in Rig.HalfHours(0, 3.5))
        {
            rig.ReadAll(hours, 24 + hours / 100, 600 + hours, flowKgS: 0.25).ReadAhu(hours, 0.6);
            rig.Read(hours, "b", hours < 3.5 ? 24 : 32, hours < 3.5 ? 600 : 1500, flowKgS: 0);
        }

        var frozen = rig.Prepare(3);

        Assert.Empty(rig.Prepare(2.5).Warnings);
        Assert.Equal([("temp-frozen", "b"), ("co2-frozen", "b")], Codes(frozen.Warnings));
        Assert.Equal(50 - 26 * Math.Exp(-0.3), frozen.Request.Start.TempC[1], 0.01);
        Assert.Equal(2, frozen.Request.Steps[0].Zones[1].GainKw, 0.01);
        Assert.Empty(rig.Prepare(3.5).Warnings);
    }

    [Fact]
    public void Prepare_UnchangedInARoomAtRest_IsNotFrozen()
    {
        var rig = Rig.Steady(occupants: 0, gainKw: 0, outdoorC: 23);
        foreach (var hours in Rig.HalfHours(-12, 0))
            rig.ReadAll(hours, 23, 400, flowKgS: 0).ReadAhu(hours, 0.1);

        Assert.Empty(rig.Prepare().Warnings);
    }

    [Theory]
    [InlineData(23, true)]
    [InlineData(25, false)]
    public void Prepare_UnchangedWithoutMeasuredFlows_IsJudgedByTheOtherZonesUnlessHeldAtItsSetpoint(double tempC, bool frozen)
    {
        var rig = Rig.Steady();
        foreach (var hours in Rig.HalfHours(-4, 0))
            rig.ReadAll(hours, 24 + hours / 2, 600 + hours).Read(hours, "b", tempC, 600 + hours);

        Assert.Equal(frozen ? [("temp-frozen", "b")] : [], Codes(rig.Prepare().Warnings));
    }

    [Fact]
    public async Task PlanAsync_MostZonesUnread_FailsAndSaysWhy()
    {
        var plan = await Rig.Steady().ReadAll(0, double.NaN).Read(0, "a", 24, 600).PlanAsync();

        Assert.Equal((PlanStatus.Failed, WarningCodes.NoReadings), (plan.Status, plan.Warnings[0].Code));
        Assert.Empty(plan.Steps);
    }

    [Fact]
    public async Task PlanAsync_ZoneWithoutACo2Sensor_IsVentilatedForItsOccupantsWithoutAWarning()
    {
        var rig = Rig.Steady(occupants: 12, gainKw: 1.5).WithControl(control => control with { Controller = "tldm" })
            .WithZone("b", zone => zone with { Co2Sensor = false }).ReadAll(0, 24, 450).Read(0, "b", 24);

        var plan = await rig.PlanAsync();

        // At its limit, a room needs g N / (limit − outdoor) of outdoor air; return air from fresher rooms can stand in for some.
        Assert.Empty(plan.Warnings);
        Assert.True(plan.Steps[0].Zones[1].FlowKgS >= 0.98 * 12 * rig.Config.Model.Co2PpmKgPerPersonSecond / (1000 - 400));
    }

    private static (string, string)[] Codes(IEnumerable<PlanWarning> warnings) =>
        [.. warnings.Select(warning => (warning.Code, warning.Zone))];
}
