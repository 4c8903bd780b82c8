using HvacCloud.Control.Status;
using HvacCloud.Service.Alerts;
using HvacCloud.Service.Tests.Api;
using NodaTime;

namespace HvacCloud.Service.Tests.Alerts;

public class AlertStateTests
{
    [Fact]
    public void Observe_AChangeThatOneCheckSees_IsNotReported() =>
        Assert.Empty(Run([(Health.Ok, 5), (Health.Down, 1), (Health.Ok, 5), (Health.Degraded, 1), (Health.Ok, 5)]));

    [Fact]
    public void Observe_ChangesThatLast_AreEachReportedOnceAMinuteLater() => Assert.Equal(
        [(Health.Degraded, 11), (Health.Down, 21), (Health.Degraded, 31), (Health.Ok, 41), (Health.Down, 241), (Health.Ok, 251)],
        Run(
        [
            (Health.Ok, 10), (Health.Degraded, 10), (Health.Down, 10), (Health.Degraded, 10), (Health.Ok, 200),
            (Health.Down, 10), (Health.Ok, 10),
        ]));

    [Theory]
    [InlineData(2)]
    [InlineData(30)]
    [InlineData(90)]
    public void Observe_ADayOfFlapping_GivesThreeAlertsAndOneWhenItHasSettled(int minutes)
    {
        var day = Enumerable.Range(0, 1440 / minutes).Select(spell => (spell % 2 == 0 ? Health.Down : Health.Ok, minutes));

        var alerts = Run([.. day, (Health.Ok, 180)]);

        Assert.Equal([Health.Down, Health.Ok, Health.Down, Health.Ok], alerts.Select(alert => alert.Health));
        Assert.True(alerts[^1].Minute >= 1440);
    }

    [Fact]
    public void Observe_RandomSpells_NeverLeavesALastingChangeUnreportedOrRepeatsOne()
    {
        foreach (var random in Enumerable.Range(0, 200).Select(seed => new Random(seed)))
        {
            var spells = Enumerable.Range(0, 20).Select(_ => ((Health)random.Next(3), 1 << random.Next(9))).ToArray();

            var alerts = Run(spells).Prepend((Health: Health.Ok, Minute: 0)).ToList();

            Assert.All(alerts.Zip(alerts.Skip(1)), pair => Assert.NotEqual(pair.First.Health, pair.Second.Health));
            var end = 0;
            foreach (var (health, minutes) in spells)
            {
                end += minutes;
                var reported = alerts.Last(alert => alert.Minute < end).Health;
                Assert.True(minutes < 4 || reported >= health, "Trouble went unreported.");
                Assert.True(minutes < 256 || reported == health, "A recovery went unreported.");
            }
        }
    }

    /// <summary>Checks each minute through spells of so many minutes.</summary>
    private static List<(Health Health, int Minute)> Run((Health Health, int Minutes)[] spells)
    {
        var state = new AlertState();
        List<(Health, int)> alerts = [];
        foreach (var (minute, health) in spells.SelectMany(spell => Enumerable.Repeat(spell.Health, spell.Minutes)).Index())
        {
            state = state.Observe("a", new(health, null, null, null, null, []), TestApi.Noon + Duration.FromMinutes(minute));
            alerts.AddRange(state.Unsent.Select(alert => (alert.Health, minute)));
            state = state with { Unsent = [] };
        }

        return alerts;
    }
}
