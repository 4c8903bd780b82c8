using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>What the user says about a file that the file does not say itself.</summary>
/// <param name="Warn">Told of everything that was assumed, left out or found wrong.</param>
internal sealed record ImportOptions(Action<string> Warn)
{
    public DateTimeZone? NamedZone { get; init; }

    /// <summary>The building that the rows are for, where there is one.</summary>
    public BuildingConfig? Building { get; init; }

    /// <summary>The year to lay a typical weather year or a tariff on.</summary>
    public int? Year { get; init; }

    /// <summary>The beginning of the name of the column to take.</summary>
    public string? Column { get; init; }

    /// <summary>A cell that the rows to take have, in a table of several places or channels.</summary>
    public string? Rows { get; init; }

    /// <summary>How to read a date such as 03/04/2026, where its file does not tell.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The clock that the file's times are on, whatever its headings say.</summary>
    public DateTimeZone? FileZone { get; init; }

    /// <summary>Whether the stamps end their intervals, whatever the file suggests.</summary>
    public bool? StampsEnd { get; init; }

    /// <summary>The unit of the values, whatever their heading says.</summary>
    public string? Unit { get; init; }

    /// <summary>The column of meters.csv that a meter's file is for.</summary>
    public Column? Meter { get; init; }

    public IClock Clock { get; init; } = SystemClock.Instance;

    /// <summary>The zone of times that have none of their own.</summary>
    public DateTimeZone? Zone => NamedZone ?? Building?.TimeZone;

    /// <summary>The year that was named, or else this one, which the user is told.</summary>
    public int YearFor(string place)
    {
        if (Year is { } named)
            return named;
        var current = Clock.GetCurrentInstant().InUtc().Year;
        Warn($"{place} is for no year in particular, so it is laid on {current}. --year chooses another.");
        return current;
    }
}

/// <summary>A file's rows in the folder's own columns.</summary>
/// <param name="Zone">The file's own clock, to show the rows in where the user has named no zone.</param>
/// <param name="TimesRead">How the file's times were taken, for the user to check.</param>
internal sealed record Imported(BuildingTables Tables, DateTimeZone Zone, string TimesRead)
{
    /// <summary>For building.json, where the file was a tariff.</summary>
    public Tariff? Tariff { get; init; }
}
