using HvacCloud.Formats;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;

namespace HvacCloud.Service.Api;

/// <summary>A refusal, whose message becomes a problem's detail.</summary>
internal sealed class ApiException(int status, string detail) : Exception(detail)
{
    public int Status { get; } = status;

    public static ApiException NotFound(string detail) => new(404, detail);

    public static ApiException NoBuilding(string id) => NotFound($"There is no building '{id}'.");
}

/// <summary>Gives every error, routing's own 404 and 405 included, a body of problem details (RFC 9457).</summary>
internal sealed partial class ProblemMiddleware(RequestDelegate next, ILogger<ProblemMiddleware> log)
{
    public async Task InvokeAsync(HttpContext context)
    {
        // The server's own limit would cut the connection, and the sender would never read why. RequestBody keeps ours.
        if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
            limit.MaxRequestBodySize = null;
        context.Response.Headers.XContentTypeOptions = "nosniff";

        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: >= 400, ContentType: null })
                await WriteAsync(context, context.Response.StatusCode, WhyUnrouted(context));
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // Nobody is left to tell.
        }
        catch (Exception exception) when (!context.Response.HasStarted)
        {
            var (status, detail) = Explain(exception);
            if (status == StatusCodes.Status503ServiceUnavailable)
                LogOutage(exception.Message);
            else if (status >= StatusCodes.Status500InternalServerError)
                LogFault(exception, context.GetEndpoint()?.DisplayName);

            context.Response.Clear();
            await WriteAsync(context, status, detail);
        }
    }

    private static (int Status, string Detail) Explain(Exception exception) => exception switch
    {
        ApiException refusal => (refusal.Status, refusal.Message),
        InputTooLargeException => (StatusCodes.Status413PayloadTooLarge, exception.Message),
        InputException => (StatusCodes.Status400BadRequest, exception.Message),
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),

        // The caller may have shown no key yet, so where the storage is goes to the log alone.
        StorageUnavailableException => (
            StatusCodes.Status503ServiceUnavailable, "The service's storage is unavailable. Send the request again."),
        _ => (StatusCodes.Status500InternalServerError, "The service failed. Its log has the cause."),
    };

    private static string? WhyUnrouted(HttpContext context) => context.Response.StatusCode switch
    {
        StatusCodes.Status404NotFound => $"There is no route {context.Request.Path}. /api/openapi.json lists them.",
        StatusCodes.Status405MethodNotAllowed => $"This route takes only {context.Response.Headers.Allow}.",
        _ => null,
    };

    private static Task WriteAsync(HttpContext context, int status, string? detail)
    {
        if (status == StatusCodes.Status401Unauthorized)
            context.Response.Headers.WWWAuthenticate = "Bearer";
        if (status == StatusCodes.Status503ServiceUnavailable)
            context.Response.Headers.RetryAfter = "10";
        return TypedResults.Problem(detail, context.Request.Path, status).ExecuteAsync(context);
    }

    [LoggerMessage(LogLevel.Warning, "A request was turned away: {Cause}")]
    private partial void LogOutage(string cause);

    [LoggerMessage(LogLevel.Error, "{Route} failed")]
    private partial void LogFault(Exception exception, string? route);
}
