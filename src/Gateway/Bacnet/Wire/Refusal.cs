namespace HvacCloud.Gateway.Bacnet.Wire;

internal enum RefusalKind
{
    Error,
    Reject,
    Abort,

    /// <summary>An answer that cannot be decoded, or that is about something else.</summary>
    Malformed,
}

/// <summary>A device's "no".</summary>
/// <param name="Code">An error's code, or the reason of a reject or an abort.</param>
internal sealed record Refusal(RefusalKind Kind, uint Code = 0, uint ErrorClass = 0)
{
    private const uint PropertyClass = 2;
    private const uint ServicesClass = 5;
    private const uint BufferOverflow = 1;
    private const uint SegmentationNotSupported = 4;
    private const uint UnrecognizedService = 9;

    public static Refusal Malformed { get; } = new(RefusalKind.Malformed);

    public static Refusal Segmented { get; } = new(RefusalKind.Abort, SegmentationNotSupported);

    /// <summary>The object is there, and the property or the value is the trouble.</summary>
    public bool IsAboutProperty => this is { Kind: RefusalKind.Error, ErrorClass: PropertyClass };

    public bool IsAboutSize => this is { Kind: RefusalKind.Abort } or { Kind: RefusalKind.Reject, Code: BufferOverflow };

    /// <summary>The standard asks for a reject, but some stacks send an error.</summary>
    public bool IsAboutService =>
        this is { Kind: RefusalKind.Reject, Code: UnrecognizedService } or { Kind: RefusalKind.Error, ErrorClass: ServicesClass };

    public override string ToString() => (Kind, Code) switch
    {
        (RefusalKind.Error, 3) => "the device is busy",
        (RefusalKind.Error, 9) => "the object does not take that type of value",
        (RefusalKind.Error, 31) => "the device has no such object",
        (RefusalKind.Error, 32) => "the object has no such property",
        (RefusalKind.Error, 37) => "the value is out of the object's range",
        (RefusalKind.Error, 40) => "the device denies write access",
        (RefusalKind.Error, _) => $"the device answers with error class {ErrorClass}, code {Code}",
        (RefusalKind.Reject, _) => $"the device rejects the request, with reason {Code}",
        (RefusalKind.Abort, _) => $"the device aborts the request, with reason {Code}",
        _ => "the device's answer is malformed",
    };
}
