using HvacCloud.Control.Gateway;
using HvacCloud.Control.Samples.Testbed;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Tests.Samples;

/// <summary>A saving on the testbed means something only if its physics is right, and its own controls are good.</summary>
public class TestbedTests
{
    [Fact]
    public void Construction_AfterAStepInTemperature_StoresAndThenPassesWhatItsLayersSay()
    {
        var wall = new Construction(areaM2: 10, [20, 80], [0.1, 1.5, 0.4], startC: 0);

        var steps = Enumerable.Range(0, 20_000).Select(_ => wall.Step(frontC: 20, backC: 0, radiantKw: 0)).ToList();

        Assert.Equal(10 * 20 / 2.0 / 1000, steps[^1].BackKw, 1e-6);
        Assert.Equal(10 * (20 * 19 + 80 * 4), -TestbedOffice.StepSeconds * steps.Sum(step => step.FrontKw + step.BackKw), 0.1);
    }

    /// <summary>From a psychrometric table at sea level.</summary>
    [Theory]
    [InlineData(10, 0.00766, 29.35)]
    [InlineData(25, 0.02017, 76.5)]
    public void MoistAir_Saturated_IsAsTabulated(double tempC, double water, double enthalpyKjPerKg)
    {
        Assert.Equal(1, MoistAir.WaterAt(tempC) / water, 0.01);
        Assert.Equal(1, MoistAir.EnthalpyKjPerKg(tempC, water) / enthalpyKjPerKg, 0.02);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(7)]
    public void OwnControls_ForAWeek_HoldComfortAndAir_AndStopTheFanAtNight(int month)
    {
        var (office, _) = TestbedSample.WithHistory(new TestbedOptions { HistoryDays = 0 }.In(month));

        var fanOn = Enumerable.Range(0, 7 * 24).Average(_ => office.Run(setpoints: null, 60).Ahus[0][AhuTable.FanOn]);

        Assert.InRange(office.Misses.DiscomfortKh / 7, 0, 0.05);
        Assert.InRange(office.Misses.Co2ExcessPpmh / 7, 0, 1);
        Assert.InRange(fanOn.Value * 7 * 24, 60, 120);
    }

    [Fact]
    public void Run_WithTheFanHeldOff_MeetsTheSamePeopleAndWeather_AndCountsTheMisses()
    {
        var (kept, left) = (NewOffice(), NewOffice());
        var off = new Setpoints(false, null, default, default, [new("ahu", 0, 0, 13, FanOn: false, 0)], []);

        var (ventilated, shut) = (kept.Run(null, NodaConstants.MinutesPerDay), left.Run(off, NodaConstants.MinutesPerDay));

        Assert.Equal(ventilated.Site.SelectMany(row => row.Values), shut.Site.SelectMany(row => row.Values));
        Assert.Equal(
            ventilated.Meters[0][MeterTable.BuildingKw].Value - ventilated.Meters[0][MeterTable.HvacKw].Value,
            shut.Meters[0][MeterTable.BuildingKw].Value,
            0.02);
        Assert.InRange(left.Misses.OutdoorAirShortHours, 8, 12.01);
        Assert.InRange(left.Misses.DiscomfortKh, 12, 12 * 10);
        Assert.InRange(left.Misses.Co2ExcessPpmh, 12 * 100, 12 * 5000);

        static TestbedOffice NewOffice() => TestbedSample.WithHistory(new() { HistoryDays = 0 }).Office;
    }

    [Fact]
    public void WithHistory_Written_ReadsBackWithoutAWarning()
    {
        using var folder = new TempFolder();

        TestbedSample.WithHistory(new() { Zones = 7, HistoryDays = 2 }).Folder.Write(folder.Path);

        var read = BuildingFolder.Read(folder.Path);
        Assert.Empty(read.Warnings);
        Assert.Equal(2 * 96, read.Tables.Meters.Count);
    }
}
