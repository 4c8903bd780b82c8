using System.Buffers;
using System.ComponentModel;
using System.Globalization;
using System.Text.Json;
using System.Threading.RateLimiting;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <param name="Warnings">What was passed over, such as a column that is not the table's.</param>
internal sealed record RowsAccepted(int Rows, IReadOnlyList<string> Warnings);

/// <summary>The two routes of one of a building's tables.</summary>
internal sealed class RowRoutes(TableSchema table)
{
    public const string Csv = "text/csv";

    private const int BulkBytes = 4 << 20;

    /// <summary>Rows take ten times their text in memory, and crowd storage, so bulk posts take turns.</summary>
    private static readonly ConcurrencyLimiter Bulk = new(new() { PermitLimit = 1, QueueLimit = int.MaxValue });

    /// <summary>Reads every row before it stores any, so that a bad one changes nothing.</summary>
    public async Task<RowsAccepted> PostAsync(Target target, HttpRequest request, RowStore store)
    {
        var isCsv = IsCsv(request.GetTypedHeaders().ContentType);
        if (!isCsv && !request.HasJsonContentType())
            throw new ApiException(StatusCodes.Status415UnsupportedMediaType, $"Send rows as {Csv} or as application/json.");

        var (config, cancel) = (target.Building.Config, request.HttpContext.RequestAborted);
        var body = await RequestBody.ReadAsync(request);
        using var turn = body.Bytes.Count > BulkBytes ? await Bulk.AcquireAsync(cancellationToken: cancel) : null;

        // A bulk post is read on a thread of its own, since the pool's few threads serve every poll.
        List<string> warnings = [];
        var rows = await Task.Factory.StartNew(
            () => isCsv
                ? TableReader.Read(body, table, config, warnings.Add)
                : JsonRows.Read(body.OpenStream(), body.Place, table, config, warnings.Add),
            cancel,
            turn is null ? TaskCreationOptions.None : TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

        await store.MergeAsync(target.Building, table, rows, cancel);
        return new(rows.Count, warnings);
    }

    public async Task<IResult> GetAsync(
        Target target,
        [Description("Only this zone's rows.")] string? zone,
        [AsParameters] TimeRange range,
        [AsParameters] Paging paging,
        HttpContext context,
        RowStore store)
    {
        var building = target.Building;
        var (from, to) = range.In(building.Config.TimeZone);
        var start = paging.Cursor is { } cursor ? Position.Parse(cursor) : null;
        var key = zone is null ? null : target.ZoneNamed(zone).Id;
        Position PositionOf(Row row) => new(row.Time, RowStore.NumberOf(building, table, row));

        var rows = store.ReadAsync(building, table, start?.Time ?? from, to, context.RequestAborted)
            .Where(row => key is null || row.Key == key)
            .SkipWhile(row => row.Time == start?.Time && PositionOf(row).Number < start.Number);
        var page = await paging.TakeAsync(rows, row => PositionOf(row).ToString());

        context.Response.Headers.Vary = "Accept";
        return IsCsv(context.Request.GetTypedHeaders().Accept.MaxBy(type => type.Quality ?? 1))
            ? AsCsv(page, building.Config.TimeZone, context.Response)
            : AsJson(page);
    }

    private static bool IsCsv(MediaTypeHeaderValue? type) =>
        type?.MediaType.Equals(Csv, StringComparison.OrdinalIgnoreCase) == true;

    private IResult AsCsv(Page<Row> page, DateTimeZone zone, HttpResponse response)
    {
        if (page.Next is not null)
            response.Headers.Link = $"<{page.Next}>; rel=\"next\"";
        using var text = new StringWriter();
        TableWriter.Write(text, table, page.Items, zone);
        return Results.Text(text.ToString(), $"{Csv}; charset=utf-8");
    }

    private IResult AsJson(Page<Row> page)
    {
        var json = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(json))
        {
            writer.WriteStartObject();
            writer.WritePropertyName("items");
            JsonRows.Write(writer, page.Items, table);
            if (page.Next is not null)
                writer.WriteString("next", page.Next);
            writer.WriteEndObject();
        }

        return Results.Text(json.WrittenSpan, HvacApi.Json);
    }

    /// <summary>Where a row stands in its table, which serves as a cursor.</summary>
    private sealed record Position(Instant Time, int Number)
    {
        public static Position Parse(string cursor) =>
            cursor.Split('_') is [var time, var number] && int.TryParse(number, CultureInfo.InvariantCulture, out var parsed)
                ? new(Paging.TimeOf(time), parsed)
                : throw Paging.BadCursor();

        public override string ToString() => $"{Paging.CursorOf(Time)}_{Number}";
    }
}
