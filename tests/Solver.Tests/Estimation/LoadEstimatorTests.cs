using HvacCloud.Solver.Estimation;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Estimation;

public sealed class LoadEstimatorTests
{
    private static readonly Building Plain = WithFloor(0);

    [Fact]
    public void Residuals_LoadAddedToOneZone_AreFoundInThatZoneAlone()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var day = RandomBuildings.Make(seed, zones: 6, ahus: 2);
            var (building, step) = (day.Building, day.Steps[24]);
            var controls = new StepControls([.. building.Zones.Select(zone => 0.4 * zone.MaxFlowKgS)], new double[6], [0.3, 0.3]);
            ZoneConditions[] loads = [.. step.Zones];
            loads[2] = loads[2] with { GainKw = loads[2].GainKw + 1, Occupants = loads[2].Occupants + 1 };

            var plant = new Plant(building);
            var (predicted, real) =
                (plant.Step(day.Start, step, controls).End, plant.Step(day.Start, step with { Zones = loads }, controls).End);
            var heatKw =
                LoadResidual.HeatKw(building, new(building), step, day.Start, controls, Less(real.TempC, predicted.TempC));
            var occupants = LoadResidual.Occupants(building, new(building), controls, Less(real.Co2Ppm, predicted.Co2Ppm));

            Assert.All(heatKw, (found, zone) => Assert.Equal(zone == 2 ? 1 : 0, found, 0.03));
            Assert.All(occupants, (found, zone) => Assert.Equal(zone == 2 ? 1 : 0, found, 0.08));
        }
    }

    [Fact]
    public void Correct_NothingLearnt_LeavesTheForecastToTheBit()
    {
        var forecast = new ZoneConditions(3.3, 1.7, 21, 25);

        Assert.Equal(forecast, Corrected(Plain, Learn(Plain, [(forecast, forecast), (forecast, forecast)]), forecast));
    }

    [Fact]
    public void Correct_LoadAlwaysAQuarterOverItsForecast_IsRightAtOnceWhenTheForecastJumps()
    {
        var steps = Enumerable.Range(0, 96).Select(step => step % 24 < 12 ? 0.3 : 4)
            .Select(gainKw => (new ZoneConditions(0, gainKw, 21, 25), new ZoneConditions(0, 1.25 * gainKw, 21, 25)));

        var estimate = Learn(Plain, steps);

        Assert.Equal(0.375, Corrected(Plain, estimate, new(0, 0.3, 21, 25)).GainKw, 0.15);
        Assert.Equal(5, Corrected(Plain, estimate, new(0, 4, 21, 25)).GainKw, 0.15);
    }

    [Theory]
    [InlineData(0, 0, 0.2, 0, 0)]
    [InlineData(0, 0, 8, 7, 9)]
    [InlineData(0, 10, 0, 0, 2)]
    [InlineData(2.5, 10, 0, 10, 10)]
    public void Correct_OtherOccupancy_FollowsItButNotIntoNoiseNorBelowACodesFloor(
        double floorLs, double forecast, double real, double least, double most)
    {
        var (building, given) = (WithFloor(floorLs), new ZoneConditions(forecast, 1, 21, 25));

        var estimate = Learn(building, Enumerable.Repeat((given, given with { Occupants = real }), 8));

        Assert.InRange(Corrected(building, estimate, given).Occupants, least, most);
    }

    [Theory]
    [InlineData(0, 24, 0)]
    [InlineData(0.2, 24, 1)]
    [InlineData(0.2, 22, -1)]
    [InlineData(50, 24, 1)]
    public void AddMargins_ScatteredLoads_LeanTowardsTheNearerEdgeByABoundedAmount(double scatterKw, double startC, int sign)
    {
        var given = new ZoneConditions(0, 1, 21, 25);
        var steps = Enumerable.Range(0, 20).Select(step => (given, given with { GainKw = 1 + scatterKw * (step % 2) }));
        ZoneConditions[] zones = [given];

        new LoadEstimator(Plain).AddMargins(zones, [Learn(Plain, steps)], new BuildingState([startC], [400]));

        Assert.Equal((sign, 0), (Math.Sign(zones[0].GainKw - 1), zones[0].Occupants));
        Assert.InRange(Math.Abs(zones[0].GainKw - 1) * 1800 / 3000, 0, 0.3 + 1e-9);
    }

    private static Building WithFloor(double lsPerPerson)
    {
        var building = RandomBuildings.Make(1, zones: 1).Building;
        var zone = building.Zones[0] with
        {
            AirMassKg = 360,
            HeatCapacityKjPerK = 3000,
            OutdoorAirLsPerPerson = lsPerPerson,
            OutdoorAirLsPerM2 = 0
        };
        return building with { Zones = [zone] };
    }

    private static LoadEstimate Learn(Building building, IEnumerable<(ZoneConditions Forecast, ZoneConditions Real)> steps)
    {
        var estimator = new LoadEstimator(building);
        return steps.Aggregate(estimator.Unknown, (estimate, step) => estimator.Learn(
            0, estimate, step.Forecast, step.Real.GainKw, step.Real.Occupants));
    }

    private static ZoneConditions Corrected(Building building, LoadEstimate estimate, ZoneConditions forecast)
    {
        ZoneConditions[] zones = [forecast];
        new LoadEstimator(building).Correct(zones, [estimate], stepsAhead: 1);
        return zones[0];
    }

    private static double[] Less(double[] first, double[] second) => [.. first.Zip(second, (a, b) => a - b)];
}
