using System.Text;
using System.Text.Unicode;

namespace HvacCloud.Formats.Text;

/// <summary>A user's file or request body as UTF-8, whichever encoding it was saved in.</summary>
/// <param name="Place">The file or body, as the user knows it.</param>
internal sealed record InputText(string Place, ArraySegment<byte> Bytes)
{
    private const int SniffedBytes = 512;
    private const int Windows1252 = 1252;

    /// <summary>Whether the text starts as a JSON object, array or string of them does.</summary>
    public bool LooksLikeJson => Bytes.AsSpan().TrimStart(" \t\r\n"u8) is [(byte)'{' or (byte)'[', ..]
        or [(byte)'"', (byte)'{', ..];

    public static InputText FromFile(string path)
    {
        if (!File.Exists(path))
            throw new InputException(path, Directory.Exists(path) ? "this is a folder, not a file." : "there is no such file.");
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            return From(stream, path);
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException(path, "you have no permission to read this file.");
        }
    }

    public static InputText From(Stream stream, string place) => new(place, ToUtf8(ReadWithinLimit(stream, place), place));

    public Stream OpenStream() => new MemoryStream(Bytes.Array!, Bytes.Offset, Bytes.Count, writable: false);

    private static ArraySegment<byte> ReadWithinLimit(Stream stream, string place)
    {
        var expected = stream.CanSeek ? stream.Length - stream.Position : 0;
        RefusePastLimit(expected, place);
        using var bytes = new MemoryStream((int)expected);
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and var count)
        {
            RefusePastLimit(bytes.Length + count, place);
            bytes.Write(buffer, 0, count);
        }

        return new(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    private static void RefusePastLimit(long bytes, string place)
    {
        if (bytes > Limits.FileBytes)
            throw new InputTooLargeException(place, $"it is larger than the limit of {Limits.FileBytes >> 20} MB.");
    }

    private static ArraySegment<byte> ToUtf8(ArraySegment<byte> bytes, string place)
    {
        var start = bytes.AsSpan(0, Math.Min(bytes.Count, SniffedBytes));
        return start switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..] => throw new InputException(
                place, "this is a workbook or an archive, not text. Unpack it, or save the sheet as CSV."),
            [0xFF, 0xFE, 0, 0, ..] => Convert(Encoding.UTF32, bytes[4..]),
            [0xFF, 0xFE, ..] => Convert(Encoding.Unicode, bytes[2..]),
            [0xFE, 0xFF, ..] => Convert(Encoding.BigEndianUnicode, bytes[2..]),
            [0xEF, 0xBB, 0xBF, ..] => bytes[3..],
            [not 0, 0, not 0, 0, ..] => Convert(Encoding.Unicode, bytes),
            [0, not 0, 0, not 0, ..] => Convert(Encoding.BigEndianUnicode, bytes),
            _ when start.Count((byte)0) > start.Length / 16 => throw new InputException(place, "this is binary data, not text."),
            _ when Utf8.IsValid(bytes) => bytes,
            _ => Convert(CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)!, bytes),
        };
    }

    private static byte[] Convert(Encoding encoding, ArraySegment<byte> bytes) =>
        Encoding.Convert(encoding, Encoding.UTF8, bytes.Array!, bytes.Offset, bytes.Count);
}
