using System.Text.Json.Nodes;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Text;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of PUT …/mode, and its answer.</summary>
internal sealed record ModeChoice(ControlMode Mode);

/// <summary>A building's building.json, and its mode, which is part of it.</summary>
internal static class BuildingRoutes
{
    public static IResult Get(Target target, HttpContext context) =>
        Preconditions.Read(context, target.Building.ETag, () => Document(target.Building, StatusCodes.Status200OK));

    public static async Task<IResult> PutAsync(string id, HttpContext context, BuildingStore buildings, ActivityStore activity)
    {
        var body = await RequestBody.ReadAsync(context.Request);
        var config = BuildingJson.Read(body);
        if (config.Id != id)
            throw new InputException(body.Place, $"its id is '{config.Id}', but the address names {Spelling.Quote(id)}.");
        if (config.Step != ServiceSlots.Step)
            throw new InputException(
                body.Place, $"stepMinutes is {config.Model.StepMinutes}, but the service plans every 30 minutes.");

        var (before, after) = await buildings.ChangeAsync(id, Replace, CancellationToken.None);
        var (target, difference) = (new Target(after, context), ChangeLog.Difference(JsonOf(before), JsonOf(after)));
        await target.RecordChangeAsync(before is null ? "create-building" : "edit-building", difference.Before, difference.After);
        Preconditions.SetTag(context.Response, after.ETag);
        if (before is null)
            context.Response.Headers.Location = target.Address;
        else
            await activity.RecordEditAsync(after, CancellationToken.None);
        return Document(after, before is null ? StatusCodes.Status201Created : StatusCodes.Status200OK);

        BuildingConfig Replace(StoredBuilding? stored)
        {
            Preconditions.CheckWrite(context.Request, stored?.ETag);
            return config;
        }
    }

    public static async Task<IResult> DeleteAsync(string id, HttpContext context, BuildingStore buildings, Purger purger)
    {
        // Clients and servers shorten "…/{id}/overrides/.." to "…/{id}/", and ending an override must never end the building.
        if (context.Request.Path.Value?.EndsWith('/') == true)
            throw new InputException(
                "the address", "it ends in '/', so nothing was deleted. A zone called '..' is named as …/overrides?name=..");

        var deleted = await buildings.DeleteAsync(
            id, stored => Preconditions.CheckWrite(context.Request, stored.ETag), context.RequestAborted);

        // The building is gone by now, so a caller who hangs up must not stop the clearing up.
        await purger.RemoveAsync(deleted ?? throw ApiException.NoBuilding(id), CancellationToken.None);
        return TypedResults.NoContent();
    }

    public static async Task<ModeChoice> PutModeAsync(Target target, HttpContext context, BuildingStore buildings)
    {
        var body = await RequestBody.ReadObjectAsync(context.Request, "mode");
        var mode = (ControlMode)body.Required("mode").AsChoice(BuildingJson.ModeNames);

        var (before, after) = await buildings.ChangeAsync(target.Ref.Id, WithMode, CancellationToken.None);
        await target.RecordChangeAsync("set-mode", new ModeChoice(before!.Config.Control.Mode), new ModeChoice(mode));
        Preconditions.SetTag(context.Response, after.ETag);
        return new(mode);

        BuildingConfig WithMode(StoredBuilding? stored)
        {
            if (stored?.Ref != target.Ref)
                throw ApiException.NoBuilding(target.Ref.Id);
            Preconditions.CheckWrite(context.Request, stored.ETag);
            return stored.Config with { Control = stored.Config.Control with { Mode = mode } };
        }
    }

    private static JsonNode? JsonOf(StoredBuilding? building) =>
        building is null ? null : JsonNode.Parse(BuildingJson.Write(building.Config));

    private static IResult Document(StoredBuilding building, int status) =>
        Results.Text(BuildingJson.Write(building.Config), HvacApi.Json, statusCode: status);
}
