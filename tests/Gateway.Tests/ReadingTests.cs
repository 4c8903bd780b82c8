using System.Text.Json;
using HvacCloud.Gateway.Bacnet.Wire;
using HvacCloud.Gateway.Points;
using HvacCloud.Gateway.Readings;
using HvacCloud.Gateway.Tests.Fixtures;
using Microsoft.AspNetCore.Http;

namespace HvacCloud.Gateway.Tests;

public sealed class ReadingTests : Site
{
    [Fact]
    public async Task RunAsync_PointsInUsUnits_ArriveInSiAsOneRow()
    {
        var box = Simulator.Add(DeviceSettings.Box(1));
        Add($"{box}/analog-input:1", "a", Temp);
        Add($"{box}/analog-input:3", "a", Flow, Cfm);
        Start();

        await Soon.TrueAsync(() => !Service.Rows.IsEmpty);
        var (route, row) = Service.Rows.First();
        Assert.Equal(
            ("measurements", "a", 23), (route, row.GetProperty("zone").GetString(), row.GetProperty("tempC").GetDouble()));
        Assert.Equal(0.28317, row.GetProperty("flowKgS").GetDouble(), 5);
    }

    [Theory]
    [InlineData((int)StatusFlags.Fault, false)]
    [InlineData((int)StatusFlags.OutOfService, false)]
    [InlineData((int)(StatusFlags.InAlarm | StatusFlags.Overridden), true)]
    public async Task RunAsync_StatusFlags_LeaveOutOnlyWhatIsNotMeasured(int flags, bool isSent)
    {
        AddBox().Change(new { flags }, "ZN-T");
        Start();

        await Soon.TrueAsync(() => Service.Values("flowKgS").Count > 0);
        Assert.Equal((isSent, !isSent), (Service.Values("tempC").Count > 0, Has(Faults.PointUnreadable)));
    }

    [Fact]
    public async Task RunAsync_Fault_ReachesTheServiceWithItsZoneAndEnds()
    {
        var box = AddBox();
        box.Change(new { value = 250 }, "ZN-T");
        Start();

        await Soon.TrueAsync(() => Service.Faults?.EnumerateArray().Any(fault =>
            $"{fault.GetProperty("code")} {fault.GetProperty("zone")}" == "point-implausible a") == true);
        box.Change(new { value = 70 }, "ZN-T");
        await Soon.TrueAsync(() => Service.Faults?.GetArrayLength() == 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task RunAsync_AnHourWithoutTheService_LosesNoReadingAndKeepsTheirOrder(bool behindASignInPage)
    {
        var box = Simulator.Add(new(1, "VAV-1", [new(new(ObjectType.AnalogInput, 1), "ZN-T", 10)]));
        Add($"{box}/analog-input:1", "a", Temp, Celsius);
        Service.Interruption = behindASignInPage ? Results.Content("<p>Sign in", "text/html") : ScriptedService.Away;
        Start(Settings with { Poll = TimeSpan.FromMilliseconds(10) });

        var temps = Enumerable.Range(0, 61).Select(minute => 10 + minute / 4.0).ToList();
        foreach (var value in temps)
        {
            box.Change(new { value }, "ZN-T");
            await Soon.TrueAsync(() => Stored().Contains(value));
            Clock.Leap(TimeSpan.FromMinutes(1));
        }

        Assert.Empty(Service.Rows);
        Service.Interruption = null;
        await Soon.TrueAsync(() => Service.Values("tempC").Contains(temps[^1]));

        var times = Service.Rows.Select(posted => posted.Row.GetProperty("time").GetDateTimeOffset()).ToList();
        Assert.Equal(temps, Service.Values("tempC").Distinct());
        Assert.Equal(times.Order(), times);
        Assert.True(times[^1] - times[0] >= TimeSpan.FromMinutes(59));
    }

    [Fact]
    public async Task RunAsync_RowsThatTheServiceRefuses_AreKeptAsideAndHoldUpNoOthers()
    {
        Array.ForEach(["a", "b", "c"], zone => AddBox(zone));
        Service.Refuses = row => row.GetProperty("zone").GetString() == "b";
        Start();

        await Soon.TrueAsync(() => Service.Values("tempC", "a").Count > 2 && Service.Values("tempC", "c").Count > 2);
        await Soon.TrueAsync(() => Has(Faults.ReadingsRefused, "A row is bad"));
        await StopAsync();

        var aside = Directory.GetFiles(Folder["refused/office"]).SelectMany(File.ReadLines)
            .SelectMany(line => JsonElement.Parse(line).GetProperty("rows").EnumerateArray());
        Assert.Equal(["b"], aside.Select(row => row.GetProperty("zone").GetString()).Distinct());
    }

    [Fact]
    public void Add_PastTheBound_DropsTheOldestAndSaysSo()
    {
        using var spool = new Spool(Folder.Path, mostBytes: 4000);
        for (var number = 0; number < 200; number++)
            spool.Add([Batch(number)]);

        Assert.True(spool.HasOverflowed);
        Assert.InRange(new DirectoryInfo(Folder.Path).GetFiles().Sum(file => file.Length), 3000, 4000);
        var kept = Drain(spool);
        Assert.Equal(Enumerable.Range(200 - kept.Count, kept.Count), kept);
    }

    [Fact]
    public void Oldest_FileCutShortByACrash_GivesEveryWholeLine()
    {
        using (var before = new Spool(Folder.Path, long.MaxValue))
            before.Add([Batch(0), Batch(1), Batch(2)]);
        var file = Directory.GetFiles(Folder.Path).Single();
        File.WriteAllText(file, File.ReadAllText(file)[..^9]);

        using var after = new Spool(Folder.Path, long.MaxValue);
        after.Add([Batch(3)]);

        Assert.Equal([0, 1, 3], Drain(after));
    }

    private static RowBatch Batch(int number) => new("measurements", EquipmentKind.Zone, [new() { ["number"] = number }]);

    private static List<int> Drain(Spool spool)
    {
        List<int> numbers = [];
        for (; spool.Oldest() is var (file, batches); spool.Remove(file))
            numbers.AddRange(batches.Select(batch => (int)batch.Rows[0]["number"]));
        return numbers;
    }

    private List<double> Stored() =>
    [
        .. Directory.GetFiles(Folder["readings/office"]).SelectMany(file => File.ReadAllText(file).Split('\n')[..^1])
            .Select(line => JsonElement.Parse(line).GetProperty("rows")[0].GetProperty("tempC").GetDouble()),
    ];
}
