using System.Text;
using System.Text.RegularExpressions;
using UtfUnknown;

namespace HvacCloud.Formats.Text;

/// <summary>
/// A user's file or request body as UTF-8, whichever encoding it was saved in. A file stays on the disk, and is streamed each
/// time that it is read.
/// </summary>
internal sealed partial class InputText
{
    private const int SampleBytes = 1 << 16;
    private const int Windows1252 = 1252;
    private const int FewestForeignBytes = 12;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly Func<Stream> open;
    private ArraySegment<byte>? bytes;

    static InputText() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <param name="place">The file or body, as the user knows it.</param>
    public InputText(string place, ArraySegment<byte> utf8) => (Place, open, bytes) = (place, () => InMemory(utf8), utf8);

    private InputText(string place, Func<Stream> open) => (Place, this.open) = (place, open);

    public string Place { get; }

    /// <summary>Its name in its workbook, where it is a sheet.</summary>
    public string? Sheet { get; init; }

    /// <summary>The whole text at once.</summary>
    public ArraySegment<byte> Bytes => bytes ??= ReadAll();

    /// <summary>Whether the text starts, after any comments, as a JSON object, an array or an object in a string does.</summary>
    public bool LooksLikeJson => JsonStart().IsMatch(Beginning());

    public bool IsBlank => Beginning().Length == 0;

    public bool LooksLikeXml => Beginning() is ['<', '?' or '!', ..] || Beginning().Contains("xmlns", StringComparison.Ordinal);

    /// <summary>A text file, or a workbook's first sheet.</summary>
    public static InputText FromFile(string path) => SheetsOf(path)[0];

    /// <summary>Each sheet of a workbook as CSV; or a text file, as its own only sheet.</summary>
    /// <param name="sheet">The name of the one sheet that is wanted.</param>
    public static IReadOnlyList<InputText> SheetsOf(string path, string? sheet = null)
    {
        if (!File.Exists(path))
            throw new InputException(path, Directory.Exists(path) ? "this is a folder, not a file." : "there is no such file.");
        Stream Open() =>
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, SampleBytes);
        try
        {
            using var stream = Open();
            if (!stream.CanSeek)
                return [From(stream, path)];
            RefusePastLimit(stream.Length, path);
            return Workbook.Begins(Sample(stream)) ? Workbook.ReadSheets(stream, path, sheet) : [Decode(path, Open)];
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException(path, "you have no permission to read this file.");
        }
    }

    public static InputText From(Stream stream, string place)
    {
        var raw = ReadWithinLimit(stream, place);
        return Decode(place, () => InMemory(raw));
    }

    public Stream OpenStream() => open();

    public static void RefusePastLimit(long bytes, string place)
    {
        if (bytes > Limits.FileBytes)
            throw new InputTooLargeException(place, $"it is larger than the limit of {Limits.FileBytes >> 20} MB.");
    }

    private static InputText Decode(string place, Func<Stream> openRaw)
    {
        using var raw = openRaw();
        var sample = Sample(raw);
        if (Workbook.Begins(sample) || sample is [0x1F, 0x8B, ..])
            throw new InputException(place, "this is a workbook or an archive, not text. Unpack it, or save the sheet as CSV.");
        var encoding = EncodingOf(sample, raw);
        if (encoding.GetString(sample) is var start && start.AsSpan().Count('\0') > start.Length / 16)
            throw new InputException(place, "this is binary data, not text.");

        var markBytes = sample.AsSpan().StartsWith(encoding.Preamble) ? encoding.Preamble.Length : 0;
        return new(place, () =>
        {
            var stream = openRaw();
            stream.Position = markBytes;
            return encoding is UTF8Encoding ? stream : Encoding.CreateTranscodingStream(stream, encoding, Encoding.UTF8);
        });
    }

    /// <summary>
    /// The detector needs prose. In a table of numbers with a "°" or a no-break space, it takes UTF-8 and Windows-1252 for other
    /// code pages, and it misses UTF-16 without a byte order mark. So it is asked only about text with many foreign letters.
    /// </summary>
    private static Encoding EncodingOf(byte[] sample, Stream whole) => sample switch
    {
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when IsUtf8(whole) => Encoding.UTF8,
        _ when sample.Distinct().Count(letter => letter > 0x7F) >= FewestForeignBytes
            && CharsetDetector.DetectFromBytes(sample).Detected is { Confidence: > 0.9f, Encoding: { } found } => found,
        _ => Encoding.GetEncoding(Windows1252),
    };

    private static bool IsUtf8(Stream stream)
    {
        using var reader = new StreamReader(stream, StrictUtf8, detectEncodingFromByteOrderMarks: false, SampleBytes);
        try
        {
            var block = new char[SampleBytes / 4];
            while (reader.Read(block) > 0)
                continue;
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }

    private static byte[] Sample(Stream stream)
    {
        var sample = new byte[Math.Min(SampleBytes, stream.Length)];
        stream.ReadAtLeast(sample, sample.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return sample;
    }

    private static MemoryStream InMemory(ArraySegment<byte> bytes) =>
        new(bytes.Array ?? [], bytes.Offset, bytes.Count, writable: false, publiclyVisible: true);

    private static ArraySegment<byte> ReadWithinLimit(Stream stream, string place)
    {
        var expected = stream.CanSeek ? stream.Length - stream.Position : 0;
        RefusePastLimit(expected, place);
        using var copy = new MemoryStream((int)expected);
        var buffer = new byte[SampleBytes];
        while (stream.Read(buffer) is > 0 and var count)
        {
            RefusePastLimit(copy.Length + count, place);
            copy.Write(buffer, 0, count);
        }

        return new(copy.GetBuffer(), 0, (int)copy.Length);
    }

    private ArraySegment<byte> ReadAll()
    {
        using var stream = open();
        return stream is MemoryStream memory && memory.TryGetBuffer(out var held)
            ? held[(int)memory.Position..]
            : ReadWithinLimit(stream, Place);
    }

    private string Beginning()
    {
        using var reader = new StreamReader(open());
        var start = new char[1024];
        return start.AsSpan(0, reader.ReadBlock(start)).TrimStart().ToString();
    }

    [GeneratedRegex(@"^(?>//.*\s*|/\*[\s\S]*?\*/\s*)*(""?\{|\[[\s{\[\]""])")]
    private static partial Regex JsonStart();
}
