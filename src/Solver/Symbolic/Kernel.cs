using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;

namespace HvacCloud.Solver.Symbolic;

/// <summary>
/// Compiled assignments, run on the records of three frames of vectors and one of plain numbers, which all lanes share. Lanes
/// never mix, and nothing is fused or reordered, so an instance gets the same bits in any lane and at any vector width.
/// </summary>
internal delegate void Kernel(ref Lanes first, ref Lanes second, ref Lanes third, ref double shared);

/// <summary>Collects assignments to symbols, and compiles them into one straight line of vector instructions.</summary>
/// <param name="frames">In the order of a <see cref="Kernel"/>'s arguments.</param>
internal sealed class KernelBuilder(params Frame[] frames)
{
    private readonly List<(Expr Target, Expr Value)> assignments = [];
    private readonly Dictionary<Expr, Expr> kept = [];

    /// <summary>Every value is computed from the records as they were before the kernel ran.</summary>
    public void Set(Expr target, Expr value) => assignments.Add((target, value));

    public void Set(IReadOnlyList<Expr> targets, IReadOnlyList<Expr> values)
    {
        for (var i = 0; i < targets.Count; i++)
            Set(targets[i], values[i]);
    }

    /// <summary>Stores a value for later kernels, and returns what they call it. A constant needs no place.</summary>
    public Expr Keep(Frame frame, Expr value)
    {
        if (value.IsConstant || frame.Holds(value))
            return value;
        if (!kept.TryGetValue(value, out var symbol))
            Set(kept[value] = symbol = frame.Add(), value);
        return symbol;
    }

    public Expr[] Keep(Frame frame, Expr[] values) => Array.ConvertAll(values, value => Keep(frame, value));

    public Expr[][] Keep(Frame frame, Expr[][] rows) => Array.ConvertAll(rows, row => Keep(frame, row));

    /// <summary>Once no frame grows any more.</summary>
    public Kernel Compile(string name)
    {
        var lanes = typeof(Lanes).MakeByRefType();
        var method = new DynamicMethod(
            name, null, [typeof(object), lanes, lanes, lanes, typeof(double).MakeByRefType()], typeof(KernelBuilder).Module)
        {
            InitLocals = false,
        };
        new Emitter(method.GetILGenerator(), frames).Emit(assignments);
        return method.CreateDelegate<Kernel>(target: null);
    }

    /// <summary>Writes each distinct operation once. One that has several readers waits for them in a local.</summary>
    private sealed class Emitter(ILGenerator code, Frame[] frames)
    {
        private const int SharedFrame = 3;

        private static readonly MethodInfo Broadcast = ((Func<double, Lanes>)Vector.Create).Method;
        private static readonly MethodInfo IsGreater = ((Func<Lanes, Lanes, Lanes>)Vector.GreaterThan<double>).Method;

        /// <summary>By <see cref="Operation"/>.</summary>
        private static readonly MethodInfo?[] Instructions =
        [
            null, null,
            typeof(Lanes).GetMethod("op_Addition"), typeof(Lanes).GetMethod("op_Subtraction"),
            typeof(Lanes).GetMethod("op_Multiply", [typeof(Lanes), typeof(Lanes)]),
            typeof(Lanes).GetMethod("op_Division", [typeof(Lanes), typeof(Lanes)]),
            typeof(Lanes).GetMethod("op_UnaryNegation"),
            ((Func<Lanes, Lanes>)Vector.Abs).Method, ((Func<Lanes, Lanes>)Vector.SquareRoot).Method,
            ((Func<Lanes, Lanes, Lanes>)Vector.MinNative).Method, ((Func<Lanes, Lanes, Lanes>)Vector.MaxNative).Method,
            ((Func<Lanes, Lanes, Lanes, Lanes>)Vector.ConditionalSelect<double>).Method,
        ];

        private readonly Dictionary<Expr, Node> nodes = [];
        private readonly Dictionary<long, Node> distinct = [];
        private readonly Dictionary<long, Node> constants = [];
        private int count;

