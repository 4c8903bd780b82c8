namespace HvacCloud.Service.Hosting.Azurite;

/// <summary>Azurite cannot be installed or started here. The message says why, and what to do.</summary>
internal class AzuriteUnavailableException(string message) : Exception(message);

/// <summary>The machine has no Node.js, or no npm.</summary>
internal sealed class NodeMissingException(string program) : AzuriteUnavailableException(
    $"The local storage emulator, Azurite, needs Node.js 20 or later, and '{program}' is not on the PATH. "
    + "Install Node.js with npm, or name a storage account with --storage.");
