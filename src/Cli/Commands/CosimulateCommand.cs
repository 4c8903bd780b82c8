using System.CommandLine;
using System.Text;
using System.Text.Json;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Formats;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac cosimulate</c>: lets any simulator close the loop, by a line of JSON each way.</summary>
internal sealed class CosimulateCommand
{
    private readonly Argument<string> folder = CommonOptions.Folder();
    private readonly Option<string?> controller = CommonOptions.Controller();

    public static Command Create()
    {
        var cosimulate = new CosimulateCommand();
        var command = new Command("cosimulate", "Answer each line of readings on standard input with a line of setpoints.")
        {
            cosimulate.folder, cosimulate.controller,
        };
        command.SetAction(cosimulate.RunAsync);
        return command.WithExamples("hvac cosimulate my-building", "hvac cosimulate my-building --controller rules");
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using var runner = new LocalSolveRunner();
        using var input = new StreamReader(Console.OpenStandardInput());
        var start = Folders.ReadIndexed(parsed.GetRequiredValue(folder), needsRows: false);
        var loop = new Cosimulation(start.Under(parsed.GetValue(controller)), runner);
        HashSet<(string Code, string? Zone)> told = [];
        for (var number = 1; await input.ReadLineAsync(cancellation).AsTask().WaitAsync(cancellation) is { } line; number++)
        {
            if (string.IsNullOrWhiteSpace(line))
                continue;

            var setpoints = await loop.AnswerAsync(Store(loop, line, $"line {number} of standard input"), cancellation);
            Console.WriteLine(JsonSerializer.Serialize(setpoints, ProductJson.Compact));
            foreach (var fault in loop.Faults.Where(fault => told.Add((fault.Code, fault.Zone ?? fault.Ahu))))
            {
                var since = Times.Format(fault.Since, loop.Data.Config.TimeZone);
                Output.Warn($"{fault.InALine()} It began at {since}. [{fault.Code}]");
            }

            Output.Warn([.. loop.Plan!.Warnings.Where(warning => told.Add((warning.Code, warning.Zone)))]);
        }
    }

    /// <returns>The time that the line is for.</returns>
    private static Instant Store(Cosimulation loop, string line, string place)
    {
        var config = loop.Data.Config;
        var message = JsonParser.Parse(InputText.From(Utf8(line), place))
            .WithKeys(["at", "events", .. TableSchema.All.Select(table => table.Name)]);
        var at = Times.Parse(message.Required("at").AsText(), config.TimeZone, place);
        if (Slots.Of(at, config.Step) < loop.Plan?.Slot)
            throw new InputException(place, "'at' lies before the slot of the line before it.");

        using var document = JsonDocument.Parse(
            line, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        foreach (var part in document.RootElement.EnumerateObject().Where(part => part.Value.ValueKind != JsonValueKind.Null))
        {
            var table = TableSchema.All.FirstOrDefault(one => one.Name.Equals(part.Name, StringComparison.OrdinalIgnoreCase));
            if (table is not null)
                loop.Store(table, JsonRows.Read(Utf8(part.Value.GetRawText()), $"'{table.Name}' in {place}", table, config));
        }

        if (message["events"] is { } events)
            loop.Store(EventsJson.ReadList(events, config.TimeZone));
        return at;
    }

    private static MemoryStream Utf8(string text) => new(Encoding.UTF8.GetBytes(text));
}
