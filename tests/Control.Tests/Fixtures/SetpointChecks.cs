using HvacCloud.Control.Gateway;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Tests.Fixtures;

internal static class SetpointChecks
{
    private const double Rounding = 1e-9;

    /// <summary>Judged from building.json's own numbers, with none of the code that enforces them.</summary>
    public static void AssertInsideLimits(this Setpoints setpoints, Building building)
    {
        foreach (var (ahu, told) in building.Ahus.Zip(setpoints.Ahus))
        {
            Assert.InRange(told.OutdoorAirFraction, ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction);
            var fed = setpoints.Zones.Where(zone => building.Ahus[building.Zones.Single(each => each.Id == zone.Id).Ahu] == ahu);
            Assert.InRange(told.FlowKgS, fed.Sum(zone => zone.FlowKgS) - Rounding, ahu.MaxFlowKgS + Rounding);
        }

        foreach (var told in setpoints.Zones)
        {
            var zone = building.Zones.Single(zone => zone.Id == told.Id);
            var carriedKw = 1.012 * told.FlowKgS * (zone.MaxDischargeTempC - building.Ahus[zone.Ahu].SupplyTempC);
            Assert.InRange(told.FlowKgS, zone.MinFlowKgS, zone.MaxFlowKgS + Rounding);
            Assert.InRange(told.MinFlowKgS, zone.MinFlowKgS, told.FlowKgS);
            Assert.InRange(told.ReheatKw, 0, Math.Min(zone.MaxReheatKw, carriedKw) + Rounding);
            Assert.True(told.HeatingSetpointC <= told.CoolingSetpointC);
        }
    }
}
