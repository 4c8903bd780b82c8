using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;

namespace HvacCloud.Service.Dashboard;

/// <summary>Serves the dashboard's files. They hold no data, so they need no key; the page asks for one.</summary>
internal static class DashboardRoutes
{
    /// <summary>The page's one inline script, since browsers take an import map from no file.</summary>
    private static readonly string ImportMap =
        PageAssets.All["index.html"].Text.Split("<script type=\"importmap\">")[1].Split("</script>")[0];

    /// <summary>Only the service's own files and routes, and no framing by another site.</summary>
    private static readonly string Policy = $"default-src 'none'; script-src 'self' 'sha256-{PageAsset.HashOf(ImportMap)}'; "
        + "style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly string[] Methods = [HttpMethods.Get, HttpMethods.Head];

    public static void MapDashboard(this IEndpointRouteBuilder routes)
    {
        var pages = routes.MapGroup("").ExcludeFromDescription();
        pages.MapMethods("/", Methods, (HttpResponse response) => Serve("index.html", response));
        pages.MapMethods("/assets/{**path}", Methods, Serve);
    }

    private static IResult Serve(string? path, HttpResponse response)
    {
        if (path is null || !PageAssets.All.TryGetValue(path, out var asset))
            return TypedResults.NotFound();

        // Checked at each load, so that a browser never mixes the modules of two releases.
        response.Headers.CacheControl = "no-cache";
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers["Referrer-Policy"] = "no-referrer";
        return TypedResults.Bytes(asset.Content, ContentTypeOf(path), entityTag: new EntityTagHeaderValue($"\"{asset.Hash}\""));
    }

    private static string ContentTypeOf(string path) => Path.GetExtension(path) switch
    {
        ".html" => "text/html; charset=utf-8",
        ".js" => "text/javascript; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".json" => "application/json",
        ".svg" => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
}
