using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;

namespace HvacCloud.Formats.Tests;

public sealed class BuildingFolderTests
{
    [Fact]
    public void Write_EveryReferenceScenario_ReadsBackTheSame()
    {
        foreach (var path in Directory.GetDirectories(Repository.Reference("scenarios")))
        {
            using var copy = new TempFolder();
            var folder = BuildingFolder.Read(path);
            folder.Write(copy.Path);
            var again = BuildingFolder.Read(copy.Path);

            Assert.Empty(folder.Warnings);
            Assert.Equal(File.ReadLines(Path.Combine(path, "zones.csv")).Count() - 1, folder.Tables.Zones.Count);
            Assert.Equal(folder.Config.Model.Zones, again.Config.Model.Zones);
            Assert.Equal(BuildingJson.Write(folder.Config), BuildingJson.Write(again.Config));
            foreach (var schema in TableSchema.All)
                Assert.Equal(folder.Tables[schema].SelectMany(row => row.Values), again.Tables[schema].SelectMany(row => row.Values));
        }
    }
}
