using System.ComponentModel;
using System.Globalization;
using System.Text.RegularExpressions;
using HvacCloud.Formats;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Mvc;
using NodaTime;
using NodaTime.Text;

namespace HvacCloud.Service.Api;

/// <summary>Part of a list.</summary>
/// <param name="Next">The address of the next part, where there is one.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next = null);

/// <summary>Which part of a list a request asks for. A page ends at an item, not at a count, so writes never shift it.</summary>
internal sealed class Paging
{
    private const int DefaultLimit = 1_000;
    private const int MaxLimit = 10_000;

    public required HttpRequest Request { get; init; }

    [FromQuery(Name = "limit"), Description("The most items in a page: 1 to 10000, and 1000 unless given.")]
    public string? Limit { get; init; }

    [FromQuery(Name = "cursor"), Description("Where the page begins. Follow `next`, which sets it.")]
    public string? Cursor { get; init; }

    public static InputException BadCursor() => new("cursor", "it is not one that this list gave; follow `next` as it is");

    public static string CursorOf(Instant time) => InstantPattern.ExtendedIso.Format(time);

    public static Instant TimeOf(string cursor) =>
        InstantPattern.ExtendedIso.Parse(cursor) is { Success: true } time ? time.Value : throw BadCursor();

    /// <param name="items">The list from the cursor on.</param>
    /// <param name="cursorOf">The cursor of the page that begins with an item.</param>
    public async Task<Page<T>> TakeAsync<T>(IAsyncEnumerable<T> items, Func<T, string> cursorOf)
    {
        var limit = ParseLimit();
        var taken = await items.Take(limit + 1).ToListAsync(Request.HttpContext.RequestAborted);
        return taken.Count > limit ? new(taken[..limit], AddressOf(cursorOf(taken[limit]))) : new(taken);
    }

    /// <summary>A page of a list that is in the ordinal order of a text, which serves as the cursor.</summary>
    public Task<Page<T>> TakeSortedAsync<T>(IAsyncEnumerable<T> items, Func<T, string> keyOf) =>
        TakeAsync(items.Where(item => string.CompareOrdinal(keyOf(item), Cursor) >= 0), keyOf);

    private int ParseLimit() =>
        string.IsNullOrEmpty(Limit) ? DefaultLimit
        : int.TryParse(Limit, CultureInfo.InvariantCulture, out var limit) && limit > 0 ? Math.Min(limit, MaxLimit)
        : throw new InputException("limit", $"'{Limit}' is not a whole number above 0");

    // Relative, since behind the Functions host a request does not know the name that its caller used.
    private string AddressOf(string cursor)
    {
        var query = new QueryBuilder(Request.Query.Where(pair => !pair.Key.Equals("cursor", StringComparison.OrdinalIgnoreCase)))
        {
            { "cursor", cursor },
        };
        return Request.PathBase + Request.Path + query.ToQueryString();
    }
}

/// <summary>A list's bounds in time. Both are optional, and both are included.</summary>
internal sealed partial class TimeRange
{
    [FromQuery(Name = "from"), Description("The earliest time, included. Without an offset, the building's local time.")]
    public string? From { get; init; }

    [FromQuery(Name = "to"), Description("The latest time, included.")]
    public string? To { get; init; }

    public (Instant? From, Instant? To) In(DateTimeZone zone)
    {
        var (from, to) = (Parse(From, zone, "from"), Parse(To, zone, "to"));
        return from > to ? throw new InputException("from", "it is later than 'to'.") : (from, to);
    }

    public static Instant? Parse(string? text, DateTimeZone zone, string place) =>
        string.IsNullOrEmpty(text) ? null : Times.Parse(LostPlus().Replace(text, "+"), zone, place);

    // In a query, a '+' that was not escaped arrives as a space.
    [GeneratedRegex(@"(?<=T[\d:.]+) (?=\d\d(:?\d\d)?$)")]
    private static partial Regex LostPlus();
}
