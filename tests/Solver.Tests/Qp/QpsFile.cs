using System.Globalization;
using HvacCloud.Solver.Qp;

namespace HvacCloud.Solver.Tests.Qp;

/// <summary>Reads the QPS format of the Maros-Mészáros problems into a problem of full bandwidth.</summary>
internal sealed class QpsFile
{
    private readonly Dictionary<string, Limits> rows = [];
    private readonly Dictionary<string, Limits> columns = [];
    private readonly List<(int A, int B, double Value)> quadratic = [];

    public QpsFile(string path)
    {
        var section = "";
        foreach (var line in File.ReadLines(path).Where(line => line.Trim().Length > 0 && line[0] != '*'))
        {
            var words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (line[0] == ' ')
                Read(section, words);
            else
                section = words[0];
        }
    }

    /// <summary>The objective's constant term.</summary>
    public double Constant => -Objective.Side;

    private Limits Objective => rows.Values.First(row => row.Kind == "N");

    public QpProblem ToProblem()
    {
        var problem = new QpProblem(columns.Count, columns.Count - 1, 2 * (rows.Count + columns.Count));
        Dense(Objective).CopyTo(problem.Linear, 0);
        foreach (var (a, b, value) in quadratic)
            problem.Quadratic[Math.Max(a, b), Math.Min(a, b)] = value;
        foreach (var limits in rows.Values.Concat(columns.Values))
        {
            double low = limits.Side + limits.Low, high = limits.Side + limits.High;
            if (low == high)
                problem.AddEquality(0, Dense(limits), low);
            if (low < high && double.IsFinite(high))
                problem.AddAtMost(0, Dense(limits), high);
            if (low < high && double.IsFinite(low))
                problem.AddAtMost(0, [.. Dense(limits).Select(value => -value)], -low);
        }

        return problem;
    }

    private void Read(string section, string[] words)
    {
        if (section == "ROWS")
        {
            rows[words[1]] = new Limits(words[0]);
            return;
        }

        if (section == "BOUNDS")
        {
            columns[words[2]].Bound(words[0], words.Length > 3 ? Number(words[3]) : 0);
            return;
        }

        if (section == "COLUMNS" && !columns.ContainsKey(words[0]))
            columns[words[0]] = new Limits("G") { Index = columns.Count, Terms = { [columns.Count] = 1 } };
        foreach (var (name, value) in words.Skip(1).Chunk(2).Select(pair => (pair[0], Number(pair[1]))))
        {
            if (section == "COLUMNS")
                rows[name].Terms[columns[words[0]].Index] = value;
            else if (section == "RHS")
                rows[name].Side = value;
            else if (section == "RANGES")
                rows[name].Range(value);
            else
                quadratic.Add((columns[words[0]].Index, columns[name].Index, value));
        }
    }

    private double[] Dense(Limits limits) =>
        [.. Enumerable.Range(0, columns.Count).Select(i => limits.Terms.GetValueOrDefault(i))];

    private static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);

    /// <summary>Side + Low ≤ terms ≤ Side + High.</summary>
    private sealed class Limits(string kind)
    {
        public string Kind => kind;

        public int Index { get; init; }

        public Dictionary<int, double> Terms { get; } = [];

        public double Side { get; set; }

        public double Low { get; private set; } = kind is "G" or "E" ? 0 : double.NegativeInfinity;

        public double High { get; private set; } = kind is "L" or "E" ? 0 : double.PositiveInfinity;

        public void Range(double width) =>
            (Low, High) = kind == "L" || (kind == "E" && width < 0) ? (-Math.Abs(width), 0.0) : (0, Math.Abs(width));

        public void Bound(string type, double value) => (Low, High) = type switch
        {
            "LO" => (value, High),
            "UP" => (Low, value),
            "FR" => (double.NegativeInfinity, double.PositiveInfinity),
            _ => throw new NotSupportedException($"A bound of type {type}."),
        };
    }
}
