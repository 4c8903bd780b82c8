using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace HvacCloud.Cli;

/// <summary>Adds examples to a command's <c>--help</c>.</summary>
internal static class Examples
{
    private static readonly ConditionalWeakTable<Command, string[]> ByCommand = [];

    /// <param name="lines">Whole command lines, each beginning with "hvac".</param>
    public static Command WithExamples(this Command command, params string[] lines)
    {
        ByCommand.AddOrUpdate(command, lines);
        return command;
    }

    /// <summary>A command's own examples, or else the first of each of its subcommands.</summary>
    public static IReadOnlyList<string> Of(Command command) =>
        ByCommand.TryGetValue(command, out var lines) ? lines : [.. command.Subcommands.SelectMany(child => Of(child).Take(1))];

    public static HelpOption CreateHelpOption() => new() { Action = new HelpWithExamples() };

    private sealed class HelpWithExamples : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var exitCode = new HelpAction().Invoke(parseResult);
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (var line in Of(parseResult.CommandResult.Command))
                output.WriteLine($"  {line}");
            return exitCode;
        }
    }
}
