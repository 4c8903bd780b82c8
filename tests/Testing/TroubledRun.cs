using System.Text.Json;
using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Testing;

/// <param name="Solves">Slots without usable readings have none.</param>
internal sealed record TroubleCount(int Slots, int Solves, int Answers, int Releases, int Edits, int Restarts, int ClockChanges)
{
    public required IReadOnlySet<string> FaultCodes { get; init; }
}

/// <summary>
/// A small office on a fake clock, under the service's steps, with seeded sensor faults, gaps, edits, overrides and restarts. It
/// throws at a served value that passes a limit, and at a slot that is planned twice.
/// </summary>
internal sealed class TroubledRun : ISolveRunner, IDisposable
{
    private const int PollsInSlot = 3;

    private readonly Random random;
    private readonly LocalSolveRunner runner = new();
    private readonly SetpointAudit audit = new();
    private readonly SimulatedBuilding plant;
    private readonly HashSet<Instant> solved = [];
    private readonly Dictionary<string, Row> lastGood = [];
    private Cosimulation service;
    private (string? Zone, int Kind, Instant Until) fault;
    private int edits, restarts;

    public TroubledRun(string controller, Instant start, int days, int seed)
    {
        random = new Random(seed);
        var (config, tables) = SampleBuildings.Office(
            zones: 3, seed, new() { Climate = Climate.Cool, Start = start, Days = days + 2, HorizonSteps = 6 });
        config = config with
        {
            Control = new() { Controller = controller },
            Model = config.Model with
            {
                Ahus = [config.Model.Ahus[0] with { MaxSupplyTempC = 28, MinMixedAirC = 6, MinFlowKgS = 0.2 }],
                Zones = [.. config.Model.Zones.Select(zone => zone with { UnoccupiedMinFlowKgS = 0 })],
            },
        };
        tables = tables with { Site = [.. tables.Site.Select(WithSeasons)] };
        plant = new SimulatedBuilding(BuildingData.Index(config, tables));

        var forecast = tables with { Site = [.. tables.Site.Where(row => (row.Time - start).Days % 11 != 5)] };
        service = new Cosimulation(BuildingData.Index(config, forecast).WithoutReadings(), this);
    }

    public async Task<TroubleCount> RunAsync(int slots, CancellationToken cancellation)
    {
        var (releases, clockChanges, codes) = (0, 0, new HashSet<string>());
        for (var count = 0; count < slots; count++)
        {
            var (slot, zone) = (plant.Time, service.Data.Config.TimeZone);
            service.Store(MeasurementTable.Schema, Readings(slot));
            Setpoints? setpoints = null;
            for (var poll = 0; poll < PollsInSlot; poll++)
                setpoints = await PollAsync(slot + service.Data.Config.Step * poll / PollsInSlot, cancellation);

            Follow(setpoints!);
            codes.UnionWith(service.Faults.Select(each => each.Code));
            releases += setpoints!.Release ? 1 : 0;
            clockChanges += zone.GetUtcOffset(slot) == zone.GetUtcOffset(plant.Time) ? 0 : 1;
        }

        return new(slots, solved.Count, PollsInSlot * slots, releases, edits, restarts, clockChanges) { FaultCodes = codes };
    }

    // The planner would take an exception for the controller's failure, but it lets this kind through.
    public Task<Proposal> SolveAsync(SolveRequest request, Duration deadline, CancellationToken cancellation) =>
        solved.Add(plant.Time)
            ? runner.SolveAsync(request, deadline, cancellation)
            : throw new RunnerUnavailableException($"The slot {plant.Time} is planned twice.");

    public void Dispose() => runner.Dispose();

    /// <summary>A warm summer, a frosty winter, and a cold spell every six days.</summary>
    private static Row WithSeasons(Row row)
    {
        var days = row.Time.ToUnixTimeSeconds() / 86_400.0;
        double?[] values = [.. row.Values];
        values[SiteTable.OutdoorTempC.Index] += 7 * Math.Sin(Math.Tau * days / 6) - 12 * Math.Cos(Math.Tau * days / 365.25);
        return row with { Values = values };
    }

