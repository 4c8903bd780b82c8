using System.CommandLine;
using System.CommandLine.Parsing;

namespace HvacCloud.Cli.Tests;

public sealed class HvacProgramTests
{
    [Fact]
    public void CreateRoot_EveryCommand_HasExamplesThatParse()
    {
        static IEnumerable<Command> All(Command command) => command.Subcommands.SelectMany(All).Prepend(command);

        Assert.All(All(HvacProgram.CreateRoot()), command =>
        {
            Assert.NotEmpty(Examples.Of(command));
            foreach (var example in Examples.Of(command))
            {
                var words = CommandLineParser.SplitCommandLine(example).SkipWhile(word => word != "hvac").Skip(1);
                Assert.Empty(HvacProgram.CreateRoot().Parse([.. words.TakeWhile(word => word != ">")]).Errors);
            }
        });
    }

    [Fact]
    public async Task RunAsync_Help_NamesTheProgramAndShowsExamples()
    {
        var run = (await Hvac.RunAsync("plan", "--help")).AssertDone();

        Assert.Contains("hvac plan <FOLDER>", run.Output, StringComparison.Ordinal);
        Assert.Contains("Examples:", run.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("plann", "plann")]
    [InlineData("plan", "hvac plan --help")]
    [InlineData("plan x --controller best", "--controller: 'best' is not one of tldm")]
    [InlineData("simulate x --epochs 0", "--epochs: '0' is not a whole number")]
    [InlineData("simulate no-such-folder", "no-such-folder: there is no such folder")]
    public async Task RunAsync_BadUsage_IsRefusedWithTheCause(string line, string words) =>
        (await Hvac.RunAsync(line.Split(' '))).AssertRefused(words);
}
