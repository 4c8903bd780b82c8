using HvacCloud.Gateway.Tests.Fixtures;

namespace HvacCloud.Gateway.Tests.Bacnet;

/// <summary>Wireshark's dissector, as a judge of our frames. It reads a file, and so needs no right to capture.</summary>
internal static class Tshark
{
    /// <returns>Every field of every different datagram.</returns>
    public static async Task<string> DecodeAsync(IEnumerable<byte[]> datagrams, TempFolder folder)
    {
        var dump = datagrams.Select(datagram => "0000 " + BitConverter.ToString(datagram).Replace('-', ' ')).Distinct();
        await File.WriteAllLinesAsync(folder["frames.txt"], dump, TestContext.Current.CancellationToken);
        await RunAsync("text2pcap", "-q", "-u", "47808,47808", folder["frames.txt"], folder["frames.pcap"]);
        return await RunAsync("tshark", "-n", "-V", "-r", folder["frames.pcap"]);
    }

    private static async Task<string> RunAsync(string program, params string[] args)
    {
        using var process = Programs.Start(program, args);
        var output = await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.Equal(0, process.ExitCode);
        return output;
    }
}
