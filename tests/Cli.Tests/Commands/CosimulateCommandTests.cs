using System.Text.Json;
using HvacCloud.Control.Samples;

namespace HvacCloud.Cli.Tests.Commands;

public sealed class CosimulateCommandTests
{
    [Fact]
    public async Task Cosimulate_LinesOfReadings_AnswersEachAtOnceAndNamesABadOne()
    {
        using var folder = new TempFolder();
        var (sample, cancellation) = (SampleBuildings.Office(zones: 3), TestContext.Current.CancellationToken);
        sample.Write(folder.Path);
        File.Delete(folder["measurements.csv"]);
        using var process = Hvac.Start(new Dictionary<string, string>(), "cosimulate", folder.Path);
        async Task<JsonElement> AskAsync(int step, double tempC)
        {
            var at = (sample.Tables.Measurements[0].Time + sample.Config.Step * step).ToDateTimeOffset();
            var measurements =
                sample.Config.Model.Zones.Select(zone => new { time = at, zone = zone.Id, temp_c = tempC, co2_ppm = 500 });
            await process.StandardInput.WriteLineAsync(JsonSerializer.Serialize(new { at, measurements }));
            return JsonElement.Parse(await process.StandardOutput.ReadLineAsync(cancellation));
        }

        var (cool, warm) = (await AskAsync(24, 22), await AskAsync(25, 25));
        await process.StandardInput.WriteLineAsync("""{ "at": "noon" }""");

        Assert.False(cool.GetProperty("release").GetBoolean());
        Assert.True(FlowKgS(warm) > FlowKgS(cool));
        (await Hvac.FinishAsync(process)).AssertRefused("line 3 of standard input", "noon");
    }

    private static double FlowKgS(JsonElement setpoints) => setpoints.GetProperty("ahus")[0].GetProperty("flowKgS").GetDouble();
}
