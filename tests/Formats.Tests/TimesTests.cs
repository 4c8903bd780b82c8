using NodaTime;

namespace HvacCloud.Formats.Tests;

public sealed class TimesTests
{
    [Theory]
    [InlineData("2026-03-14T13:30:00+01:00")]
    [InlineData("2026-03-14T12:30:00.000Z")]
    [InlineData("2026-03-14T18:00+0530")]
    [InlineData("2026-03-14 07:30:00 -05")]
    [InlineData("2026-03-14 13:30")]
    [InlineData("2026/3/14 1:30 pm")]
    [InlineData("20260314T133000")]
    [InlineData("14.03.2026 13:30")]
    [InlineData("14/03/26, 13:30")]
    [InlineData("3/14/2026 1:30:00\u202FPM")]
    [InlineData("14-Mar-26 7:30:00 AM CDT")]
    [InlineData("14. März 2026 13:30")]
    [InlineData("Mar 14, 2026 1:30 PM")]
    [InlineData("Sat, 14 Mar 2026 12:30:00 GMT")]
    [InlineData("2026-03-14 14:30 UTC+2")]
    [InlineData("14.03.2026 13:30 - 14.03.2026 14:30")]
    [InlineData("1773491400")]
    [InlineData("1773491400000")]
    [InlineData("46095.5625")]
    public void Parse_UsualSpelling_GivesTheInstant(string text) =>
        Assert.Equal(Utc("2026-03-14T12:30"), Times.Parse(text, Berlin, "--at"));

    [Theory]
    [InlineData("2026-03-13 24:00")]
    [InlineData("3/14/2026 12:00 AM")]
    [InlineData("2026-03-14")]
    public void Parse_Midnight_GivesTheDaysStart(string text) =>
        Assert.Equal(Utc("2026-03-13T23:00"), Times.Parse(text, Berlin, "--at"));

    [Fact]
    public void Parse_AbbreviationOfTheBuildingsOwnZone_TakesThatMeaning() => Assert.Equal(
        Utc("2026-03-14T04:00"), Times.Parse("2026-03-14 12:00 CST", DateTimeZoneProviders.Tzdb["Asia/Shanghai"], "--at"));

    [Theory]
    [InlineData("03/04/2026 10:00", "2026-04-03 (day first) or 2026-03-04 (month first)")]
    [InlineData("2026-10-25 02:30", "2026-10-25T02:30:00+02:00 or 2026-10-25T02:30:00+01:00")]
    [InlineData("2026-03-29 02:30", "does not exist in Europe/Berlin")]
    [InlineData("2026-03-14 10:00 IST", "'IST' is unknown")]
    [InlineData("2026-02-30 10:00", "not a date and time")]
    [InlineData("2026-03-14 13:30 PM", "not a date and time")]
    [InlineData("9999-12-31T23:59:59Z", "1900 to 2999")]
    [InlineData("12", "not a date and time")]
    [InlineData("", "missing")]
    public void Parse_NoOneMeaning_SaysWhy(string text, string cause) =>
        AssertRefused(() => Times.Parse(text, Berlin, "--at"), "--at:", cause);

    [Fact]
    public void Format_AnyInstantInAnyZone_ParsesBack()
    {
        var (random, zones) = (new Random(1), DateTimeZoneProviders.Tzdb);
        foreach (var id in zones.Ids)
        {
            var time = Utc("1901-01-01T00:00") + Duration.FromMilliseconds(random.NextInt64(6_000_000_000_000));
            Assert.Equal(time, Times.Parse(Times.Format(time, zones[id]), Berlin, id));
        }
    }
}
