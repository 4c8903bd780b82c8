using HvacCloud.Service.Storage;

namespace HvacCloud.Service.Planning.Running;

/// <summary>
/// What an activity throws to the engine: one short line. The engine keeps a failure in a table property of 64 KiB, and an
/// orchestration whose history cannot be saved never ends.
/// </summary>
internal class ActivityFailureException(string message) : Exception(message)
{
    private const int MaxLength = 300;

    public static ActivityFailureException From(Exception exception) => exception is StorageUnavailableException
        ? new StorageFailureException(Summarise(exception.Message))
        : new ActivityFailureException(Summarise(exception.Message));

    public static string Summarise(string message)
    {
        var line = message.ReplaceLineEndings("\n").Split('\n', 2)[0];
        return line.Length <= MaxLength
            ? line
            : line[..(char.IsHighSurrogate(line[MaxLength - 1]) ? MaxLength - 1 : MaxLength)] + "…";
    }
}

/// <summary>Storage did not answer, or was busy: unlike other failures, it is worth waiting out.</summary>
internal sealed class StorageFailureException(string message) : ActivityFailureException(message);
