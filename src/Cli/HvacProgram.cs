using System.CommandLine;
using HvacCloud.Formats;

namespace HvacCloud.Cli;

/// <summary>The <c>hvac</c> program: its commands, and how their failures become exit codes.</summary>
internal static class HvacProgram
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    public static async Task<int> RunAsync(string[] args)
    {
        var parsed = CreateRoot().Parse(args);
        if (parsed.Errors.Count > 0)
            return Fail(BadInput, string.Join(Environment.NewLine, parsed.Errors.Select(error => error.Message)));

        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (InputException exception)
        {
            return Fail(BadInput, exception.Message);
        }
        catch (Exception exception)
        {
            return Fail(Failed, exception.Message);
        }
    }

    private static RootCommand CreateRoot() => new("Plans a building's air flows for less money, in comfort and with fresh air.")
    {
    };

    private static int Fail(int exitCode, string message)
    {
        Console.Error.WriteLine($"error: {message}");
        return exitCode;
    }
}
