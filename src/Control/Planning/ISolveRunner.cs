using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>Runs a controller somewhere: on this process's threads, or as a durable orchestration.</summary>
internal interface ISolveRunner
{
    /// <param name="deadline">After this long, the controller returns the best that it has.</param>
    /// <param name="cancellation">Abandons the solve.</param>
    /// <exception cref="RunnerUnavailableException">
    /// The runner itself cannot work. Any other failure is the controller's.
    /// </exception>
    Task<Proposal> SolveAsync(SolveRequest request, Duration deadline, CancellationToken cancellation);
}

/// <summary>
/// A runner cannot work, as when its storage is unreachable. It ends the command, where a controller's failure does not.
/// </summary>
internal sealed class RunnerUnavailableException(string message, Exception? cause = null) : Exception(message, cause);
