using System.Text.Json;
using HvacCloud.Control.Billing;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Control.Tests.Billing;

public sealed class PeakTests
{
    private static readonly DemandCharge Flat = new(15, []);
    private static readonly DemandCharge Evenings =
        new(9, [new(null, new(Enum.GetValues<IsoDayOfWeek>()[1..], new(18, 0), new(22, 0)))]);

    [Fact]
    public void At_MetersOfTwoMonths_KeepsThisMonthsPeakOfEachCharge()
    {
        var rig = Charged(Rig.Steady(), Flat, Evenings);
        foreach (var hours in Rig.HalfHours(-24 * 16, -0.5))
            rig.Meter(hours, hours switch { -24 * 15 => 90, -50 => 70, -41 => 60, _ => 40 });

        var peaks = MonthPeaks.At(rig.Data, Rig.Noon, null, null);

        Assert.Equal(
            (70, 60), (peaks.PeakKw(rig.Config, Flat, byMeter: true), peaks.PeakKw(rig.Config, Evenings, byMeter: true)));
    }

    [Fact]
    public async Task PlanAsync_NoMeterAndARestart_KnowsThePeakFromItsOwnPlans()
    {
        var rig = Charged(Rig.Steady(), Flat).ReadAll(0, tempC: 27).ReadAll(0.5, tempC: 25);
        var first = await rig.SolveAsync();
        var stored = JsonSerializer.Deserialize<Carryover>(
            JsonSerializer.Serialize(first.Carryover, ProductJson.Compact), ProductJson.Compact);

        var second = await rig.SolveAsync(0.5, stored);

        Assert.Equal(first.Plan.Steps[0].PowerKw, Assert.Single(second.Plan.Peaks).SoFarKw, 1e-6);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Prepare_PeakForeseenFarAboveTheMonthsSoFar_FreesTheHoursBelowItIfTheModelIsLearned(bool isLearned)
    {
        var rig = Charged(Rig.Steady(gainKw: 4), Flat).ReadAll(0, tempC: 26).ReadAll(0.5, tempC: 26);
        foreach (var hours in Rig.HalfHours(-1, 0.5))
            rig.Meter(hours, 0.5);
        var first = await rig.SolveAsync();
        var foreseenKw = Assert.Single(first.Plan.Peaks).PlannedKw;
        var data = rig.Data.With(isLearned ? new(0, Rig.Noon, [], []) { Power = new([]) } : null);

        var charges = SlotPlanner.Prepare(new(data, Rig.At(0.5)) { Previous = first.Carryover }).Request.Context.PeakCharges;

        Assert.InRange(foreseenKw, 2, double.MaxValue);
        Assert.Equal(isLearned, Assert.Single(charges, charge => charge.IsHourly).FreeKw[0] > 0.8 * foreseenKw);
        Assert.InRange(charges.First(charge => !charge.IsHourly).FreeKw[0].Value, double.MinValue, 0.5);
    }

    [Fact]
    public void At_MeterThatPassedALivePlan_RemembersByHowMuchIntoTheNextMonth()
    {
        var rig = Charged(Rig.Steady(), Flat).Meter(-0.5, 41).Meter(-0.25, 44).Meter(0, 30);
        var plan = new LastPlan(Rig.At(-0.5), new(ControllerCatalog.Joint), 4, Live: true, [], []) { MeterKw = [40] };

        var now = MonthPeaks.At(rig.Data, Rig.Noon, null, plan);
        var later = MonthPeaks.At(rig.Data, Rig.At(24 * 28), now, null);

        Assert.Equal((4, 1), (now.OvershootKw, later.OvershootKw));
        Assert.Equal(0, MonthPeaks.At(rig.Data, Rig.Noon, null, plan with { Live = false }).OvershootKw);
    }

    [Fact]
    public async Task RunAsync_PriceSpikeUnderADemandCharge_CoolsAheadWithALowerPeakAndBill()
    {
        Rig Spiking() => Rig.Steady().Site(3, 30, price: 3).Site(5, 30, price: 0.2).ReadAll(0, tempC: 25)
            .WithModel(model => model with { HorizonSteps = 12 });
        var options = new LoopOptions { Controller = ControllerCatalog.Joint };

        var (blind, _) = await Loops.RunAsync(Spiking().Data, options, epochs: 12);
        var (aware, _) = await Loops.RunAsync(Charged(Spiking(), Flat).Data, options, epochs: 12);

        Assert.InRange(aware.PeakElectricKw, 0, 0.7 * blind.PeakElectricKw);
        Assert.InRange(aware.Cost, 0, blind.Cost + Flat.PricePerKw * blind.PeakElectricKw);
        Assert.InRange(aware.WorstTempK, 0, 0.05);
    }

    [Theory]
    [InlineData(0.8, false)]
    [InlineData(0.01, true)]
    public async Task PlanAsync_EventWithACap_HoldsItOrSaysThatItCannot(double share, bool isMissed)
    {
        var rig = Charged(Rig.Steady(gainKw: 4), []).ReadAll(0, tempC: 25).WithModel(model => model with { HorizonSteps = 12 });
        var capKw = share * (await rig.PlanAsync()).Steps[6].PowerKw;
        var data = rig.Data with { Events = [new("e", Rig.At(3), Rig.At(6), capKw, WidenK: 1)] };
        using var runner = new LocalSolveRunner();

        var (plan, _) =
            await SlotPlanner.PlanAsync(new(data, Rig.Noon), runner, SystemClock.Instance, TestContext.Current.CancellationToken);

        Assert.Equal(isMissed, plan.Warnings.Any(warning => warning.Code == WarningCodes.EventCapMissed));
        Assert.Equal(isMissed, plan.Steps.Skip(6).Max(step => step.PowerKw) > 1.01 * capKw);
        Assert.All(plan.Steps.SelectMany(step => step.Zones), zone => Assert.InRange(zone.EndTempC, 19.95, 26.05));
    }

    [Fact]
    public async Task PlanAsync_OnlyTheBuildingsMeterAndNothingLearned_StillCountsTheOtherLoad()
    {
        var rig = Charged(Rig.Steady(), Flat).ReadAll(0, tempC: 25).Meter(-0.5, 60).Meter(-0.25, 60).Meter(0, 60);

        var plan = await rig.PlanAsync();

        Assert.Equal(60, Assert.Single(plan.Peaks).SoFarKw);
        Assert.InRange(plan.Steps[3].MeterKw.Value - plan.Steps[3].PowerKw, 55, 60.001);
    }

    [Fact]
    public void At_OneWildReadingAndThenAMeterThatStops_TakesThePeakFromTheRestAndThenFromPlans()
    {
        var rig = Charged(Rig.Steady(), Flat);
        foreach (var hours in Rig.HalfHours(-20, -16))
            rig.Meter(hours / 2, hours == -18 ? 99_999 : 60);
        var plan = new LastPlan(Rig.At(-0.5), new(ControllerCatalog.Joint), 4, Live: true, [], []) { MeterKw = [75] };

        Assert.Equal(60, MonthPeaks.At(rig.Data, Rig.Noon, null, null).PeakKw(rig.Config, Flat, byMeter: true));
        Assert.Equal(75, MonthPeaks.At(rig.Data, Rig.Noon, null, plan).PeakKw(rig.Config, Flat, byMeter: true));
    }

    private static Rig Charged(Rig rig, params DemandCharge[] charges) => rig
        .With(rig.Config with { Tariff = new("USD", 0.2, []) { DemandCharges = charges } })
        .WithControl(control => control with { Controller = ControllerCatalog.Joint });
}
