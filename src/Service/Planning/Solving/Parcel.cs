namespace HvacCloud.Service.Planning.Solving;

/// <summary>
/// Numbers on their way between activities. They travel as bytes, so that every bit arrives, infinities included: within the
/// message if they are few, and otherwise as a range of one of the run's blobs.
/// </summary>
internal sealed record Parcel(byte[]? Bytes, BlobRange? Stored);

/// <param name="Blob">The blob's name within its run.</param>
internal sealed record BlobRange(string Blob, long Offset, int Length)
{
    public bool Follows(BlobRange other) => Blob == other.Blob && Offset == other.Offset + other.Length;
}
