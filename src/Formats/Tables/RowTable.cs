using System.Collections;
using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>
/// A table's rows, kept by column: 12 bytes a row, and 8 for each column in use. A <see cref="Row"/> is made when it is asked
/// for, so changing its values changes nothing here.
/// </summary>
internal sealed class RowTable(TableSchema schema) : IReadOnlyList<Row>
{
    private const int Removed = -1;

    private readonly ChunkedList<long> ticks = new();
    private readonly ChunkedList<int> keys = new();
    private readonly OrderedDictionary<string, int> keyNumbers = [];
    private readonly ValueList[] columns = [.. schema.Columns.Select(_ => new ValueList())];

    public int Count => ticks.Count;

    public Row this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            var values = new double?[columns.Length];
            for (var column = 0; column < values.Length; column++)
                values[column] = columns[column][index];
            return new(Instant.FromUnixTimeTicks(ticks[index]), keyNumbers.GetAt(keys[index]).Key, values);
        }
    }

    /// <summary>Whether any row holds a value for a column.</summary>
    public bool Holds(Column column) => columns[column.Index].HasAny;

    public void Add(Instant time, string key, ReadOnlySpan<double?> values)
    {
        for (var column = 0; column < values.Length; column++)
            columns[column][Count] = values[column];
        if (!keyNumbers.TryGetValue(key, out var number))
            keyNumbers[key] = number = keyNumbers.Count;
        keys.Add(number);
        ticks.Add(time.ToUnixTimeTicks());
    }

    public void Add(Instant time, string key, Column column, double value)
    {
        columns[column.Index][Count] = value;
        Add(time, key, []);
    }

    public void SetTime(int index, Instant time) => ticks[index] = time.ToUnixTimeTicks();

    /// <summary>
    /// Makes one row of those that share a time and a key, in the first one's place. Later values replace earlier.
    /// </summary>
    /// <returns>The indices, as they were, of the rows that replaced a value by a different one.</returns>
    public List<int> MergeDuplicates()
    {
        var (conflicts, removed) = (new List<int>(), 0);
        var newest = new int?[keyNumbers.Count];
        foreach (var row in TimeOrder())
        {
            if (newest[keys[row]] is not { } first || ticks[first] != ticks[row])
            {
                newest[keys[row]] = row;
                continue;
            }

            var differs = false;
            foreach (var column in columns)
            {
                differs |= column[first] is { } old && column[row] is { } given && !old.Equals(given);
                column[first] = column[row] ?? column[first];
            }

            if (differs)
                conflicts.Add(row);
            (keys[row], removed) = (Removed, removed + 1);
        }

        if (removed > 0)
            Compact();
        return conflicts;
    }

    /// <summary>The rows' indices by time, and in their own order within a time.</summary>
    public IEnumerable<int> TimeOrder()
    {
        var indices = Enumerable.Range(0, Count);
        if (indices.Skip(1).All(row => ticks[row - 1] <= ticks[row]))
            return indices;

        var (order, times) = (indices.ToArray(), indices.Select(row => ticks[row]).ToArray());
        Array.Sort(times, order);
        for (int start = 0, end = 1; start < order.Length; end++)
        {
            if (end < order.Length && times[end] == times[start])
                continue;
            Array.Sort(order, start, end - start);
            start = end;
        }

        return order;
    }

    public IEnumerator<Row> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private void Compact()
    {
        var kept = 0;
        for (var row = 0; row < Count; row++)
        {
            if (keys[row] == Removed)
                continue;
            (ticks[kept], keys[kept]) = (ticks[row], keys[row]);
            foreach (var column in columns)
                column[kept] = column[row];
            kept++;
        }

        ticks.Truncate(kept);
        keys.Truncate(kept);
        foreach (var column in columns)
            column.Truncate(kept);
    }
}

/// <summary>
/// Optional numbers at 8 bytes each. Any index can be read or set, and those past the last number take no room.
/// </summary>
internal sealed class ValueList
{
    /// <summary>The bits of a NaN that no arithmetic gives, since the usual one is a reading that is no number.</summary>
    private const long Absent = 0x7FFA_B5E0_0000_0001;

    private readonly ChunkedList<long> bits = new();

    public bool HasAny => bits.Count > 0;

    public double? this[int index]
    {
        get => index < bits.Count && bits[index] is not Absent and var held ? BitConverter.Int64BitsToDouble(held) : null;
        set
        {
            while (value is not null && bits.Count <= index)
                bits.Add(Absent);
            if (index < bits.Count)
                bits[index] = value is { } number ? BitConverter.DoubleToInt64Bits(number) : Absent;
        }
    }

    public void Truncate(int count) => bits.Truncate(Math.Min(count, bits.Count));
}

/// <summary>A list that grows by chunks. One that doubles would need three times its size while it does.</summary>
internal sealed class ChunkedList<T>
    where T : struct
{
    private const int ChunkBits = 13;
    private const int ChunkSize = 1 << ChunkBits;

    private readonly List<T[]> chunks = [new T[4]];

    public int Count { get; private set; }

    public ref T this[int index] => ref chunks[index >> ChunkBits][index & (ChunkSize - 1)];

    public void Add(T item)
    {
        if (Count == chunks[0].Length && Count < ChunkSize)
            chunks[0] = [.. chunks[0], .. new T[Count]];
        else if (Count >> ChunkBits == chunks.Count)
            chunks.Add(new T[ChunkSize]);
        this[Count++] = item;
    }

    public void Truncate(int count) => Count = count;
}
