using System.ComponentModel;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Mvc;

namespace HvacCloud.Service.Api;

/// <summary>The zone that an override's address names.</summary>
internal sealed class ZoneAddress
{
    public required HttpContext Context { get; init; }

    [FromRoute(Name = "zone"), Description("The zone's id, percent-encoded.")]
    public string? InPath { get; init; }

    [FromQuery(Name = "name"), Description("The zone's id, in place of the path's: for '..', and what a proxy would rewrite.")]
    public string? InQuery { get; init; }

    public string In(Target target) => target.ZoneNamed(InQuery ?? AsSent($"{target.Address}/overrides/") ?? InPath ?? "").Id;

    // The server decodes all of a path but "%2F", so the zones "a/b" and "a%2Fb" differ only in the address as it was sent.
    private string? AsSent(string prefix)
    {
        var path = Context.Features.Get<IHttpRequestFeature>()?.RawTarget?.Split('?')[0] ?? "";
        var start = path.IndexOf(prefix, StringComparison.OrdinalIgnoreCase);
        return start < 0 ? null : Uri.UnescapeDataString(path[(start + prefix.Length)..]);
    }
}
