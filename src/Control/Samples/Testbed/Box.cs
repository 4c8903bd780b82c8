using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Samples.Testbed;

/// <summary>What a box is told. It takes no flow and no reheat from anyone.</summary>
internal readonly record struct BoxSetpoints(double HeatingC, double CoolingC, double MinFlowKgS, double Co2Ppm);

/// <summary>A VAV box with hot-water reheat: two PI loops in the dual maximum sequence, and one for CO2.</summary>
internal sealed class Box(Zone zone)
{
    private const double ProportionalBandK = 2;
    private const double IntegralSeconds = 900;
    private const double Co2BandPpm = 200;

    /// <summary>The share of the way that a damper or a valve goes in a step.</summary>
    private const double ActuatorShare = 0.4;

    private double coolingIntegral, heatingIntegral, valve;

    /// <summary>What it asks of its fan.</summary>
    public double FlowKgS { get; private set; }

    /// <summary>From 0 to 1.</summary>
    public double Co2Demand { get; private set; }

    public void Step(in BoxSetpoints setpoints, bool fanRuns, bool isOpen, double tempC, double co2Ppm, double supplyC)
    {
        if (!fanRuns)
        {
            (coolingIntegral, heatingIntegral, valve, FlowKgS, Co2Demand) = (0, 0, 0, 0, 0);
            return;
        }

        var cooling = Loop(ref coolingIntegral, tempC - setpoints.CoolingC);
        var heating = Loop(ref heatingIntegral, setpoints.HeatingC - tempC);
        Co2Demand = Math.Clamp(1 + (co2Ppm - setpoints.Co2Ppm) / Co2BandPpm, 0, 1);
        var ownKgS = zone.LeastFlowKgS(isOpen);
        var leastKgS = Math.Clamp(setpoints.MinFlowKgS, double.Lerp(ownKgS, zone.MaxFlowKgS, Co2Demand), zone.MaxFlowKgS);
        var heatingKgS = Math.Max(leastKgS, zone.MaxHeatingFlowKgS ?? 0);
        var wantedKgS = Math.Max(
            double.Lerp(leastKgS, zone.MaxFlowKgS, supplyC < tempC ? cooling : 0),
            double.Lerp(leastKgS, heatingKgS, Math.Max(0, 2 * heating - 1)));
        FlowKgS += ActuatorShare * (wantedKgS - FlowKgS);
        valve += ActuatorShare * (Math.Min(1, 2 * heating) - valve);
    }

    public double ReheatKw(double flowKgS, double supplyC) =>
        valve * Math.Clamp(MoistAir.KjPerKgK * flowKgS * (zone.MaxDischargeTempC - supplyC), 0, zone.MaxReheatKw);

    private static double Loop(ref double integral, double errorK)
    {
        integral = Math.Clamp(integral + errorK / ProportionalBandK * TestbedOffice.StepSeconds / IntegralSeconds, 0, 1);
        return Math.Clamp(integral + errorK / ProportionalBandK, 0, 1);
    }
}
