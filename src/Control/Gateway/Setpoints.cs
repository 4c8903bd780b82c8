using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Gateway;

/// <summary>What a gateway should write now.</summary>
/// <param name="Release">True tells it to write nothing, and to hand control back to the building.</param>
/// <param name="ValidUntil">A lease: with no newer answer by then, the gateway hands control back by itself.</param>
internal sealed record Setpoints(
    bool Release,
    string? Reason,
    ControlMode Mode,
    Instant ValidUntil,
    IReadOnlyList<AhuSetpoints>? Ahus,
    IReadOnlyList<ZoneSetpoints>? Zones);

/// <param name="MinOutdoorAirKgS">What ventilation needs. The AHU's own economizer may take more.</param>
internal sealed record AhuSetpoints(
    string Id, double OutdoorAirFraction, double FlowKgS, double SupplyTempC, bool FanOn = true, double MinOutdoorAirKgS = 0);

/// <summary>A box that takes a flow gets the flow and the reheat. One that keeps its thermostat gets the rest.</summary>
internal sealed record ZoneSetpoints(
    string Id, double FlowKgS, double ReheatKw, double HeatingSetpointC, double CoolingSetpointC, double MinFlowKgS,
    double? Co2SetpointPpm = null);
