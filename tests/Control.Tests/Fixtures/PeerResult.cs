using System.Globalization;
using HvacCloud.Formats;

namespace HvacCloud.Control.Tests.Fixtures;

/// <summary>What an independent program, with IPOPT, reached on one of the reference scenarios.</summary>
internal sealed record PeerResult(string Scenario, double Cost, double DiscomfortKh, double Co2ExcessPpmh)
{
    public BuildingFolder Folder => BuildingFolder.Read(Repository.Reference("scenarios", Scenario));

    public static IEnumerable<PeerResult> ReadAll() =>
        File.ReadLines(Repository.Reference("reference", "ipopt-results.csv")).Skip(1).Select(Parse);

    public static PeerResult Of(string scenario) => ReadAll().Single(result => result.Scenario == scenario);

    private static PeerResult Parse(string line)
    {
        var fields = line.Split(',');
        double Number(int index) => double.Parse(fields[index], CultureInfo.InvariantCulture);
        return new PeerResult(fields[0], Number(1), Number(3), Number(4));
    }
}
