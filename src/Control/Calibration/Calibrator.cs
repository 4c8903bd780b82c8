using HvacCloud.Control.Data;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Calibration;
using NodaTime;

namespace HvacCloud.Control.Calibration;

/// <summary>Fits a building's model to its own past.</summary>
internal static class Calibrator
{
    private const int MostReasons = 6;

    /// <summary>A season. The sun's part in the gains changes with the next, and more days would only cost time.</summary>
    private static readonly Duration LongestPeriod = Duration.FromDays(90);

    /// <returns>The same folder with the values that the data can tell and the learned model, and the report.</returns>
    /// <exception cref="InputException">The tables allow no zone to be fitted. The message says what they lack.</exception>
    public static (BuildingFolder Fitted, CalibrationReport Report) Calibrate(
        BuildingFolder folder, CancellationToken cancellation)
    {
        var (config, model) = (folder.Config, folder.Config.Model);
        var warnings = new List<PlanWarning>();
        var learner = new Learner(BuildingData.Index(config, Newest(folder.Tables)), LongestPeriod, warnings, cancellation);
        var (reader, history, heat) = (learner.Reader, learner.History, learner.Heat);

        // Where loads are not the design's, neither are the people, and their number would pass for air mass.
        bool TellsAirMass(int zone) => history.Zones[zone].IsCounted || heat.Zones[zone].Detailed is null;
        var co2 = Co2Fitter.FitAirMasses(model, history, TellsAirMass, cancellation);
        ZoneCalibration[] zones = [.. model.Zones.Select((zone, i) => new ZoneCalibration(zone.Id, heat.Zones[i], co2[i]))];
        PlanWarning[] verdicts =
        [
            .. model.Zones.SelectMany((zone, i) => Verdicts.OfHeat(zone, heat.Zones[i], history.Zones[i], history)
                .Concat(TellsAirMass(i) ? Verdicts.OfCo2(zone, co2[i], history.Zones[i], history) : [])),
        ];
        if (zones.All(zone => zone is { TempErrorK: null, Co2ErrorPpm: null }))
            throw NothingToFit([.. verdicts.Take(MostReasons), .. warnings.Where(IsLeftOut).Take(MostReasons)]);

        var fitted = model with
        {
            Zones = [.. model.Zones.Select((zone, i) => co2[i].ApplyTo(heat.Zones[i].ApplyTo(zone)))],
            Walls = [.. model.Walls.Select((wall, i) => heat.IsPlainWall(i) ? heat.FittedWall(i) : wall)],
        };
        if (PhysicsCheck.FirstObjection(fitted) is { } objection)
            throw new InputException(BuildingJson.FileName, $"the fitted building could not be planned: {objection.Cause}");

        WallCalibration[] walls =
            [.. model.Walls.Select((w, i) => new WallCalibration([zones[w.ZoneA].Id, zones[w.ZoneB].Id], heat.Walls[i]))];

        // A plain zone's rows are corrected in the folder, and must not be corrected again.
        var learned = learner.Model();
        learned = learned with
        {
            Zones = [.. learned.Zones.Select(zone => zone.GainKwByShape is null ? zone with { RowGains = null } : zone)],
        };
        return (
            new BuildingFolder(
                config with { Model = fitted },
                folder.Tables with { Zones = CorrectGains(folder.Tables.Zones, zones), Learned = learned }),
            new CalibrationReport(
                config.Id, reader.From, reader.To, Balance.LookAheadHours, zones, walls, [.. warnings, .. verdicts])
            {
                Power = learned.Power is { } power ? power with { OtherKwByShape = null } : null,
            });
    }

    /// <summary>Indexing a whole year's measurements would take more memory than the fit. A week's margin stays.</summary>
    private static BuildingTables Newest(BuildingTables tables)
    {
        var last = tables.Measurements.Select(row => row.Time).DefaultIfEmpty().Max();
        var newest = new RowTable(MeasurementTable.Schema);
        foreach (var row in tables.Measurements.Where(row => last - row.Time <= LongestPeriod + Duration.FromDays(7)))
            newest.Add(row.Time, row.Key, row.Values);
        return newest.Count < tables.Measurements.Count ? tables with { Measurements = newest } : tables;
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
