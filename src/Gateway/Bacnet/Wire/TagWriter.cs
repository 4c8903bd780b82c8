namespace HvacCloud.Gateway.Bacnet.Wire;

/// <summary>Writes the few tagged values that our requests hold. None is longer than four octets.</summary>
internal sealed class TagWriter
{
    private const int ContextClass = 8;

    private readonly List<byte> octets = [];

    public byte[] ToArray() => [.. octets];

    public TagWriter Context(int number, uint? whole) =>
        whole is { } present ? Tagged(number, ContextClass, present, LengthOf(present)) : this;

    public TagWriter Context(int number, ObjectId id) => Tagged(number, ContextClass, id.Packed, 4);

    public TagWriter Open(int number) => Tagged(number, ContextClass | 6, 0, 0);

    public TagWriter Close(int number) => Tagged(number, ContextClass | 7, 0, 0);

    public TagWriter Value(Value value) => value.Type switch
    {
        DataType.Null => Tagged((int)value.Type, 0, 0, 0),
        DataType.Real => Tagged((int)value.Type, 0, BitConverter.SingleToUInt32Bits((float)value.Raw), 4),
        DataType.Unsigned or DataType.Enumerated => Tagged((int)value.Type, 0, (uint)value.Raw, LengthOf((uint)value.Raw)),
        _ => throw new ArgumentOutOfRangeException(nameof(value)),
    };

    private static int LengthOf(uint whole) => 4 - (int)uint.LeadingZeroCount(whole | 1) / 8;

    private TagWriter Tagged(int number, int marks, uint content, int length)
    {
        octets.Add((byte)((number << 4) | marks | length));
        for (var octet = length - 1; octet >= 0; octet--)
            octets.Add((byte)(content >> (8 * octet)));
        return this;
    }
}
