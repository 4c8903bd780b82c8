namespace HvacCloud.Service.Hosting.Azurite;

/// <summary>Where the program keeps things for the current user, by the conventions of their system.</summary>
internal static class UserFolders
{
    private const string Product = "hvaccloud";

    /// <summary>What can be fetched again.</summary>
    public static string Cache => OperatingSystem.IsWindows()
        ? Path.Combine(Special(Environment.SpecialFolder.LocalApplicationData), Product, "cache")
        : Path.Combine(
            Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } cache
                ? cache
                : Path.Combine(Special(Environment.SpecialFolder.UserProfile), ".cache"),
            Product);

    /// <summary>What must last.</summary>
    public static string Data => Path.Combine(Special(Environment.SpecialFolder.LocalApplicationData), Product, "data");

    private static string Special(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);
}
