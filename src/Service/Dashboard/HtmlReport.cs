using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using HvacCloud.Formats;

namespace HvacCloud.Service.Dashboard;

/// <summary>A comparison as one HTML file that needs nothing else: the dashboard's own modules and styles go into it.</summary>
internal static partial class HtmlReport
{
    private static readonly string[] Styles =
        ["vendor/uplot/uPlot.min.css", "styles/base.css", "styles/chart.css", "styles/report.css"];

    public static void Write(TextWriter writer, ReportData report)
    {
        var style = string.Concat(Styles.Select(TextOf));
        var library = $"/*\n{TextOf("vendor/uplot/LICENSE")}*/\n{TextOf("vendor/uplot/uPlot.iife.min.js")}";
        var script = Link("report/main.js", linked: []);
        var policy = $"default-src 'none'; img-src data:; style-src {Allow(style)}; script-src {Allow(library)} {Allow(script)}";

        // Names appear only in the JSON, whose encoder escapes '<', so none can close its element.
        writer.Write($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <title>Controllers compared</title>
            <link rel="icon" href="data:,">
            <style>{style}</style>
            </head>
            <body>
            <main><noscript>The report needs JavaScript.</noscript></main>
            <script id="report" type="application/json">{JsonSerializer.Serialize(report, ProductJson.Compact)}</script>
            <script>{library}</script>
            <script type="module">{script}</script>
            </body>
            </html>

            """);
    }

    private static string TextOf(string path) => PageAssets.All[path].Text.ReplaceLineEndings("\n");

    private static string Allow(string inline) => $"'sha256-{new PageAsset(Encoding.UTF8.GetBytes(inline)).Hash}'";

    /// <summary>
    /// A module with each import replaced, once, by the module that it names. They then share one scope, so the report's modules
    /// must not repeat a top-level name or rename an import.
    /// </summary>
    private static string Link(string path, HashSet<string> linked) => !linked.Add(path) ? "" : Import().Replace(
        TextOf(path),
        import => Link(new Uri(new Uri($"assets:///{path}"), import.Groups["path"].Value).AbsolutePath[1..], linked));

    [GeneratedRegex(@"^import \{[^}]*\} from '(?<path>[^']+)';$", RegexOptions.Multiline)]
    private static partial Regex Import();
}
