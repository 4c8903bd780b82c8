using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;

namespace HvacCloud.Formats.Tests;

public sealed class BuildingFolderTests
{
    [Fact]
    public void Write_OverAnotherBuilding_LeavesNoneOfItsRows()
    {
        using var folder = new TempFolder();
        Row[] loads = [ZoneTable.Schema.RowOf(Utc("2026-03-02T00:00"), "a", ZoneTable.Occupants, 3)];

        new BuildingFolder(Building, new([], loads, [], [])).Write(folder.Path);
        Assert.Equal(loads.Shown(), BuildingFolder.Read(folder.Path).Tables.Zones.Shown());

        new BuildingFolder(Building, new([], [], [], [])).Write(folder.Path);
        Assert.Empty(BuildingFolder.Read(folder.Path).Tables.Zones);
    }

    [Fact]
    public void Read_SomethingMissing_NamesIt()
    {
        using var folder = new TempFolder();
        AssertRefused(() => BuildingFolder.Read(folder["nowhere"]), "nowhere", "no such folder");
        AssertRefused(() => BuildingFolder.Read(folder.Path), "building.json", "no such file");

        File.WriteAllText(folder["Building.JSON"], FullJson);
        AssertRefused(() => BuildingFolder.Read(folder.Path), "site.csv", "no such file");
    }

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
            {
                Assert.Equal(
                    folder.Tables[schema].SelectMany(row => row.Values), again.Tables[schema].SelectMany(row => row.Values));
            }
        }
    }
}
