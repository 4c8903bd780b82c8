using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Gateway.Commissioning;

namespace HvacCloud.Cli.Commands.Gateway;

/// <summary><c>hvac discover</c>: prints a guessed point map of the BACnet devices that answer.</summary>
internal sealed class DiscoverCommand
{
    private readonly BacnetOptions bacnet = new();

    public static Command Create()
    {
        var discover = new DiscoverCommand();
        var command = new Command("discover", "Find BACnet devices, and guess a point map from their objects. It writes nothing.")
        {
            discover.bacnet.Address, discover.bacnet.Bind,
        };
        command.SetAction(discover.RunAsync);
        return command.WithExamples("hvac discover > points.csv", "hvac discover --address 192.0.2.10:47808 > points.csv");
    }

    /// <summary>A line for every object. One without a quantity is passed over by the gateway.</summary>
    /// <returns>How many have a quantity.</returns>
    public static int WriteMap(TextWriter writer, IEnumerable<FoundDevice> devices)
    {
        HashSet<(string, string)> taken = [];
        CsvText.WriteRow(writer, [.. PointMap.Header, "name", "description", "value"]);
        foreach (var device in devices)
        {
            foreach (var found in device.Objects)
            {
                var guess = PointGuess.Of(found, device.Name.Length > 0 ? device.Name : $"{device.Id}");
                var (equipment, quantity, unit) = guess is not null && taken.Add((guess.Equipment, guess.Quantity))
                    ? guess
                    : new PointGuess("", "", found.Reading.Unit ?? "");
                string[] words = [$"{found.Address}", equipment, quantity, unit, found.Name, found.Description];
                CsvText.WriteRow(writer, [.. words.Select(Output.Printable).Select(CsvText.Name), $"{found.Reading.Value:G6}"]);
            }
        }

        return taken.Count;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var settings = bacnet.Read(parsed);
        var devices = await Discovery.RunAsync(settings, cancellation);
        if (devices.Count == 0)
        {
            throw new IOException(
                $"No BACnet device answered. If they are on another subnet, name one or its router with {bacnet.Address.Name}.");
        }

        foreach (var (id, at, name, objects, problem) in devices)
        {
            var place = at.IsRouted ? $"network {at.Network} behind {at.Address}" : $"{at.Address}";
            Output.Note($"{id} '{name}' at {place}: {problem ?? $"{objects.Count} points"}.");
        }

        var guessed = WriteMap(Console.Out, devices);
        Output.Note($"{guessed} points have a guessed quantity. Correct the map, then run 'hvac gateway POINTS.csv --check'.");
        if (settings.WhoIsAddresses.Count > 0 && devices.Any(device => device.Id.Address is null))
            Output.Note($"Give the gateway the same {bacnet.Address.Name}, to find the devices that are named by instance.");
        return HvacProgram.Done;
    }
}
