using System.Runtime.InteropServices;
using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>Rows of one table, of which no two share a time and a key.</summary>
internal sealed class RowSet(int capacity = 0)
{
    private readonly Dictionary<(Instant Time, string Key), int> positions = [];
    private readonly List<Row> rows = new(capacity);
    private bool isInOrder = true;

    /// <summary>In the order in which each first came.</summary>
    public IReadOnlyList<Row> Rows => rows;

    /// <summary>Adds a row. One that is there already keeps the columns that the new one does not hold.</summary>
    /// <returns>How many values were replaced by different ones.</returns>
    public int Merge(Row row)
    {
        if (isInOrder && rows is [.., var last] && row.Time != last.Time)
            Reindex(isStillInOrder: row.Time > last.Time);

        ref var position = ref CollectionsMarshal.GetValueRefOrAddDefault(positions, (row.Time, row.Key), out var exists);
        if (!exists)
        {
            position = rows.Count;
            rows.Add(row);
            return 0;
        }

        var pairs = rows[position].Values.Zip(row.Values, (old, given) => (Old: old, New: given ?? old)).ToList();
        rows[position] = row with { Values = [.. pairs.Select(pair => pair.New)] };
        return pairs.Count(pair => pair.Old is { } old && !old.Equals(pair.New!.Value));
    }

    /// <summary>While rows come in order of time, as most files' do, only the newest time's need an index.</summary>
    private void Reindex(bool isStillInOrder)
    {
        isInOrder = isStillInOrder;
        positions.Clear();
        for (var i = 0; !isInOrder && i < rows.Count; i++)
            positions[(rows[i].Time, rows[i].Key)] = i;
    }
}
