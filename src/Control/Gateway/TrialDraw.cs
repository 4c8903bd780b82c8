using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Gateway;

/// <summary>
/// Who runs a building in trial mode. Local days go in pairs, so that half of them follow a day of the same side, and the heat
/// that the other side stored can be told from the saving. The second fortnight mirrors the first, so any 28 days in a row
/// give each side every weekday twice, whenever the trial starts. The building's id seeds the order.
/// </summary>
internal static class TrialDraw
{
    private const int PairsInFortnight = 7;
    private const int PairsInCycle = 2 * PairsInFortnight;

    private static readonly LocalDate FirstDayOfACycle = new(2001, 1, 1);

    /// <summary>A bit for each pair of a fortnight. No side has three pairs in a row, and so a whole spell of weather.</summary>
    private static readonly int[] Orders =
    [
        .. Enumerable.Range(0, 1 << PairsInFortnight).Where(order => Enumerable.Range(0, PairsInCycle).All(pair =>
            IsOurs(order, pair) != IsOurs(order, pair + 1) || IsOurs(order, pair) != IsOurs(order, pair + 2))),
    ];

    /// <summary>Whether the building is meant to follow plans at a time: always when live, and on our days of a trial.</summary>
    public static bool IsInControlAt(this BuildingConfig config, Instant time) => config.Control.Mode switch
    {
        ControlMode.Live => true,
        ControlMode.Trial => IsOurs(config.Id, time.InZone(config.TimeZone).Date),
        _ => false,
    };

    public static bool IsOurs(string buildingId, LocalDate day)
    {
        var seed = BinaryPrimitives.ReadUInt32BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(buildingId)));
        const int DaysInCycle = 2 * PairsInCycle;
        var dayOfCycle = (Period.DaysBetween(FirstDayOfACycle, day) % DaysInCycle + DaysInCycle) % DaysInCycle;
        return IsOurs(Orders[seed % Orders.Length], dayOfCycle / 2);
    }

    private static bool IsOurs(int order, int pair) =>
        (((order >> (pair % PairsInFortnight)) ^ (pair / PairsInFortnight)) & 1) == 1;
}
