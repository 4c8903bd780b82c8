using Azure;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace HvacCloud.Service.Api;

/// <summary>If-Match and If-None-Match (RFC 9110, section 13).</summary>
internal static class Preconditions
{
    public static void SetTag(HttpResponse response, ETag tag) => response.Headers.ETag = tag.ToString("H");

    /// <summary>Answers a read: 304 where the caller already has this version.</summary>
    public static IResult Read(HttpContext context, ETag tag, Func<IResult> content)
    {
        SetTag(context.Response, tag);
        return Lists(context.Request.GetTypedHeaders().IfNoneMatch, tag, strong: false)
            ? TypedResults.StatusCode(StatusCodes.Status304NotModified)
            : content();
    }

    /// <summary>Refuses a write, with 412, that was meant for another version than the stored one.</summary>
    /// <param name="current">Null where nothing is stored.</param>
    public static void CheckWrite(HttpRequest request, ETag? current)
    {
        // A header that cannot be parsed lists nothing, so it refuses the write rather than being ignored.
        var headers = request.GetTypedHeaders();
        if (request.Headers.IfMatch.Count > 0 && !Lists(headers.IfMatch, current, strong: true))
            throw new ApiException(
                StatusCodes.Status412PreconditionFailed, "If-Match does not name the stored version. Read it again.");
        if (Lists(headers.IfNoneMatch, current, strong: false))
            throw new ApiException(StatusCodes.Status412PreconditionFailed, "If-None-Match names the stored version.");
    }

    private static bool Lists(IList<EntityTagHeaderValue> listed, ETag? current, bool strong) =>
        current is { } tag
        && listed.Any(one => one.Equals(EntityTagHeaderValue.Any) || one.Compare(new(tag.ToString("H")), strong));
}
