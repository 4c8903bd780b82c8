using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>A state through one step: its two ends, and θ x⁺ + (1 − θ) x between them.</summary>
internal sealed record StateVariable(Polynomial Start, Polynomial End, double EndWeight)
{
    public Polynomial Mean { get; } = EndWeight * End + (1 - EndWeight) * Start;
}

/// <summary>One zone's unknowns in one step, with its own limits and soft targets.</summary>
internal sealed class ZoneVariables
{
    /// <summary>The program counts CO2 in hundreds of ppm, so that it is of the size of the other variables.</summary>
    public const double PpmPerUnit = 100;

    private const double TempScaleK = 5;
    private const double Co2Scale = 500 / PpmPerUnit;

    public ZoneVariables(NonlinearProgram program, CheckedPlan guess, int step, int zone, ZoneVariables? before)
    {
        var (problem, controls, end) = (guess.Problem, guess.Controls[step], guess.Outcomes[step].End);
        var (box, dynamics, flowKgS) = (problem.At(step, zone), problem.Building.Dynamics, controls.FlowKgS[zone]);

        Flow = program.Add(flowKgS, box.MaxFlowKgS, box.MinFlowKgS, box.MaxFlowKgS);
        Reheat = program.Add(controls.ReheatKw[zone], box.MaxReheatKw, 0, box.MostReheatKw(box.MaxFlowKgS));
        if (!Reheat.IsConstant && box.MostReheatKw(box.MinFlowKgS) < box.MostReheatKw(box.MaxFlowKgS))
            program.AtMost(Reheat, box.ReheatKwPerKgS * Flow);

        Temp = new StateVariable(
            before?.Temp.End ?? problem.Start.TempC[zone],
            program.Add(end.TempC[zone], TempScaleK),
            Discretisation.EndWeight(dynamics, Discretisation.ThermalDecay(problem, zone, flowKgS)));
        Co2 = new StateVariable(
            before?.Co2.End ?? problem.Start.Co2Ppm[zone] / PpmPerUnit,
            program.Add(end.Co2Ppm[zone] / PpmPerUnit, Co2Scale),
            Discretisation.EndWeight(dynamics, Discretisation.Co2Decay(problem, zone, flowKgS)));

        if (problem.Building.Zones[zone].Controlled)
            program.Pay(problem.Building.StepHours * PenaltyPerHour(program, box));
    }

    public Polynomial Flow { get; }

    public Polynomial Reheat { get; }

    public StateVariable Temp { get; }

    public StateVariable Co2 { get; }

    private Polynomial PenaltyPerHour(NonlinearProgram program, ZoneStep box) =>
        Penalties.PerKelvinHour * program.Excess(TempScaleK, Temp.End - box.MaxTempC, box.MinTempC - Temp.End)
        + Penalties.PerPpmHour * PpmPerUnit * program.Excess(Co2Scale, Co2.End - box.MaxCo2Ppm / PpmPerUnit);
}
