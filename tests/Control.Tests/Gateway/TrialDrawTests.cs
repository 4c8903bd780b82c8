using HvacCloud.Control.Gateway;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Tests.Gateway;

public sealed class TrialDrawTests
{
    private static readonly LocalDate[] Days = [.. Enumerable.Range(0, 90).Select(new LocalDate(2000, 11, 15).PlusDays)];
    private static readonly string[] Ids = [.. Enumerable.Range(0, 50).Select(number => $"school-{number}")];

    [Fact]
    public void IsOurs_AnyFourWeeks_GiveEachSideEveryWeekdayTwice()
    {
        foreach (var (id, start) in Ids.SelectMany(id => Enumerable.Range(0, 56).Select(start => (id, start))))
        {
            var ours = Days.Skip(start).Take(28).Where(day => TrialDraw.IsOurs(id, day));
            Assert.Equal([2, 2, 2, 2, 2, 2, 2], ours.CountBy(day => day.DayOfWeek).Select(count => count.Value));
        }
    }

    [Fact]
    public void IsOurs_ManyBuildings_GetOrdersOfTheirOwnInRunsOfOneOrTwoPairs()
    {
        var orders = Ids.Select(id => string.Concat(Days.Select(day => TrialDraw.IsOurs(id, day) ? 'x' : '.'))).ToList();

        Assert.All(orders, order => Assert.DoesNotMatch(@"\.(x|xxx)\.|x(\.|\.{3})x|x{5}|\.{5}", order));
        Assert.InRange(orders.Distinct().Count(), 15, 50);
    }

    [Fact]
    public async Task Trial_EachLocalDay_IsServedAndRememberedAsTheDrawSays()
    {
        var rig = Rig.Steady().ReadAll(0).WithControl(control => control with { Mode = ControlMode.Trial });
        var plan = await rig.PlanAsync();
        foreach (var id in Ids)
        {
            // Noon in UTC is the next midnight in Auckland.
            rig.With(rig.Config with { Id = id, TimeZone = DateTimeZoneProviders.Tzdb["Pacific/Auckland"] });
            var ours = TrialDraw.IsOurs(id, new LocalDate(2026, 7, 16));

            var setpoints = SetpointMaker.Make(LimitsInForce.Of(rig.Data, Rig.Noon), [plan], [], Rig.Noon);

            Assert.Equal((!ours, !ours, ours), (setpoints.Release, setpoints.Reason is not null, rig.Prepare().Live));
        }
    }
}
