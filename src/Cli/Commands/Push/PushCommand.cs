using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Cli.Commands.Push;

/// <summary><c>hvac push</c>: sends a folder to a service.</summary>
internal sealed class PushCommand
{
    private readonly Argument<string> folder = CommonOptions.Folder();
    private readonly Option<string> url = new("--url")
    {
        Description = "The service's address.",
        HelpName = "URL",
        Required = true,
    };

    private readonly Option<bool> shiftToNow = new("--shift-to-now")
    {
        Description = "Move every row by the same time, so that the first measurement falls on the current slot.",
    };

    public static Command Create()
    {
        var push = new PushCommand();
        var command = new Command("push", $"Send a folder to a service, with the key in {ServiceClient.KeySetting}.")
        {
            push.folder, push.url, push.shiftToNow,
        };
        command.SetAction(push.RunAsync);
        return command.WithExamples(
            "hvac push my-building --url https://hvac.example.com",
            "hvac push my-building --url http://127.0.0.1:5080 --shift-to-now");
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var path = parsed.GetRequiredValue(folder);
        using var service = ServiceClient.For(parsed.GetRequiredValue(url), url.Name);

        // The whole folder is read first, so that a mistake in it sends nothing.
        var (config, tables) = Folders.Read(path);
        var shift = parsed.GetValue(shiftToNow) ? ShiftToNow(tables, path) : Duration.Zero;
        var batches = RowBatch.Split(tables).ToList();

        await SendBuildingAsync(service, config, path, cancellation);
        var rows = await LongWork.CountAsync("Sending", batches.Count, async done =>
        {
            foreach (var batch in batches)
            {
                var place = BuildingFolder.PathOf(path, batch.Table.FileName);
                await service.PostRowsAsync(config.Id, batch.Table, batch.ToCsv(shift), place, cancellation);
                done();
            }

            return batches.Sum(batch => batch.Rows.Count);
        });

        foreach (var entry in tables.Events)
        {
            var shifted = entry with { From = entry.From + shift, To = entry.To + shift };
            await service.PutEventAsync(config.Id, shifted, BuildingFolder.PathOf(path, EventsJson.FileName), cancellation);
        }

        // After the rows, so that a refit which its age makes due finds them all.
        if (tables.Learned is { } model)
            await SendModelAsync(service, config.Id, model, path, cancellation);

        Output.Line($"Sent {config.Id} and {rows:N0} rows to {service.AddressOf(config.Id)}");
        return HvacProgram.Done;
    }

    // A building that has not changed is not sent, so a gateway's key can push its rows.
    private static async Task SendBuildingAsync(
        ServiceClient service, BuildingConfig config, string path, CancellationToken cancellation)
    {
        var place = BuildingFolder.PathOf(path, BuildingJson.FileName);
        var stored = await service.FindBuildingAsync(config.Id, place, cancellation);
        if (stored is not null && BuildingJson.Write(stored) == BuildingJson.Write(config))
            return;

        await service.PutBuildingAsync(config, place, cancellation);
        if (stored is not null && stored.Control.Mode != config.Control.Mode)
            Output.Warn($"the mode was {NameOf(stored.Control.Mode)}, and is now {NameOf(config.Control.Mode)}, as in {place}.");
    }

    // Pushing a folder again must not undo what the service has learned since, or what an operator has pinned.
    private static async Task SendModelAsync(
        ServiceClient service, string id, LearnedModel model, string path, CancellationToken cancellation)
    {
        var place = BuildingFolder.PathOf(path, LearnedModel.FileName);
        var stored = await service.FindModelAsync(id, place, cancellation);
        if (stored?.Write() == (model with { Version = stored?.Version ?? 0 }).Write())
            return;

        if (!model.Pinned && stored is not null && (stored.Pinned || stored.CheckedAt > model.CheckedAt))
            Output.Note($"{place} was not sent, since the service's model is {(stored.Pinned ? "pinned" : "newer")}.");
        else
            await service.PutModelAsync(id, model, place, cancellation);
    }

    private static string NameOf(ControlMode mode) => BuildingJson.ModeNames[(int)mode];

    private static Duration ShiftToNow(BuildingTables tables, string path) => tables.Measurements.Count > 0
        ? ServiceSlots.Of(SystemClock.Instance.GetCurrentInstant()) - tables.Measurements.Min(row => row.Time)
        : throw new InputException(
            BuildingFolder.PathOf(path, MeasurementTable.Schema.FileName), "there is no measurement to move to now.");
}
