using System.CommandLine;
using HvacCloud.Cli.Commands;
using HvacCloud.Cli.Commands.Calibrate;
using HvacCloud.Cli.Commands.Compare;
using HvacCloud.Cli.Commands.Gateway;
using HvacCloud.Cli.Commands.Push;
using HvacCloud.Cli.Terminal;
using HvacCloud.Formats;

namespace HvacCloud.Cli;

/// <summary>The <c>hvac</c> program: its commands, and how their failures become exit codes.</summary>
internal static class HvacProgram
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    private const string Purpose = "Plans a building's air flows for less money, in comfort and with fresh air.";

    public static async Task<int> RunAsync(string[] args)
    {
        // Response files are off: "@" may begin a folder's or a zone's name.
        var noResponseFiles = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = CreateRoot().Parse(args is [] ? ["--help"] : args, noResponseFiles);
        if (parsed.Errors.Count > 0)
            return RefuseUsage(parsed);

        using var signals = new StopSignals();
        var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
        try
        {
            return await parsed.InvokeAsync(invocation, signals.Token);
        }
        catch (InputException exception)
        {
            return Fail(BadInput, exception.Message);
        }
        catch (OperationCanceledException exception) when (exception.InnerException is not TimeoutException)
        {
            return Fail(Failed, "stopped before it was done.");
        }
        catch (OutOfMemoryException)
        {
            return Fail(Failed, "the memory ran out. Allow the program more, or give it a shorter period or fewer zones.");
        }
        catch (Exception exception)
        {
            return Fail(Failed, exception.Message);
        }
    }

    /// <summary>Not a <see cref="RootCommand"/>, which would take its name from the assembly.</summary>
    public static Command CreateRoot() => new("hvac", Purpose)
    {
        Examples.CreateHelpOption(),
        new VersionOption(),
        DemoCommand.Create(),
        PlanCommand.Create(),
        SimulateCommand.Create(),
        CosimulateCommand.Create(),
        CompareCommand.Create(),
        ReproduceCommand.Create(),
        TestbedCommand.Create(),
        SampleCommand.Create(),
        CalibrateCommand.Create(),
        SavingsCommand.Create(),
        InitCommand.Create(),
        ImportCommand.Create(),
        ServeCommand.Create(),
        PushCommand.Create(),
        DiscoverCommand.Create(),
        GatewayCommand.Create(),
    };

    private static int RefuseUsage(ParseResult parsed)
    {
        foreach (var error in parsed.Errors)
            Output.Error(error.Message);

        Output.Note($"See '{FullName(parsed.CommandResult.Command)} --help'.");
        return BadInput;
    }

    private static string FullName(Symbol command) =>
        command.Parents.FirstOrDefault() is { } parent ? $"{FullName(parent)} {command.Name}" : command.Name;

    private static int Fail(int exitCode, string message)
    {
        Output.Error(message);
        return exitCode;
    }
}
