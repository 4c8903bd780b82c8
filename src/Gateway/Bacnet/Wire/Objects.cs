namespace HvacCloud.Gateway.Bacnet.Wire;

// The numbers in this folder are those of ANSI/ASHRAE 135, clause 21.

internal enum ObjectType
{
    AnalogInput = 0,
    AnalogOutput = 1,
    AnalogValue = 2,
    BinaryInput = 3,
    BinaryOutput = 4,
    BinaryValue = 5,
    Device = 8,
    MultiStateInput = 13,
    MultiStateOutput = 14,
    MultiStateValue = 19,
}

internal enum PropertyId : uint
{
    Description = 28,
    MaxApduLengthAccepted = 62,
    ObjectIdentifier = 75,
    ObjectList = 76,
    ObjectName = 77,
    PresentValue = 85,
    PriorityArray = 87,
    RelinquishDefault = 104,
    StatusFlags = 111,
    Units = 117,
    ProtocolRevision = 139,
}

[Flags]
internal enum StatusFlags
{
    InAlarm = 1,
    Fault = 2,
    Overridden = 4,
    OutOfService = 8,
}

internal readonly record struct ObjectId(ObjectType Type, uint Instance)
{
    /// <summary>The highest instance, which stands for "whichever device gets this".</summary>
    public const uint Wildcard = (1 << InstanceBits) - 1;

    private const int InstanceBits = 22;

    /// <summary>The types that can be a point, by the names that a map gives them.</summary>
    public static IReadOnlyDictionary<ObjectType, string> PointTypes { get; } = new Dictionary<ObjectType, string>
    {
        [ObjectType.AnalogInput] = "analog-input",
        [ObjectType.AnalogOutput] = "analog-output",
        [ObjectType.AnalogValue] = "analog-value",
        [ObjectType.BinaryInput] = "binary-input",
        [ObjectType.BinaryOutput] = "binary-output",
        [ObjectType.BinaryValue] = "binary-value",
        [ObjectType.MultiStateInput] = "multi-state-input",
        [ObjectType.MultiStateOutput] = "multi-state-output",
        [ObjectType.MultiStateValue] = "multi-state-value",
    };

    public static ObjectId AnyDevice => new(ObjectType.Device, Wildcard);

    public uint Packed => ((uint)Type << InstanceBits) | Instance;

    public bool IsAnalog => Type is ObjectType.AnalogInput or ObjectType.AnalogOutput or ObjectType.AnalogValue;

    public bool IsBinary => Type is ObjectType.BinaryInput or ObjectType.BinaryOutput or ObjectType.BinaryValue;

    public bool IsMultiState => Type is ObjectType.MultiStateInput or ObjectType.MultiStateOutput or ObjectType.MultiStateValue;

    public bool IsInput => Type is ObjectType.AnalogInput or ObjectType.BinaryInput or ObjectType.MultiStateInput;

    public static ObjectId Unpack(uint packed) => new((ObjectType)(packed >> InstanceBits), packed & Wildcard);

    public override string ToString() => $"{PointTypes.GetValueOrDefault(Type) ?? Type.ToString()}:{Instance}";
}

/// <summary>A property of an object, or one element of it.</summary>
internal readonly record struct Property(ObjectId Object, PropertyId Id, uint? Index = null);

/// <summary>The application tags.</summary>
internal enum DataType
{
    Null = 0,
    Boolean = 1,
    Unsigned = 2,
    Signed = 3,
    Real = 4,
    Double = 5,
    CharacterString = 7,
    BitString = 8,
    Enumerated = 9,
    ObjectIdentifier = 12,

    /// <summary>Anything constructed or tagged by context, which no property that we read should hold.</summary>
    Other = 255,
}

/// <param name="Raw">A number as it is; a bit string's first bits, lowest first; an object identifier, packed.</param>
internal readonly record struct Value(DataType Type, double Raw = 0, string? Text = null)
{
    public static Value Null => default;

    public double? Number => Type is (>= DataType.Boolean and <= DataType.Double) or DataType.Enumerated ? Raw : null;

    public ObjectId? Object => Type == DataType.ObjectIdentifier ? ObjectId.Unpack((uint)Raw) : null;

    /// <summary>A number as the type that an object's present value has.</summary>
    public static Value For(ObjectId target, double number) => target.IsAnalog
        ? new(DataType.Real, number)
        : new(target.IsBinary ? DataType.Enumerated : DataType.Unsigned, Math.Round(number));
}

/// <summary>What reading a property gave: its values, or the reason that there are none.</summary>
internal readonly record struct PropertyResult(Value[] Values, Refusal? Refusal = null)
{
    public Value? Single => Values is [var only] ? only : null;

    public static PropertyResult Refused(Refusal refusal) => new([], refusal);
}
