using System.Text.Json;
using HvacCloud.Formats;

namespace HvacCloud.Service.Dashboard;

/// <summary>
/// A report as one HTML file that needs nothing else. The dashboard's own styles go into it, and its modules go unchanged
/// into an import map, so the browser links them.
/// </summary>
internal static class HtmlReport
{
    private static readonly string[] Styles =
        ["vendor/uplot/uPlot.min.css", "styles/base.css", "styles/chart.css", "styles/report.css"];

    public static void Write(TextWriter writer, ReportData report) => Write(writer, "Controllers compared", "main.js", report);

    public static void Write(TextWriter writer, SavingsReport report) => Write(writer, "Savings", "savings.js", report);

    private static void Write(TextWriter writer, string title, string script, object report)
    {
        var style = string.Concat(Styles.Select(TextOf));
        var library = $"/*\n{TextOf("vendor/uplot/LICENSE")}*/\n{TextOf("vendor/uplot/uPlot.iife.min.js")}";
        var imports = PageAssets.All.Where(asset => asset.Key.Split('/') is ["shared" or "report", ..])
            .OrderBy(asset => asset.Key, StringComparer.Ordinal)
            .ToDictionary(asset => $"#{asset.Key}", asset => AddressOf(asset.Value));
        var data = JsonSerializer.Serialize(report, ProductJson.Compact);

        // A module's imports inherit its nonce. As the hash of the data, it is one that nothing in the data can know.
        var nonce = PageAsset.HashOf(data);
        var policy = $"default-src 'none'; img-src data:; style-src 'nonce-{nonce}'; script-src 'nonce-{nonce}'";

        // Names appear only in the JSON, whose encoder escapes '<', so none can close its element.
        writer.Write($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <title>{title}</title>
            <link rel="icon" href="data:,">
            <style nonce="{nonce}">{style}</style>
            </head>
            <body>
            <main><noscript>The report needs JavaScript.</noscript></main>
            <script id="report" type="application/json">{data}</script>
            <script nonce="{nonce}">{library}</script>
            <script nonce="{nonce}" type="importmap">{JsonSerializer.Serialize(new { imports })}</script>
            <script nonce="{nonce}" type="module">import '#report/{script}';</script>
            </body>
            </html>

            """);
    }

    private static string TextOf(string path) => PageAssets.All[path].Text.ReplaceLineEndings("\n");

    private static string AddressOf(PageAsset module) => $"data:text/javascript;base64,{Convert.ToBase64String(module.Content)}";
}
