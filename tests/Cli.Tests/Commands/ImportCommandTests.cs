using System.Text.Json;

namespace HvacCloud.Cli.Tests.Commands;

public sealed class ImportCommandTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Fact]
    public async Task Import_TheManualsCommands_ReportTheFaultsAndEndInAPlan()
    {
        var runs = new List<HvacRun>();
        foreach (var line in File.ReadLines(Path.Combine(Repository.Root, "docs", "importing.md")))
        {
            if (line.Split(' ') is ["hvac", .. var words])
                runs.Add(await RunAsync(words));
        }

        Assert.Equal(7, runs.Count);
        Assert.Matches("AHU-1_OA-T.* 8 of 256 values.*false readings", runs[2].Errors);
        Assert.Matches("VAV-4.*dead", runs[2].Errors);
        Assert.Contains("demand charges of 9 USD a kW", runs[4].Output, StringComparison.Ordinal);
        Assert.Matches("at 2026-07-14 08:00 -05:00: (solved|limited)", runs[^1].Output);
    }

    [Fact]
    public async Task Import_AScheduleTrendsAnEpwAndATariff_EndInMonthlyBillsInSixCommands()
    {
        var records =
            from hour in Enumerable.Range(0, 365 * 24)
            let time = new DateTime(1999, 1, 1).AddHours(hour)
            let tempC = 11 - 14 * Math.Cos(Math.Tau * hour / (365 * 24)) - 5 * Math.Cos(Math.Tau * (time.Hour - 2) / 24)
            select $"1999,{time.Month},{time.Day},{time.Hour + 1},60,?,{tempC:F1},0,50,0";
        File.WriteAllLines(temp["town.epw"], records.Prepend("LOCATION,Town,-,USA,Made up,0,42,-88,-6,200"));

        await RunAsync("init", "level-2", "--zones", "samples/exports/boxes.csv", "--time-zone", "America/Chicago");
        await RunAsync("import", "trends", "samples/exports/trends", ">", "map.csv");
        await RunAsync("import", "trends", "samples/exports/trends", "--map", "map.csv", "--into", "level-2");
        await RunAsync("import", "weather", temp["town.epw"], "--year", "2027", "--into", "level-2");
        await RunAsync("import", "prices", "samples/exports/tariff.json", "--year", "2027", "--into", "level-2");

        // The year's last five weeks need the files to their ends, at a tenth of the cost of all of it.
        var run = await RunAsync(
            "compare", "level-2", "--controllers", "rules", "--from", "2027-11-27", "--to", "2028-01-01", "--json");

        var months = run.Json[0].GetProperty("months").EnumerateArray().Select(month => month.GetProperty("bill")).ToList();
        Assert.Equal((35 * 48, 2), (run.Json[0].GetProperty("epochs").GetInt32(), months.Count));
        Assert.All(
            months, bill => Assert.True(bill.GetProperty("energy").GetDouble() * bill.GetProperty("demand").GetDouble() > 0));
    }

    [Fact]
    public async Task Import_ARealBuildingsExports_ReportItsFaultsAndEndInAPlan()
    {
        var (trends, tariff) = (Repository.Reference("data", "trends", "open-fdd"), Repository.Reference("data", "prices"));
        var boxes = Enumerable.Range(1, 10).Select(i => $"VAV-{i},900,1100,no");
        File.WriteAllLines(temp["boxes.csv"], ["zone,area_ft2,max_flow_cfm,co2_sensor", .. boxes]);

        await RunAsync("init", "level-2", "--zones", "boxes.csv", "--time-zone", "America/Chicago");
        await RunAsync("import", "trends", trends, ">", "map.csv");
        var import = await RunAsync("import", "trends", trends, "--map", "map.csv", "--into", "level-2");
        await RunAsync(
            "import", "prices", Path.Combine(tariff, "urdb_sce_gs2_tou_b.json"), "--year", "2022", "--into", "level-2");
        var plan = (await RunAsync("plan", "level-2", "--at", "2022-05-25T19:00Z", "--json")).Json;

        Assert.Matches("S-7_OA-T.*false readings.*32.2 °C", import.Errors);
        Assert.Contains(
            "VAV-3", Assert.Single(import.Errors.Split('\n'), line => line.Contains("dead")), StringComparison.Ordinal);
        Assert.Matches("solved|limited", plan.GetProperty("status").GetString());
        Assert.Equal(10, FirstStep(plan).GetProperty("zones").GetArrayLength());
    }

    [Fact]
    public async Task Import_WithoutAFolder_PrintsOneTableAndNothingElse()
    {
        File.WriteAllText(temp["log.csv"], "Time;T (°F);People;Out\n02.03.2026 08:00;72,5;3;-1,5\n");
        File.WriteAllText(
            temp["map.csv"], "point,equipment,quantity,unit\nT,=a,temp_c,\nPeople,=a,occupants,\nOut,,outdoor_temp_c,C");

        var run = await RunAsync("import", "trends", "log.csv", "--map", "map.csv", "--time-zone", "Asia/Tokyo");

        Assert.Equal(
            "time,zone,outdoor_temp_c,occupants,temp_c\n"
            + "2026-03-02T08:00:00+09:00,,-1.5,,\n2026-03-02T08:00:00+09:00,'=a,,3,22.5\n",
            run.Output);
        (await Hvac.RunAsync("import", "trends", temp["log.csv"], "--map", temp["map.csv"]))
            .AssertRefused("line 2", "--time-zone");
    }

    [Fact]
    public async Task Import_AMetersIntervals_FillMetersCsvAndSayHowTheTimesWereRead()
    {
        File.WriteAllText(temp["usage.csv"], "Time,Usage\n2026-07-14 08:15,5\n2026-07-14 08:30,6\n");
        await RunAsync("init", "level-2", "--time-zone", "America/Chicago");

        var run = await RunAsync(
            "import", "meters", "usage.csv", "--unit", "kWh", "--stamps", "end", "--file-zone", "UTC-6", "--into", "level-2");

        Assert.Equal(
            ["time,building_kw", "2026-07-14T09:00:00-05:00,20", "2026-07-14T09:15:00-05:00,24"],
            File.ReadLines(Path.Combine(temp["level-2"], "meters.csv")));
        Assert.Matches("^Times are read on the clock of UTC-06.*ends its interval.* 15 minutes.\\s*$", run.Errors);
    }

    private static JsonElement FirstStep(JsonElement plan) => plan.GetProperty("steps")[0];

    /// <summary>
    /// Runs a command as a shell would, with the samples in the checkout and all that it writes in the scratch folder.
    /// </summary>
    private async Task<HvacRun> RunAsync(params string[] words)
    {
        string Locate(string word) =>
            word.StartsWith("samples/", StringComparison.Ordinal) ? Path.Combine(Repository.Root, word)
            : word.StartsWith("level-2", StringComparison.Ordinal) || word.EndsWith(".csv", StringComparison.Ordinal) ? temp[word]
            : word;

        var run = (await Hvac.RunAsync([.. words.TakeWhile(word => word != ">").Select(Locate)])).AssertDone();
        if (words is [.., ">", var target])
            File.WriteAllText(temp[target], run.Output);
        return run;
    }
}
