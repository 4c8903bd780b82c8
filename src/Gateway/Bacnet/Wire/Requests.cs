namespace HvacCloud.Gateway.Bacnet.Wire;

internal enum ConfirmedService : byte
{
    ReadProperty = 12,
    ReadPropertyMultiple = 14,
    WriteProperty = 15,
}

internal sealed record Request(ConfirmedService Service, byte[] Content);

/// <summary>The three services of clause 15 that the gateway asks for, and their acknowledgements.</summary>
internal static class Requests
{
    public static Request ReadProperty(Property property) => new(ConfirmedService.ReadProperty, Naming(property).ToArray());

    public static Request WriteProperty(Property property, Value value, int priority) =>
        new(ConfirmedService.WriteProperty, Naming(property).Open(3).Value(value).Close(3).Context(4, (uint)priority).ToArray());

    public static Request ReadPropertyMultiple(IEnumerable<Property> properties)
    {
        var writer = new TagWriter();
        foreach (var ofObject in properties.GroupBy(property => property.Object))
        {
            writer.Context(0, ofObject.Key).Open(1);
            foreach (var property in ofObject)
                writer.Context(0, (uint)property.Id).Context(1, property.Index);
            writer.Close(1);
        }

        return new(ConfirmedService.ReadPropertyMultiple, writer.ToArray());
    }

    /// <summary>What an answer to either kind of read holds.</summary>
    /// <returns>Null where it is malformed.</returns>
    public static Dictionary<Property, PropertyResult>? ReadResults(Answer answer)
    {
        try
        {
            var reader = new TagReader(answer.Content);
            return answer.Service == ConfirmedService.ReadProperty ? ReadOne(ref reader) : ReadMany(ref reader);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    public static Refusal ReadError(ref TagReader reader) =>
        new(RefusalKind.Error, ErrorClass: reader.Whole(DataType.Enumerated), Code: reader.Whole(DataType.Enumerated));

    private static TagWriter Naming(Property property) =>
        new TagWriter().Context(0, property.Object).Context(1, (uint)property.Id).Context(2, property.Index);

    private static Dictionary<Property, PropertyResult> ReadOne(ref TagReader reader)
    {
        var property = new Property(ObjectId.Unpack(reader.Context(0)), (PropertyId)reader.Context(1), reader.OptionalContext(2));
        reader.Open(3);
        return new() { [property] = new(reader.ValuesUntilClose(3)) };
    }

    private static Dictionary<Property, PropertyResult> ReadMany(ref TagReader reader)
    {
        Dictionary<Property, PropertyResult> results = [];
        while (!reader.Rest.IsEmpty)
        {
            var id = ObjectId.Unpack(reader.Context(0));
            reader.Open(1);
            while (!reader.TryClose(1))
                results[new(id, (PropertyId)reader.Context(2), reader.OptionalContext(3))] = ReadResult(ref reader);
        }

        return results;
    }

    private static PropertyResult ReadResult(ref TagReader reader)
    {
        if (reader.TryOpen(4))
            return new(reader.ValuesUntilClose(4));

        reader.Open(5);
        var error = ReadError(ref reader);
        reader.ValuesUntilClose(5);
        return PropertyResult.Refused(error);
    }
}
