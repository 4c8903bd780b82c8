using BenchmarkDotNet.Attributes;
using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Benchmarks;

/// <summary>Imports a wide export of 40 zones at 5 minutes, and writes its table. The time should grow as the days do.</summary>
public class TrendBenchmarks
{
    private const int Zones = 40;

    private static readonly string[] Quantities = ["temp_f", "co2_ppm", "flow_cfm", "reheat_kw"];

    private readonly ImportOptions options = new(_ => { }) { NamedZone = DateTimeZoneProviders.Tzdb["America/Chicago"] };
    private string exportPath = "";
    private string mapPath = "";

    [Params(3, 30)]
    public int Days { get; set; }

    [GlobalSetup]
    public void WriteExport()
    {
        (exportPath, mapPath) = (Path.GetTempFileName(), Path.GetTempFileName());
        var points = (from zone in Enumerable.Range(0, Zones) from quantity in Quantities select (zone, quantity)).ToList();
        var random = new Random(1);
        File.WriteAllLines(mapPath, points.Select(point => $"{point.zone} {point.quantity},{point.zone},{point.quantity},")
            .Prepend(string.Join(',', PointMap.Header)));
        File.WriteAllLines(exportPath, Enumerable.Range(0, Days * 24 * 12)
            .Select(row => $"{new DateTime(2026, 7, 1).AddMinutes(5 * row):s},"
                + string.Join(',', points.Select(_ => $"{70 + random.NextDouble():F2}")))
            .Prepend("time," + string.Join(',', points.Select(point => $"{point.zone} {point.quantity}"))));
    }

    [GlobalCleanup]
    public void DeleteExport()
    {
        File.Delete(exportPath);
        File.Delete(mapPath);
    }

    [Benchmark]
    public void Import()
    {
        var map = PointMap.Read(InputText.FromFile(mapPath), building: null);
        var imported = TrendImport.Read(TrendFiles.Open([exportPath], mapPath, options), map, options);
        TableWriter.Write(TextWriter.Null, MeasurementTable.Schema, imported.Tables.Measurements, imported.Zone);
    }
}