    private async Task<Setpoints> PollAsync(Instant now, CancellationToken cancellation)
    {
        switch (random.Next(60))
        {
            case 0:
                (service, restarts) = (Restarted(service.Data), restarts + 1);
                break;
            case 1:
                (service, edits) = (Restarted(Edited(service.Data, now)), edits + 1);
                break;
            case 2:
                service.Overrides = [.. service.Overrides.Where(wish => wish.Until > now), Wish(now)];
                edits++;
                break;
        }

        var setpoints = await service.AnswerAsync(now, cancellation);
        var outdoorC = new Forecaster(service.Data).OutdoorTempC(plant.Time)!.Value;
        audit.Check(setpoints, service.Data.Config, service.Overrides, now, outdoorC);
        return setpoints;
    }

    /// <summary>Nothing goes on but what has been through JSON.</summary>
    private Cosimulation Restarted(BuildingData data) => new(data, this)
    {
        Memory = JsonSerializer.Deserialize<SlotMemory>(
            JsonSerializer.Serialize(service.Memory, ProductJson.Compact), ProductJson.Compact)!,
        Overrides = service.Overrides,
    };

    private BuildingData Edited(BuildingData data, Instant now)
    {
        Zone Edit(Zone zone) => zone with
        {
            MinTempC = Between(19, 22),
            MaxTempC = Between(22.5, 26),
            MaxFlowKgS = zone.MaxFlowKgS * Between(0.8, 1),
            MaxReheatKw = zone.MaxReheatKw * Between(0.7, 1),
        };

        var (config, today) = (data.Config, now.InZone(data.Config.TimeZone).Date);
        var schedule = config.Schedule! with { Holidays = random.Next(4) == 0 ? [today] : [] };
        var given = plant.Model with { Zones = [.. plant.Model.Zones.Select(Edit)] };
        return (data with { Config = config with { Schedule = schedule }, Given = given }).With(data.Learned);
    }

    private Override Wish(Instant now) => new(
        AnyZone(), Maybe(0, 3), Maybe(10, 22), Maybe(22, 35), now + Duration.FromMinutes(random.Next(5, 240)));

    /// <summary>About twice a day, for up to eight hours, one zone's sensors fail, or the gateway does.</summary>
    private List<Row> Readings(Instant slot)
    {
        if (slot >= fault.Until)
        {
            fault = random.Next(16) == 0
                ? (AnyZone(), random.Next(6), slot + Duration.FromHours(Between(1, 8)))
                : (null, -1, slot);
        }

        List<Row> rows = [];
        foreach (var row in plant.Readings())
        {
            var noisy = row with { Values = [row.Values[0] + Between(-0.1, 0.1), row.Values[1] + Between(-15, 15), null, null] };
            if (row.Key != fault.Zone || !lastGood.TryGetValue(row.Key, out var good))
                rows.Add(lastGood[row.Key] = noisy);
            else if (fault.Kind > 1)
                rows.Add(row with { Values = Spoilt(good.Values) });
        }

        return fault.Kind == 0 ? [] : rows;
    }

    private double?[] Spoilt(double?[] lastValues) => fault.Kind switch
    {
        2 => lastValues,
        3 => [0, 0, null, null],
        4 => [double.NaN, 65_535, null, null],
        _ => [Between(-300, 300), Between(0, 20_000), null, null],
    };

    private void Follow(Setpoints setpoints)
    {
        var (slot, model) = (plant.Time, plant.Model);
        var (_, controls, _) = plant.Follow(setpoints.Release ? plant.OwnControls() : plant.UnderThermostats(setpoints));
        if (fault.Kind == 0)
            return;

        service.Store(MeasurementTable.Schema, model.Zones.Select((zone, i) =>
            new Row(slot, zone.Id, [null, null, controls.FlowKgS[i], controls.ReheatKw[i]])));
        service.Store(AhuTable.Schema, model.Ahus.Select((ahu, i) => AhuTable.Schema.RowOf(
            slot, ahu.Id, controls.OutdoorAirFraction[i], controls.SupplyC(model, i), controls.Runs(i) ? 1 : 0)));
    }

    private string AnyZone() => plant.Model.Zones[random.Next(plant.Model.Zones.Count)].Id;

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    private double? Maybe(double low, double high) => random.Next(2) == 0 ? null : Between(low, high);
}
