using System.Runtime.InteropServices;

namespace HvacCloud.Cli;

/// <summary>
/// Turns Ctrl+C and SIGTERM into a cancelled token. The parser's own handling would not wait for a command that has yet to
/// yield, as a simulation on threads has.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    /// <summary>How long a command gets to clean up.</summary>
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(30);

    private readonly CancellationTokenSource stopping = new();
    private readonly Timer givingUp = new(_ => Environment.Exit(HvacProgram.Failed));
    private readonly PosixSignalRegistration[] registrations;

    public StopSignals() => registrations =
        [PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop)];

    public CancellationToken Token => stopping.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        givingUp.Dispose();
        stopping.Dispose();
    }

    private void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        givingUp.Change(TimeToStop, Timeout.InfiniteTimeSpan);
        _ = stopping.CancelAsync();
    }
}