        public void Emit(List<(Expr Target, Expr Value)> assignments)
        {
            foreach (var (_, value) in assignments)
                Visit(value).Readers++;

            foreach (var (target, value) in assignments)
            {
                // A place that is about to be overwritten is read first, for those who still need what it held.
                if (nodes.TryGetValue(target, out var old) && old is { Readers: > 0, Local: null })
                {
                    Compute(old);
                    code.Emit(OpCodes.Stloc, old.Local = code.DeclareLocal(typeof(Lanes)));
                }

                PushAddress(target);
                Push(nodes[value]);
                code.Emit(OpCodes.Stobj, typeof(Lanes));
            }

            code.Emit(OpCodes.Ret);
        }

        private Node Visit(Expr formula)
        {
            if (nodes.TryGetValue(formula, out var node))
                return node;

            var operands = Array.ConvertAll(formula.Operands, Visit);
            var (table, key) = formula.IsConstant
                ? (constants, BitConverter.DoubleToInt64Bits(formula.Value))
                : (distinct, KeyOf(formula.Operation, operands));
            if (formula.Operation == Operation.Symbol || !table.TryGetValue(key, out node))
            {
                table[key] = node = new Node(++count, formula, operands);
                foreach (var operand in operands)
                    operand.Readers++;
            }

            return nodes[formula] = node;
        }

        private static long KeyOf(Operation operation, Node[] operands)
        {
            var commutes = operation is Operation.Add or Operation.Multiply && operands[0].Number > operands[1].Number;
            var key = (long)operation;
            for (var i = 0; i < 3; i++)
                key = (key << 19) + (i < operands.Length ? operands[commutes ? 1 - i : i].Number : 0);
            return key;
        }

        private void Push(Node node)
        {
            node.Readers--;
            if (node.Local is { } local)
            {
                code.Emit(OpCodes.Ldloc, local);
                return;
            }

            Compute(node);
            if (node.Readers > 0 && node.Operands.Length > 0)
            {
                code.Emit(OpCodes.Stloc, node.Local = code.DeclareLocal(typeof(Lanes)));
                code.Emit(OpCodes.Ldloc, node.Local);
            }
        }

        private void Compute(Node node)
        {
            var formula = node.Formula;
            if (formula.IsConstant)
            {
                PushConstant(formula.Value);
            }
            else if (formula.Operation != Operation.Symbol)
            {
                for (var i = 0; i < node.Operands.Length; i++)
                {
                    Push(node.Operands[i]);
                    if (i > 0 || formula.Operation != Operation.IfPositive)
                        continue;
                    PushConstant(0);
                    code.Emit(OpCodes.Call, IsGreater);
                }

                code.Emit(OpCodes.Call, Instructions[(int)formula.Operation]!);
            }
            else if (PushAddress(formula) == SharedFrame)
            {
                code.Emit(OpCodes.Ldind_R8);
                code.Emit(OpCodes.Call, Broadcast);
            }
            else
            {
                code.Emit(OpCodes.Ldobj, typeof(Lanes));
            }
        }

        private void PushConstant(double value)
        {
            code.Emit(OpCodes.Ldc_R8, value);
            code.Emit(OpCodes.Call, Broadcast);
        }

        /// <returns>The frame that holds it.</returns>
        private int PushAddress(Expr symbol)
        {
            var frame = 0;
            while (!frames[frame].Holds(symbol))
                frame++;
            code.Emit(OpCodes.Ldarg_S, (byte)(frame + 1));
            code.Emit(OpCodes.Ldc_I4, frames[frame].OffsetOf(symbol) * sizeof(double) * (frame == SharedFrame ? 1 : Lanes.Count));
            code.Emit(OpCodes.Add);
            return frame;
        }
    }

    private sealed class Node(int number, Expr formula, Node[] operands)
    {
        public int Number => number;

        public Expr Formula => formula;

        public Node[] Operands => operands;

        public int Readers { get; set; }

        public LocalBuilder? Local { get; set; }
    }
}
