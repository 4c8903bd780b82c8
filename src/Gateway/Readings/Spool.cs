using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Readings;

/// <summary>Rows for one of the service's tables, as it takes them.</summary>
internal sealed record RowBatch(string Route, EquipmentKind Of, List<JsonObject> Rows);

/// <summary>
/// Readings on disk until the service has them: numbered files, with a line of JSON for each batch. Lines are only added and
/// files only deleted, so a crash can spoil no more than the line that it interrupts.
/// </summary>
internal sealed class Spool : IDisposable
{
    /// <summary>One file is one request for each table in it.</summary>
    private const int FileBytes = 256 * 1024;
    private const string Extension = ".v1.jsonl";

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new System.Text.Json.Serialization.JsonStringEnumConverter() },
    };

    private readonly Lock gate = new();
    private readonly string folder;
    private readonly long mostBytes;
    private readonly SortedDictionary<long, long> bytesByNumber = [];
    private long lastNumber;
    private FileStream? open;

    public Spool(string folder, long mostBytes)
    {
        (this.folder, this.mostBytes) = (folder, mostBytes);
        foreach (var file in Directory.CreateDirectory(folder).EnumerateFiles("*" + Extension))
        {
            if (long.TryParse(file.Name[..^Extension.Length], CultureInfo.InvariantCulture, out var number))
                bytesByNumber[number] = file.Length;
        }

        lastNumber = bytesByNumber.Keys.LastOrDefault();
    }

    public string Folder => folder;

    /// <summary>Whether readings have been dropped to stay within the bound, since the spool was last empty.</summary>
    public bool HasOverflowed { get; private set; }

    /// <summary>Returns once the rows are on the disk itself. Past the bound, the oldest make way.</summary>
    public void Add(IEnumerable<RowBatch> batches)
    {
        var lines = Encoding.UTF8.GetBytes(string.Concat(batches.Select(batch => JsonSerializer.Serialize(batch, Json) + "\n")));
        if (lines.Length == 0)
            return;

        lock (gate)
        {
            Append(lines);
            while (bytesByNumber.Count > 1 && bytesByNumber.Values.Sum() > mostBytes)
            {
                Remove(bytesByNumber.Keys.First());
                HasOverflowed = true;
            }
        }
    }

    /// <summary>The oldest file's batches, which stay until <see cref="Remove"/>. Null when there is none.</summary>
    public (long Number, List<RowBatch> Batches)? Oldest()
    {
        lock (gate)
        {
            if (bytesByNumber.Count == 0)
            {
                HasOverflowed = false;
                return null;
            }

            var number = bytesByNumber.Keys.First();
            if (number == lastNumber)
                Close();
            var lines = File.Exists(PathOf(number)) ? File.ReadLines(PathOf(number)) : [];
            return (number, [.. lines.Select(Parse).OfType<RowBatch>()]);
        }
    }

    public void Remove(long number)
    {
        lock (gate)
        {
            File.Delete(PathOf(number));
            bytesByNumber.Remove(number);
        }
    }

    public void Dispose()
    {
        lock (gate)
            Close();
    }

    private static RowBatch? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize<RowBatch>(line, Json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private string PathOf(long number) => Path.Combine(folder, $"{number:D10}{Extension}");

    private void Append(byte[] lines)
    {
        var isWhole = false;
        try
        {
            open ??= new(PathOf(++lastNumber), FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
            bytesByNumber[lastNumber] = open.Position + lines.Length;
            open.Write(lines);
            open.Flush(flushToDisk: true);
            isWhole = true;
        }
        finally
        {
            // Nothing may follow half a line.
            if (!isWhole || open?.Position >= Math.Min(FileBytes, mostBytes / 8))
                Close();
        }
    }

    private void Close()
    {
        open?.Dispose();
        open = null;
    }
}
