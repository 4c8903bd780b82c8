using System.Text.RegularExpressions;
using HvacCloud.Control.Status;
using HvacCloud.Formats;
using HvacCloud.Formats.Json;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of PUT …/gateways/{gateway}/faults.</summary>
internal sealed record FaultsBody(IReadOnlyList<GatewayFault> Faults);

internal sealed record GatewayFault(string Code, Instant Since, string? Zone = null, string? Message = null);

/// <summary>How a gateway's faults reach the building's status.</summary>
internal static partial class FaultRoutes
{
    private const int LongestMessage = 300;
    private const string NameRule = "up to 48 of a to z, digits and '-'";

    public static async Task<IResult> PutAsync(
        Target target, string gateway, HttpRequest request, ActivityStore activity, IClock clock)
    {
        if (!Name().IsMatch(gateway))
            throw new InputException("the gateway's name", $"it must be {NameRule}.");

        var (body, now) = (await RequestBody.ReadObjectAsync(request, "faults"), clock.GetCurrentInstant());
        var faults = body.Required("faults").AsList().Select(fault => Read(fault, target, now)).ToList();
        await activity.RecordReportAsync(target.Ref, new(gateway, now, faults), request.HttpContext.RequestAborted);
        return TypedResults.NoContent();
    }

    private static Fault Read(JsonItem item, Target target, Instant now)
    {
        var config = target.Building.Config;
        var code = item.WithKeys(["code", "zone", "since", "message"]).Required("code");

        // A gateway's map may name a zone that the building has lost, and the fault still counts.
        var zone = item["zone"]?.AsText();
        var isKnown = zone?.Length <= BuildingActivity.LongestZoneName && config.Model.Zones.Any(known => known.Id == zone);
        return new(
            Name().IsMatch(code.AsText()) ? code.Text : throw code.Expected(NameRule),
            isKnown ? zone : null,
            Instant.Min(Times.Parse(item.Required("since").AsText(), config.TimeZone, "since"), now),
            item["message"] is { } message ? string.Concat(message.AsText().Take(LongestMessage)) : null);
    }

    [GeneratedRegex(@"^[a-z0-9-]{1,48}\z")]
    private static partial Regex Name();
}
