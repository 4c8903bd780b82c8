using System.Globalization;

namespace HvacCloud.Cli.Tests.Commands;

public class ReproduceCommandTests
{
    /// <summary>Whole days, since a run that is cut short charges for cooling that it has only stored.</summary>
    [Fact]
    public async Task Reproduce_ThreeZones_BearsOutThePapersOrderingsAndAgreesWithSimulate()
    {
        using var folder = new TempFolder();
        (await Hvac.RunAsync("sample", "benchmark", folder["b"], "--zones", "3")).AssertDone();
        var simulated = await Hvac.RunAsync("simulate", folder["b"], "--controller", "tldm", "--json");

        var tables = Tables((await Hvac.RunAsync("reproduce", "--zones", "3")).AssertDone().Output);

        var rows = tables[0].ToDictionary(row => row["controller"]);
        double Ratio(string controller) => Number(rows[controller]["cost"]) / Number(rows["tldm"]["cost"]);
        Assert.Equal(simulated.AssertDone().Json.GetProperty("cost").GetDouble(), Number(rows["tldm"]["cost"]), 0.01);
        Assert.InRange(Ratio("token"), 0.7, 0.97);
        Assert.All(["centralized", "sqp", "joint"], optimum => Assert.InRange(Ratio(optimum), 0.94, 1.005));
        Assert.All(["dcv1", "dcv2", "rules"], rival => Assert.InRange(Ratio(rival), 1.01, 1.3));
        Assert.All(rows, row =>
        {
            Assert.Matches("^yes", row.Value["comfort held (K·h)"]);
            Assert.Matches(row.Key == "token" ? "^no" : "^yes", row.Value["CO2 held (worst ppm over)"]);
        });
        AssertPercentages(tables[0], "tldm");
        Assert.All(tables[^1].GroupBy(row => row["office"]), office => AssertPercentages([.. office], "rules"));
        Assert.All(tables[^1].Where(row => row["controller"] == "joint"), row => Assert.True(Number(row["against rules"]) < 0));
    }

    [Fact]
    public async Task Reproduce_SizeThatIsNoNumber_IsRefused() =>
        (await Hvac.RunAsync("reproduce", "--zones", "5,ten")).AssertRefused("--zones", "5,ten");

    /// <summary>Each percentage follows from the two costs, as far as their rounding tells.</summary>
    private static void AssertPercentages(Dictionary<string, string>[] rows, string reference)
    {
        var cost = Number(rows.Single(row => row["controller"] == reference)["cost"]);
        Assert.True(rows.Length > 1);
        Assert.All(
            rows.Where(row => row["controller"] != reference),
            row => Assert.Equal(100 * (Number(row["cost"]) / cost - 1), Number(row[$"against {reference}"]), 0.05 + 1.2 / cost));
    }

    /// <summary>Each section's rows, as cells by their headings.</summary>
    private static List<Dictionary<string, string>[]> Tables(string markdown) =>
    [
        .. from section in markdown.Split("## ", StringSplitOptions.RemoveEmptyEntries)
        let lines = section.Split('\n').Where(line => line.StartsWith('|')).Select(line => line[2..^2].Split(" | ")).ToList()
        select lines.Skip(2).Select(cells => lines[0].Zip(cells).ToDictionary()).ToArray(),
    ];

    private static double Number(string cell) => double.Parse(cell.TrimEnd(' ', '%'), CultureInfo.InvariantCulture);
}
