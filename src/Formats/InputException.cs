namespace HvacCloud.Formats;

/// <summary>Bad input from a user: exit code 2 at the command line, and status 400 over HTTP.</summary>
/// <param name="place">The file, request body or option, as the user knows it.</param>
/// <param name="line">The line there, from 1, where there is one.</param>
/// <param name="cause">What is wrong and, where it helps, what to do.</param>
internal class InputException(string place, long? line, string cause)
    : Exception(line is null ? $"{place}: {cause}" : $"{place}, line {line}: {cause}")
{
    public InputException(string place, string cause)
        : this(place, null, cause)
    {
    }

    public long? Line { get; } = line;

    public string Cause { get; } = cause;
}

/// <summary>Input of more bytes than one of the <see cref="Limits"/> allows: status 413 over HTTP.</summary>
internal sealed class InputTooLargeException(string place, string cause) : InputException(place, cause);
