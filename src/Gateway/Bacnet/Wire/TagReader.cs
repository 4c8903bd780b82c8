using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace HvacCloud.Gateway.Bacnet.Wire;

/// <summary>
/// Reads octets and the tagged values of clause 20.2. Every length is checked against what is left before it is used, and
/// nothing recurses, so a frame costs no more than its own size.
/// </summary>
/// <remarks>Every method throws <see cref="InvalidDataException"/> for what is malformed.</remarks>
internal ref struct TagReader(ReadOnlySpan<byte> octets)
{
    private const int Extended = 5;
    private const int Opening = 6;
    private const int Closing = 7;

    public ReadOnlySpan<byte> Rest { get; private set; } = octets;

    public ReadOnlySpan<byte> Take(long count)
    {
        Require(count <= Rest.Length);
        var taken = Rest[..(int)count];
        Rest = Rest[(int)count..];
        return taken;
    }

    public byte Octet() => Take(1)[0];

    public ushort TwoOctets() => BinaryPrimitives.ReadUInt16BigEndian(Take(2));

    public uint Context(int number) => OptionalContext(number) ?? throw new InvalidDataException();

    public uint? OptionalContext(int number) =>
        TakeIf(number, tag => tag.Form <= Extended) is { } found ? Unsigned(Take(found.Length)) : null;

    public bool TryOpen(int number) => TakeIf(number, tag => tag.Form == Opening) is not null;

    public bool TryClose(int number) => TakeIf(number, tag => tag.Form == Closing) is not null;

    public void Open(int number) => Require(TryOpen(number));

    /// <summary>The values up to a closing tag, which is taken too.</summary>
    public Value[] ValuesUntilClose(int number)
    {
        List<Value> values = [];
        while (!TryClose(number))
            values.Add(Value());
        return [.. values];
    }

    public uint Whole(DataType type) =>
        Value() is var value && value.Type == type ? (uint)value.Raw : throw new InvalidDataException();

    private Value Value()
    {
        var tag = NextTag();
        if (tag.IsContext)
        {
            Skip(tag);
            return new(DataType.Other);
        }

        var type = (DataType)tag.Number;
        var content = Take(tag.Length);
        return (type, content.Length) switch
        {
            (DataType.Null, 0) => new(type),
            (DataType.Boolean, _) => new(type, tag.Form & 1),
            (DataType.Unsigned or DataType.Enumerated, <= 4) or (DataType.ObjectIdentifier, 4) => new(type, Unsigned(content)),
            (DataType.Signed, >= 1 and <= 4) => new(type, (int)(Unsigned(content) << Unused(content)) >> Unused(content)),
            (DataType.Real, 4) => new(type, Shortest(BinaryPrimitives.ReadSingleBigEndian(content))),
            (DataType.Double, 8) => new(type, BinaryPrimitives.ReadDoubleBigEndian(content)),
            (DataType.CharacterString, >= 1) => new(type, Text: CharacterSet(content[0]).GetString(content[1..])),
            (DataType.BitString, >= 1) => new(type, content.Length > 1 ? Reversed(content[1]) : 0),
            _ => new(DataType.Other),
        };
    }

    private static void Require(bool condition)
    {
        if (!condition)
            throw new InvalidDataException();
    }

    private static int Unused(ReadOnlySpan<byte> content) => 32 - 8 * content.Length;

    private static uint Unsigned(ReadOnlySpan<byte> content)
    {
        Require(content.Length <= 4);
        var number = 0u;
        foreach (var octet in content)
            number = (number << 8) | octet;
        return number;
    }

    /// <summary>72.3 as the device shows it, and not 72.30000305175781.</summary>
    private static double Shortest(float real) =>
        double.Parse(real.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static int Reversed(byte bits) => Enumerable.Range(0, 8).Sum(bit => ((bits >> (7 - bit)) & 1) << bit);

    private static Encoding CharacterSet(byte code) => code switch
    {
        4 => Encoding.BigEndianUnicode,
        5 => Encoding.Latin1,
        _ => Encoding.UTF8,
    };

    private Tag? TakeIf(int number, Func<Tag, bool> fits)
    {
        var ahead = this;
        if (Rest.IsEmpty || ahead.NextTag() is not { IsContext: true } tag || tag.Number != number || !fits(tag))
            return null;
        this = ahead;
        return tag;
    }

    private Tag NextTag()
    {
        var first = Octet();
        var (number, isContext, form) = (first >> 4 == 15 ? Octet() : first >> 4, (first & 8) != 0, first & 7);
        Require(isContext || form <= Extended);

        // A boolean's value stands where its length would.
        long length = form > Extended || (!isContext && number == (int)DataType.Boolean) ? 0
            : form < Extended ? form
            : Octet() switch { 254 => TwoOctets(), 255 => Unsigned(Take(4)), var small => small };
        return new(number, isContext, form, length);
    }

    private void Skip(Tag tag)
    {
        for (var depth = 0; ; tag = NextTag())
        {
            depth += tag.Form switch { Opening => 1, Closing => -1, _ => 0 };
            Require(depth >= 0);
            Take(tag.Length);
            if (depth == 0)
                return;
        }
    }

    /// <param name="Form">The tag's last three bits: a short length, or one of the three marks above.</param>
    private readonly record struct Tag(int Number, bool IsContext, int Form, long Length);
}
