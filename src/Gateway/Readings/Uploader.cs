using System.Net;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using HvacCloud.Gateway.Api;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Readings;

/// <summary>
/// Sends the spool to the service, oldest first. Sending a row twice does no harm, so a doubt is settled that way.
/// </summary>
/// <param name="refused">Keeps the rows that the service will not take, where they hold up no others.</param>
internal sealed class Uploader(GatewaySettings settings, ServiceApi service, Spool spool, Spool refused, Faults faults)
{
    /// <summary>How many requests one file may spend on finding its bad rows.</summary>
    private const int MostHalvings = 40;

    /// <summary>How long the devices of one poll get to come in, so that they share a request.</summary>
    private static readonly TimeSpan LongestGathering = TimeSpan.FromSeconds(2);

    private readonly Channel<bool> news =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    private EquipmentNames? names;
    private bool hasAskedForNames;
    private int halvings;
    private (string Cause, long At)? lastRefusal;

    /// <summary>The name in a row that says whose it is.</summary>
    public static string? KeyOf(EquipmentKind kind) => kind switch
    {
        EquipmentKind.Zone => "zone",
        EquipmentKind.Ahu => "ahu",
        _ => null,
    };

    public void Wake() => news.Writer.TryWrite(true);

    public async Task RunAsync(CancellationToken cancel)
    {
        var subject = $"Sending readings to {service.Address}";
        while (true)
        {
            try
            {
                while (spool.Oldest() is var (number, batches))
                {
                    await SendAsync(batches, cancel);
                    spool.Remove(number);
                    faults.Set(Faults.ServiceAway, subject, null);
                }

                await news.Reader.ReadAsync(cancel);
                await Task.Delay(new[] { settings.Poll / 4, LongestGathering }.Min(), settings.Clock, cancel);
            }
            catch (Exception exception) when (exception is ServiceException or IOException or UnauthorizedAccessException)
            {
                faults.Set(Faults.ServiceAway, subject, $"{exception.Message.TrimEnd('.')}. They wait in {spool.Folder}");
                await Task.Delay(settings.Cycle / 2, settings.Clock, cancel);
            }
        }
    }

    private async Task SendAsync(List<RowBatch> batches, CancellationToken cancel)
    {
        // A refusal may mean that the building has changed.
        if (!hasAskedForNames || lastRefusal is not null)
            (names, hasAskedForNames) = (await FindNamesAsync(cancel), true);

        halvings = 0;
        foreach (var table in batches.GroupBy(batch => (batch.Route, batch.Of)))
        {
            var (route, kind) = table.Key;
            var byKnown = table.SelectMany(batch => batch.Rows).ToLookup(row => TryName(row, kind));
            if (byKnown[false].FirstOrDefault() is { } stray)
                SetAside(new(route, kind, [.. byKnown[false]]), $"the building has no {KeyOf(kind)} '{stray[KeyOf(kind)!]}'");
            if (byKnown[true].Any())
                await PostAsync(new(route, kind, [.. byKnown[true]]), cancel);
        }

        if (lastRefusal is var (_, at) && settings.Clock.GetElapsedTime(at) > settings.Poll * 3)
            lastRefusal = null;
        faults.Set(Faults.ReadingsRefused, "Some readings", lastRefusal?.Cause);
    }

    private async Task<EquipmentNames?> FindNamesAsync(CancellationToken cancel)
    {
        try
        {
            return (await service.GetEquipmentAsync(cancel)).NamesFor(settings.Map);
        }
        catch (ServiceException exception) when (exception.IsLasting)
        {
            // The rows can go as the map names them, and get an answer of their own.
            return null;
        }
    }

    /// <summary>Gives a row the building's own name for its equipment.</summary>
    /// <returns>False where the building has none.</returns>
    private bool TryName(JsonObject row, EquipmentKind kind)
    {
        if (names is null || KeyOf(kind) is not { } key)
            return true;
        if (names.Find(kind, $"{row[key]}") is not var (equipment, _))
            return false;
        row[key] = equipment.Id;
        return true;
    }

    /// <summary>One bad row refuses a whole request, so a refused one is halved until the good rows are through.</summary>
    private async Task PostAsync(RowBatch batch, CancellationToken cancel)
    {
        try
        {
            await service.PostRowsAsync(batch.Route, batch.Rows, cancel);
        }
        catch (ServiceException exception) when (exception.Status is HttpStatusCode.BadRequest or HttpStatusCode.NotFound)
        {
            // This throws, and so keeps the rows, if it is the building that is missing and not the table.
            var isMissing = exception.Status == HttpStatusCode.NotFound;
            if (isMissing)
                await service.GetEquipmentAsync(cancel);

            if (isMissing || batch.Rows.Count == 1 || ++halvings > MostHalvings)
            {
                SetAside(batch, $"the service refuses them: {exception.Message}");
                return;
            }

            await PostAsync(batch with { Rows = batch.Rows[..(batch.Rows.Count / 2)] }, cancel);
            await PostAsync(batch with { Rows = batch.Rows[(batch.Rows.Count / 2)..] }, cancel);
        }
    }

    private void SetAside(RowBatch batch, string cause)
    {
        refused.Add([batch]);
        lastRefusal = ($"{cause}. They are kept in {refused.Folder}", settings.Clock.GetTimestamp());
    }
}
