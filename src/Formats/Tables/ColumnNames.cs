using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Tables;

/// <summary>A table's column, and the unit that a file gives it in.</summary>
internal sealed record ColumnInUnit(Column Column, Unit Unit);

/// <summary>Recognises a table's columns in any letter case, spacing and unit.</summary>
internal static class ColumnNames
{
    private const int LongestShortName = 7;

    /// <returns>Null for a name that is none of the columns'.</returns>
    public static ColumnInUnit? Match(string name, IReadOnlyList<Column> columns) =>
        MatchWhole(name, columns) ?? MatchWithUnitTwice(name, columns);

    /// <summary>Whether a name is a key column's, as "Zone" and "zone_id" are.</summary>
    public static bool IsKey(string name, string? keyColumn) =>
        keyColumn is not null && After(Spelling.Fold(name), keyColumn) is "" or "id" or "name";

    /// <summary>
    /// Why an unknown name must not be passed over: it seems meant for one of the columns that the file lacks. Null where it
    /// seems to be the user's own business.
    /// </summary>
    public static string? Objection(string name, IEnumerable<Column> absent)
    {
        var folded = Spelling.Fold(name);
        foreach (var column in absent)
        {
            if (IsMisspelt(folded, column))
                return $"the column {Spelling.Quote(name)} is unknown. Did you mean '{column.Name}'?";
            if (BeginsAs(folded, column))
            {
                return $"the column {Spelling.Quote(name)} names no known unit. Did you mean '{column.Name}'? "
                    + $"After '{column.Stem}' comes {Units.Examples(column.Measure)}.";
            }
        }

        return null;
    }

    /// <summary>
    /// A sentence that offers the column that a name misspells; or else, with no guess, those that it might mean.
    /// </summary>
    public static string Suggest(string name, IReadOnlyList<Column> columns)
    {
        var folded = Spelling.Fold(name);
        if (columns.FirstOrDefault(column => IsMisspelt(folded, column) || BeginsAs(folded, column)) is { } meant)
            return $"Did you mean '{meant.Name}'?";
        var ofItsUnit = columns.Where(column => Units.Find(column.Measure, name.Split('_')[^1]) is not null).ToList();
        return $"Choose among {string.Join(", ", (ofItsUnit.Count > 0 ? ofItsUnit : columns).Select(column => column.Name))}.";
    }

    /// <summary>Many of a user's own columns begin with the commonest stems: fan_speed, solar_azimuth.</summary>
    private static bool BeginsAs(string folded, Column column) =>
        After(folded, column.Stem) is { } rest && (rest.Length == 0 || column.Stem is not ("fan" or "solar" or "other"));

    /// <summary>
    /// Two letters make another word of a short one, as of gas_kw and gain_kw, unless they have only changed places.
    /// </summary>
    private static bool IsMisspelt(string folded, Column column) => Spelling.Fold(column.Name) is var own
        && Spelling.Distance(folded, own)
            <= (folded.Length > LongestShortName || folded.Order().SequenceEqual(own.Order()) ? 2 : 1);

    /// <summary>Such as "temp_f [°F]".</summary>
    private static ColumnInUnit? MatchWithUnitTwice(string name, IReadOnlyList<Column> columns) =>
        name.Split(['(', '['], 2) is [var bare, var unit] && MatchWhole(bare, columns) is { } match
        && Units.Find(match.Column.Measure, unit) == match.Unit
            ? match
            : null;

    private static ColumnInUnit? MatchWhole(string name, IReadOnlyList<Column> columns)
    {
        var folded = Spelling.Fold(name);
        var spelledOut = folded.Replace("temperature", "temp", StringComparison.Ordinal);
        foreach (var column in columns)
        {
            if (folded == Spelling.Fold(column.Name))
                return new(column, Unit.Own);
            foreach (var stem in (string[])[column.Stem, column.Name])
            {
                if (After(spelledOut, stem) is { } unitName && Units.Find(column.Measure, unitName) is { } unit)
                    return new(column, unit);
            }
        }

        return null;
    }

    private static string? After(string folded, string stem) =>
        Spelling.Fold(stem) is var start && folded.StartsWith(start, StringComparison.Ordinal) ? folded[start.Length..] : null;
}
