using HvacCloud.Formats;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace HvacCloud.Service.Api;

/// <summary>
/// Takes in a request's body for the same readers that read files, so both name the line and cause of a mistake.
/// </summary>
internal static class RequestBody
{
    private const string Place = "the request body";
    private const int MemoryBytes = 1 << 20;
    private const int SettingsBytes = 64 << 10;

    /// <exception cref="InputTooLargeException">The body is past the limit, as it says itself or as it turns out.</exception>
    public static Task<InputText> ReadAsync(HttpRequest request) =>
        ReadAsync(request, Limits.RequestBytes, $"{Limits.RequestBytes >> 20} MB for a request; send it in pieces");

    /// <summary>A small object with none but the given keys. No body at all counts as an object with none.</summary>
    public static async Task<JsonItem> ReadObjectAsync(HttpRequest request, params string[] keys)
    {
        var text = await ReadAsync(request, SettingsBytes, $"{SettingsBytes >> 10} KB for this route");
        return JsonParser.Parse(text.Bytes.Count == 0 ? new(Place, "{}"u8.ToArray()) : text).WithKeys(keys);
    }

    private static async Task<InputText> ReadAsync(HttpRequest request, long limitBytes, string limit)
    {
        InputTooLargeException TooLarge() => new(Place, $"it is past the limit of {limit}.");
        if (request.ContentLength > limitBytes)
            throw TooLarge();
        if (request.Headers.ContentEncoding is [{ } encoding, ..] && encoding != "identity")
            throw new ApiException(
                StatusCodes.Status415UnsupportedMediaType, "Send the body as it is, with no Content-Encoding.");

        // A large body waits on disk, so that one which is slow, or is refused in the end, holds no memory.
        await using var body = new FileBufferingReadStream(request.Body, MemoryBytes);
        var chunk = new byte[16 << 10];
        while (await body.ReadAsync(chunk, request.HttpContext.RequestAborted) > 0)
        {
            if (body.Length > limitBytes)
                throw TooLarge();
        }

        body.Position = 0;
        return InputText.From(body, Place);
    }
}
