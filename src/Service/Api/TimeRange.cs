using System.ComponentModel;
using System.Text.RegularExpressions;
using HvacCloud.Formats;
using Microsoft.AspNetCore.Mvc;
using NodaTime;

namespace HvacCloud.Service.Api;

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

    private static Instant? Parse(string? text, DateTimeZone zone, string place) =>
        string.IsNullOrEmpty(text) ? null : Times.Parse(LostPlus().Replace(text, "+"), zone, place);

    // In a query, a '+' that was not escaped arrives as a space.
    [GeneratedRegex(@"(?<=T[\d:.]+) (?=\d\d(:?\d\d)?$)")]
    private static partial Regex LostPlus();
}
