using HvacCloud.Control.Data;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Calibration;

namespace HvacCloud.Control.Calibration;

/// <summary>Fits a building's model to its own past.</summary>
internal static class Calibrator
{
    private const int MostReasons = 6;

    /// <returns>The same folder with the values that the data can tell, and the report.</returns>
    /// <exception cref="InputException">The tables allow no zone to be fitted. The message says what they lack.</exception>
    public static (BuildingFolder Fitted, CalibrationReport Report) Calibrate(
        BuildingFolder folder, CancellationToken cancellation)
    {
        var (config, model) = (folder.Config, folder.Config.Model);
        var warnings = new List<PlanWarning>();
        var reader = new HistoryReader(BuildingData.Index(config, folder.Tables), warnings);
        var history = reader.Read();

        var heat = new HeatFitter(model, history, cancellation);
        var co2 = Co2Fitter.Fit(model, history, cancellation);
        ZoneCalibration[] zones = [.. model.Zones.Select((zone, i) => new ZoneCalibration(zone.Id, heat.Zones[i], co2[i]))];
        PlanWarning[] verdicts =
            [.. model.Zones.SelectMany((zone, i) => Verdicts.Of(zone, heat.Zones[i], co2[i], history.Zones[i], history))];
        if (zones.All(zone => zone is { TempErrorK: null, Co2ErrorPpm: null }))
            throw NothingToFit([.. verdicts.Take(MostReasons), .. warnings.Where(IsLeftOut).Take(MostReasons)]);

        var fitted = model with
        {
            Zones = [.. model.Zones.Select((zone, i) => co2[i].ApplyTo(heat.Zones[i].ApplyTo(zone)))],
            Walls = [.. model.Walls.Select((_, i) => heat.FittedWall(i))],
        };
        if (PhysicsCheck.FirstObjection(fitted) is { } objection)
            throw new InputException(BuildingJson.FileName, $"the fitted building could not be planned: {objection.Cause}");

        WallCalibration[] walls =
            [.. model.Walls.Select((w, i) => new WallCalibration([zones[w.ZoneA].Id, zones[w.ZoneB].Id], heat.Walls[i]))];
        return (
            new BuildingFolder(
                config with { Model = fitted }, folder.Tables with { Zones = CorrectGains(folder.Tables.Zones, zones) }),
            new CalibrationReport(
                config.Id, reader.From, reader.To, Balance.LookAheadHours, zones, walls, [.. warnings, .. verdicts]));
    }

    private static bool IsLeftOut(PlanWarning warning) => !warning.Code.EndsWith("-assumed", StringComparison.Ordinal);

    private static InputException NothingToFit(IEnumerable<PlanWarning> reasons) => new(
        MeasurementTable.Schema.FileName,
        string.Join("\n  ", reasons.Select(reason => reason.Message).Prepend("no zone can be calibrated from these tables.")));

    /// <summary>
    /// A row's gain takes the place of the design gains in a plan, so its correction has to be made in the row.
    /// </summary>
    private static Row[] CorrectGains(IReadOnlyList<Row> rows, ZoneCalibration[] zones)
    {
        var corrections = zones.ToDictionary(zone => zone.Id, zone => zone.RowGains, StringComparer.Ordinal);
        return [.. rows.Select(row =>
        {
            if (row[ZoneTable.GainKw] is not { } gainKw || corrections[row.Key] is not { } correction)
                return row;
            double?[] values = [.. row.Values];
            values[ZoneTable.GainKw.Index] = Math.Round(correction.Apply(gainKw), 3);
            return row with { Values = values };
        })];
    }
}
