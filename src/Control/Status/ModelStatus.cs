using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Calibration;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Status;

/// <summary>The root mean square error of a prediction, beside that of predicting no change, on unseen days.</summary>
internal sealed record PredictionError(double ErrorK, double NoChangeK);

/// <param name="OneHour">Null where the zone could not be tested so far ahead.</param>
/// <param name="Note">Why the zone could not be fitted, or why its fit is in doubt.</param>
internal sealed record ZoneAccuracy(string Id, PredictionError? OneHour, PredictionError? FourHours, string? Note);

/// <summary>Which learned model a building is planned with, and how wrong that is.</summary>
/// <param name="CheckedAt">The end of the trends that it was last tested on.</param>
/// <param name="Zones">All of the building's, in its order.</param>
internal sealed record ModelStatus(int Version, Instant CheckedAt, bool Pinned, IReadOnlyList<ZoneAccuracy> Zones)
{
    private const string Unknown = "The zone is not in the model yet, and is planned as building.json describes it.";

    public static ModelStatus Of(LearnedModel model, Building building) => new(
        model.Version,
        model.CheckedAt,
        model.Pinned,
        [
            .. building.Zones.Zip(model.ZonesOf(building), (zone, learned) => new ZoneAccuracy(
                zone.Id,
                Rounded(learned?.TempErrorK?.OneHour),
                Rounded(learned?.TempErrorK?.FourHours),
                learned is null ? Unknown : learned.Note)),
        ]);

    private static PredictionError? Rounded(AheadError? error) =>
        error is null ? null : new(Math.Round(error.Fitted, 3), Math.Round(error.NoChange, 3));
}
