using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Tables;

/// <summary>Finds the zone or the AHU that a row names.</summary>
internal sealed class KeyLookup(TableSchema schema, BuildingConfig config)
{
    private readonly HashSet<string> ids = schema.KeyColumn is null ? []
        : schema == AhuTable.Schema ? [.. config.Model.Ahus.Select(ahu => ahu.Id)]
        : [.. config.Model.Zones.Select(zone => zone.Id)];

    private ILookup<string, string>? byLook;

    /// <summary>Whether a name that the building does not have is taken as it is, and not refused.</summary>
    public bool TakesAnyName { get; init; }

    /// <summary>The key of a row that names none: a site has no key, and a building's only AHU needs no name.</summary>
    public string? Implied => schema.KeyColumn is null ? "" : schema == AhuTable.Schema && ids.Count == 1 ? ids.First() : null;

    /// <summary>The id as the building spells it.</summary>
    public string Find(string name, string place, long? line)
    {
        if (ids.TryGetValue(name, out var id) || ids.TryGetValue(name.Trim(), out id))
            return id;
        if (LookingLike(name) is { } alike)
            return alike;
        if (name.Length == 0)
            return Implied ?? throw new InputException(place, line, $"the row names no {schema.KeyColumn}.");
        return TakesAnyName ? CsvText.Unguard(name) : throw new InputException(
            place, line, $"the {schema.KeyColumn} {Spelling.Quote(name)} is not in building.json. {Spelling.Suggest(name, ids)}");
    }

    /// <summary>
    /// As <see cref="Find"/>, for a CSV cell, which may carry the spreadsheet guard and has lost its outer spaces.
    /// </summary>
    public string FindCell(string cell, string place, long? line) =>
        ids.TryGetValue(CsvText.Unguard(cell), out var id) || ids.TryGetValue(cell, out id)
            || (cell.StartsWith('\'') && ids.TryGetValue(cell[1..], out id))
            ? id
            : Find(cell, place, line);

    /// <summary>The one id that differs from a name in nothing but its accents and spaces.</summary>
    private string? LookingLike(string name) =>
        (byLook ??= ids.ToLookup(Spelling.Look))[Spelling.Look(name)].ToList() is [var only] ? only : null;
}
