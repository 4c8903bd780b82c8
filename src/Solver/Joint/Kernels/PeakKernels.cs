using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Joint.Kernels;

/// <summary>The limits that hold the building's meter under its peaks, with one limit in each lane.</summary>
internal sealed class PeakKernels : BarrierStage
{
    public PeakKernels()
        : base(OneLimit(), Settings.PeakRegularisation)
    {
        (Excess, Price, Scale) = (Program.Data[0].Symbol, Program.Data[1].Symbol, Program.Data[2].Symbol);
        CostScale = Program.CostScale;
        (Force, Curvature, Change) = (Scratch.Add(), Scratch.Add(), Scratch.Add());
        var (condense, step) = (NewKernel(), new NewtonStep());
        var (model, directLimits) = Approximate(condense, [Excess], variables: [], cost: 0, equations: 0);
        condense.Set([Force, Curvature], [model[0, model.Unit], model[0, 0]]);
        Measure(condense, defects: [], slopes: [], worth: 0);
        directLimits([Change, 1], step);
        Compile(NewKernel(), step);
        Condense = condense.Compile(nameof(Condense));
    }

    public Expr Excess { get; }

    /// <summary>Of each kilowatt by which the limit is missed.</summary>
    public Expr Price { get; }

    public Expr Scale { get; }

    public Expr CostScale { get; }

    public Expr Multiplier => Inequalities[0].Multiplier;

    /// <summary>The new multiplier is force + curvature × change.</summary>
    public Expr Force { get; }

    public Expr Curvature { get; }

    /// <summary>The Newton step of the excess.</summary>
    public Expr Change { get; }

    public Kernel Condense { get; }

    private static StageProgram OneLimit()
    {
        var program = new StageProgram(default(Features));
        program.Penalise(excess: program.Given(_ => 0), price: program.Given(_ => 0), typicalExcess: program.Given(_ => 0));
        program.CostScale = program.Given(_ => 0);
        return program;
    }
}
