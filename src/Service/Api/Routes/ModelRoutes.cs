using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Learning;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of PUT …/model/pinned, and its answer.</summary>
internal sealed record PinChoice(bool Pinned);

/// <summary>A building's learned model. A change acts from the next slot on.</summary>
internal static class ModelRoutes
{
    public static async Task<LearnedModel> GetAsync(Target target, ModelStore models, CancellationToken cancel) =>
        await models.FindAsync(target.Ref, cancel) ?? throw NoModel();

    public static async Task<LearnedModel> PutAsync(
        Target target, HttpRequest request, ModelStore models, ActivityStore activity, IClock clock)
    {
        var (config, body) = (target.Building.Config, await RequestBody.ReadAsync(request));
        var given = LearnedModel.Read(body.OpenStream(), body.Place);
        if (given.ZonesOf(config.Model).All(zone => zone is null))
            throw new InputException(body.Place, "the model has none of this building's zones. Is it another building's?");

        var model = await ChangeAsync(target, models, "put-model", stored =>
            stored?.Write() == (given with { Version = stored?.Version ?? 0 }).Write() ? stored : given with { Version = 0 });
        var next = RefitQueue.NextAfter(Instant.Min(given.CheckedAt, clock.GetCurrentInstant()), config);
        await activity.RecordRefitAsync(target.Ref, new(next), CancellationToken.None);
        return model!;
    }

    public static async Task<PinChoice> PinAsync(Target target, HttpRequest request, ModelStore models)
    {
        var pinned = (await RequestBody.ReadObjectAsync(request, "pinned")).Required("pinned").AsTruth();
        await ChangeAsync(target, models, "pin-model", stored => (stored ?? throw NoModel()) with { Pinned = pinned });
        return new(pinned);
    }

    public static async Task<IResult> DeleteAsync(Target target, ModelStore models)
    {
        await ChangeAsync(target, models, "reset-model", _ => null);
        return TypedResults.NoContent();
    }

    public static async Task<IResult> RefitAsync(
        Target target, RefitQueue refits, ActivityStore activity, CancellationToken cancel)
    {
        if ((await activity.ReadAsync(target.Ref, cancel)).LastMeasurement is null)
            throw new ApiException(StatusCodes.Status409Conflict, "The building has no measurement to learn from yet.");

        await refits.SendAsync(new(target.Ref), cancel);
        return TypedResults.Accepted($"{target.Address}/model");
    }

    private static async Task<LearnedModel?> ChangeAsync(
        Target target, ModelStore models, string action, Func<LearnedModel?, LearnedModel?> change)
    {
        var (before, after) = await models.ChangeAsync(target.Ref, change, CancellationToken.None);
        await target.RecordChangeAsync(action, ModelStamp.Of(before), ModelStamp.Of(after));
        return after;
    }

    private static ApiException NoModel() =>
        ApiException.NotFound("The building has no learned model. It gets one with its next refit.");
}
