using System.Runtime.InteropServices;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>
/// IPOPT's C interface, from 3.11 to 3.14. Its Bool shrank from four bytes to one between them, so flags are read as a byte
/// and returned as an int, which suits both.
/// </summary>
internal sealed unsafe class IpoptLibrary(nint handle)
{
    public const string PathVariable = "HVAC_IPOPT";

    private const string Remedy =
        "Install it (Debian and Ubuntu: apt install coinor-libipopt1v5; conda-forge or Homebrew: ipopt), "
        + $"or set {PathVariable} to the library's path.";

    private static readonly string[] UsualNames =
        ["libipopt.so.3", "libipopt.so.1", "libipopt.so", "libipopt.dylib", "/opt/homebrew/lib/libipopt.dylib", "ipopt-3.dll"];

    public delegate int Function(int n, double* x, byte newX, double* values, nint user);

    public delegate int Constraints(int n, double* x, byte newX, int m, double* values, nint user);

    public delegate int Jacobian(
        int n, double* x, byte newX, int m, int count, int* rows, int* columns, double* values, nint user);

    public delegate int Hessian(
        int n, double* x, byte newX, double objectiveWeight, int m, double* multipliers, byte newMultipliers,
        int count, int* rows, int* columns, double* values, nint user);

    public delegate int Progress(
        int mode, int iteration, double objective, double primalError, double dualError, double barrier, double stepNorm,
        double regularisation, double dualStep, double primalStep, int trials, nint user);

    public delegate nint CreateProblem(
        int n, double[] low, double[] high, int m, double[] rowLow, double[] rowHigh, int jacobianCount, int hessianCount,
        int firstIndex, Function objective, Constraints constraints, Function gradient, Jacobian jacobian, Hessian hessian);

    public delegate void FreeProblem(nint problem);

    public delegate byte SetTextOption(nint problem, string name, string value);

    public delegate byte SetNumberOption(nint problem, string name, double value);

    public delegate byte SetIntegerOption(nint problem, string name, int value);

    public delegate byte SetProgressCallback(nint problem, Progress progress);

    public delegate int SolveProblem(
        nint problem, [In, Out] double[] x, nint rows, nint objective, nint multipliers, nint lowDuals, nint highDuals,
        nint user);

    public CreateProblem Create { get; } = Bind<CreateProblem>(handle, "CreateIpoptProblem");

    public FreeProblem Free { get; } = Bind<FreeProblem>(handle, "FreeIpoptProblem");

    public SetTextOption SetText { get; } = Bind<SetTextOption>(handle, "AddIpoptStrOption");

    public SetNumberOption SetNumber { get; } = Bind<SetNumberOption>(handle, "AddIpoptNumOption");

    public SetIntegerOption SetInteger { get; } = Bind<SetIntegerOption>(handle, "AddIpoptIntOption");

    public SetProgressCallback SetProgress { get; } = Bind<SetProgressCallback>(handle, "SetIntermediateCallback");

    public SolveProblem Solve { get; } = Bind<SolveProblem>(handle, "IpoptSolve");

    /// <summary>Loads the library that <see cref="PathVariable"/> names or, without it, the system's.</summary>
    public static IpoptLibrary Load() => Load(Environment.GetEnvironmentVariable(PathVariable));

    /// <exception cref="ControllerUnavailableException">There is no such library, or it is not IPOPT.</exception>
    public static IpoptLibrary Load(string? path)
    {
        foreach (var name in string.IsNullOrEmpty(path) ? UsualNames : [path])
        {
            if (NativeLibrary.TryLoad(name, out var handle) && NativeLibrary.TryGetExport(handle, "IpoptSolve", out _))
                return new IpoptLibrary(handle);
        }

        var cause = string.IsNullOrEmpty(path)
            ? "which was not found"
            : $"and '{path}' ({PathVariable}) could not be loaded as it";
        throw new ControllerUnavailableException($"The centralized controller needs the IPOPT library, {cause}. {Remedy}");
    }

    private static T Bind<T>(nint handle, string name) =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(handle, name));
}
