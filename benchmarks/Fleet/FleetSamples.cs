using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples.Testbed;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Fleet;

/// <summary>
/// The fleet's buildings: a few testbeds, over and over, on a July morning. Each has its learned model, a day's horizon,
/// a fan that stops, a planned supply temperature and demand charges, and no setting but its controller.
/// </summary>
internal sealed class FleetSamples
{
    /// <summary>
    /// The first so many have the four weeks of trends that a refit reads, and the others only the hours that a plan reads.
    /// Azurite cannot hold more.
    /// </summary>
    public const int WithHistory = 2;

    private const int Kinds = 4;
    private const int Zones = 20;

    private static readonly Duration Around = Duration.FromHours(2);

    private readonly (BuildingFolder Folder, Instant Slot)[] kinds;
    private readonly string controller;

    public FleetSamples(string controller, CancellationToken cancellation)
    {
        var july = new TestbedOptions { Zones = Zones, FirstDay = new(2026, 7, 16) };
        this.controller = controller;
        kinds = new (BuildingFolder, Instant)[Kinds];
        for (var kind = 0; kind < Kinds; kind++)
            kinds[kind] = TestbedSample.OnAWorkingMorning(july with { Seed = kind + 1 }, cancellation);
    }

    public Instant FirstSlot => kinds[0].Slot;

    public BuildingFolder this[int index]
    {
        get
        {
            var (config, tables) = kinds[index % Kinds].Folder;
            var near = BuildingTables.From(table => Near(table, tables));
            return new(
                config with { Id = $"b{index:D5}", Control = new() { Controller = controller } },
                index < WithHistory ? tables : near with { Learned = tables.Learned });
        }
    }

    private Row[] Near(TableSchema table, BuildingTables tables)
    {
        var (from, to) = (FirstSlot - Around, FirstSlot + Around + (table == SiteTable.Schema ? Outlook.Longest : Duration.Zero));
        return [.. tables[table].Where(row => row.Time >= from && row.Time <= to)];
    }
}
