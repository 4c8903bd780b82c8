using HvacCloud.Solver.Execution;

namespace HvacCloud.Solver.Tests.Execution;

public sealed class ZoneThreadsTests
{
    [Fact]
    public void Run_AHelperThrows_ThrowsForTheCallerAndServesTheNextRound()
    {
        using var threads = new ZoneThreads(3);
        var runs = new int[3];

        Assert.Throws<DivideByZeroException>(() => threads.Run(index => runs[index] = 2 / (2 - index)));
        threads.Run(index => runs[index] = index + 10);

        Assert.Equal([10, 11, 12], runs);
    }
}
