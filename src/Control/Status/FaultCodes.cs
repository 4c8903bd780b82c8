using static HvacCloud.Control.Status.Severity;

namespace HvacCloud.Control.Status;

/// <summary>The faults' codes, which outside programs match on and which never change, and what each tells an operator.</summary>
internal static class FaultCodes
{
    public const string GatewaySilent = "gateway-silent";
    public const string GatewayNotPolling = "gateway-not-polling";
    public const string Released = "released";
    public const string ForecastRunningOut = "forecast-running-out";
    public const string PlanFailed = "plan-failed";
    public const string PlanOverdue = "plan-overdue";
    public const string PlanStopped = "plan-stopped";

    public const string TooWarm = "too-warm";
    public const string TooCold = "too-cold";
    public const string Co2High = "co2-high";

    public const string BoxNotFollowing = "box-not-following";
    public const string DamperStuck = "damper-stuck";
    public const string ReheatLeaking = "reheat-leaking";
    public const string FlowOutOfRange = "flow-out-of-range";
    public const string FanOff = "fan-off";
    public const string FanLeftOn = "fan-left-on";
    public const string OutdoorDamperStuck = "outdoor-damper-stuck";
    public const string MixedAirCold = "mixed-air-cold";

    private const string Meanwhile = " Until then the zone is planned from an estimate.";

    public static Fault Explain(Fault fault)
    {
        var (severity, message, advice) = Meaning(fault.Code);
        return fault with { Severity = fault.Severity ?? severity, Message = fault.Message ?? message, Advice = advice };
    }

    private static (Severity Severity, string Message, string Advice) Meaning(string code) => code switch
    {
        GatewaySilent => (Critical, "No readings are arriving.",
            "Check that the gateway runs, reaches the network, and has the right time and a valid key."),
        GatewayNotPolling => (Critical, "The gateway is not fetching setpoints, so the building runs on its own controls.",
            "Check that the gateway runs without --read-only, and that its map has points to write."),
        Released => (Critical, "There is no plan to follow, so the building runs on its own controls.",
            "Mend the other faults first. Then ask for a plan, or wait for the next half hour."),
        ForecastRunningOut => (Warning, "The weather forecast ends before the plan does.",
            "Check the feed that posts the forecast, or give building.json a weather location."),
        PlanFailed => (Warning, "The latest plan failed.", "Open the plan: its first warning says why."),
        PlanOverdue => (Warning, "The next plan is late.", "Check that the service's timer runs, and read the service's log."),
        PlanStopped => (Warning, "The latest plan was cut short. It is safe, but may cost more than it needs to.",
            "If this goes on, raise control.deadlineSeconds or shorten horizonSteps."),

        TooWarm => (Warning, "The room is above its band.",
            "Check the supply air's temperature and the box's airflow, and look for new heat in the room."),
        TooCold => (Warning, "The room is below its band.",
            "Check the hot water and the box's reheat, and look for an open window or door."),
        Co2High => (Warning, "The room's CO2 is above its limit.",
            "Check the outdoor-air damper and the box's airflow, and whether the room holds more people than it is meant for."),

        BoxNotFollowing => (Warning, "The box does not follow its setpoints.",
            "Look for a manual override or a higher priority on the box, and check its points in the gateway's map."),
        DamperStuck => (Warning, "The box's airflow stays the same when it should change.",
            "Stroke the damper, and check its actuator, its linkage and the flow sensor's tubes."),
        ReheatLeaking => (Warning, "The box heats a room that needs no heat.",
            "Command the valve shut and feel the pipe. If it stays hot, service the valve or its actuator."),
        FlowOutOfRange => (Warning, "The box reports an airflow that it cannot have.",
            "Check the point's unit and scale, and the zone's maxFlowKgS."),
        FanOff => (Critical, "The fan is off while it should run.",
            "Check the drive, its hand-off-auto switch and its safeties: freezestat, smoke detector and duct pressure."),
        FanLeftOn => (Warning, "The fan runs while nothing needs it.",
            "Put its switch back to auto, and look for a manual override or a wrong schedule in the automation system."),
        OutdoorDamperStuck => (Warning, "The share of outdoor air stays the same when it should change.",
            "Stroke the outdoor and return dampers, and check their actuators and linkages."),
        MixedAirCold => (Critical, "The mixed air is colder than its limit, and a coil may freeze.",
            "Close the outdoor damper or switch to shadow mode. Then check the damper, and the forecast's outdoor temperature."),

        _ when code.Split('-', 2) is [("temp" or "co2") and var quantity, var kind] =>
            OfSensor(quantity == "temp" ? "temperature" : "CO2", kind),

        // The rest are a gateway's, and come with a message of its own.
        "write-failed" or "setpoint-refused" or "relinquish-failed" => (Warning, "The gateway could not write a point.",
            "Check that the point can be commanded, and its unit in the gateway's map."),
        "device-silent" => (Warning, "A device does not answer the gateway.", "Check the device's power and its network."),
        _ => (Warning, "The gateway reports a fault.", "Read the gateway's log, which names the point and the cause."),
    };

    private static (Severity, string, string) OfSensor(string name, string kind) => kind switch
    {
        "missing" or "stale" => (Warning, $"No {name} reading is arriving.",
            "Check the sensor's controller, and its point in the gateway's map." + Meanwhile),
        "frozen" => (Warning, $"The {name} reading no longer changes.",
            "Look for a point that is overridden or out of service, then test the sensor." + Meanwhile),
        _ => (Warning, $"The {name} reading cannot be the room's.",
            "Check the sensor against a handheld meter, then its wiring and the point's unit." + Meanwhile),
    };
}
