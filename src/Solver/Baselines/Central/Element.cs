using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>A few formulas in a few inputs, compiled with their first and second derivatives.</summary>
internal sealed class Element
{
    /// <param name="data">Further inputs, which no solver moves.</param>
    public Element(Expr[] inputs, Expr[] data, Expr[] outputs)
    {
        Inputs = [.. inputs, .. data];
        Array.ForEach(Inputs, input => Frame.Add(input));
        var (values, slopes, curvatures) = (new KernelBuilder(Frame), new KernelBuilder(Frame), new KernelBuilder(Frame));
        int Store(KernelBuilder kernel, Expr formula)
        {
            kernel.Set(Frame.Add(), formula);
            return Frame.Length - 1;
        }

        (FirstWeight, FirstValue) = (Frame.Length, Frame.Length + outputs.Length);
        var weighted = Expr.Sum(Frame.Add(outputs.Length).Zip(outputs, (weight, output) => weight * output));
        Array.ForEach(outputs, output => Store(values, output));

        var derivatives = Array.ConvertAll(inputs, input => new Derivative(input));
        for (var input = 0; input < inputs.Length; input++)
        {
            foreach (var (output, slope) in outputs.Select(derivatives[input].Of).Index().Where(one => !one.Item.IsZero))
                Slopes.Add((output, input, Store(slopes, slope)));
            for (var other = 0; other <= input; other++)
            {
                if (derivatives[other].Of(derivatives[input].Of(weighted)) is { IsZero: false } curvature)
                    Curvatures.Add((input, other, Store(curvatures, curvature)));
            }
        }

        (Evaluate, Differentiate) = (values.Compile(nameof(Evaluate)), slopes.Compile(nameof(Differentiate)));
        Curve = curvatures.Compile(nameof(Curve));
    }

    /// <summary>The inputs, a weight for each output, the outputs, and then their derivatives.</summary>
    public Frame Frame { get; } = new();

    public Expr[] Inputs { get; }

    public int FirstWeight { get; }

    public int FirstValue { get; }

    public List<(int Output, int Input, int Offset)> Slopes { get; } = [];

    /// <summary>Of the outputs' weighted sum: the lower triangle.</summary>
    public List<(int Input, int Other, int Offset)> Curvatures { get; } = [];

    public Kernel Evaluate { get; }

    public Kernel Differentiate { get; }

    public Kernel Curve { get; }
}
