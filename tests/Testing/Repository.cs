namespace HvacCloud.Testing;

/// <summary>Finds the checkout, and the optional folder of reference material beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A path in the reference material. The test is skipped where there is none.</summary>
    public static string Reference(params string[] parts)
    {
        var folder = Path.GetFullPath(Path.Combine(Root, "..", "shared"));
        Assert.SkipUnless(
            File.Exists(Path.Combine(folder, "reference", "plant.py")), "The reference material is not beside this checkout.");
        return Path.Combine([folder, .. parts]);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "HvacCloud.sln")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests do not run inside the checkout.");
        return folder.FullName;
    }
}
