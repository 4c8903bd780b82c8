using Azure.Data.Tables;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Tests.Storage;

public sealed class TableLimitsTests
{
    [Theory]
    [InlineData("a/b", 1, 1)]
    [InlineData("a#b", 1, 1)]
    [InlineData("a\tb", 1, 1)]
    [InlineData("key", 253, 1)]
    [InlineData("key", 1, 32_769)]
    [InlineData("key", 17, 32_000)]
    public void Check_PastALimit_Throws(string key, int properties, int characters) =>
        Assert.Throws<InvalidOperationException>(() => TableLimits.Check(Entity("p", key, properties, characters)));

    [Fact]
    public void Batches_ByCountBytesAndPartition_AreCut()
    {
        var small = Enumerable.Range(0, 150).Select(i => Entity("p", $"{i}", 252, 1));
        var large = Enumerable.Range(0, 5).Select(i => Entity("q", $"{i}", 15, 32_768));

        Assert.Equal([100, 50, 4, 1], TableLimits.Batches(small.Concat(large)).Select(batch => batch.Count));
    }

    [Fact]
    public void Pack_FullRowsOfEveryTableWithKeys_FitAzureAndComeBackBitForBit()
    {
        var random = new Random(1);
        double?[] odd = [null, double.NaN, -0.0, double.Epsilon, double.MaxValue, double.NegativeInfinity];
        foreach (var table in TableSchema.All.Where(table => table.KeyColumn is not null))
        {
            var rows = (
                from time in new[] { Instant.FromUnixTimeTicks(-1), Instant.FromUtc(2026, 3, 2, 0, 0).PlusNanoseconds(1) }
                from number in Enumerable.Range(0, 5_000)
                select new NumberedRow(
                    number, time, [.. table.Columns.Select(
                        _ => number < 2_500 ? random.NextDouble() : odd[random.Next(odd.Length)])])).ToList();

            var batches = TableLimits.Batches(RowEntities.Pack(table, rows.OrderBy(_ => random.Next()))).ToList();

            Assert.Equal([100, 57, 100, 57], batches.Select(batch => batch.Count));
            Assert.Equal(
                rows.Select(Bits),
                batches.SelectMany(batch => batch).SelectMany(one => RowEntities.Unpack(table, one)).Select(Bits));

            // What an entity grows to when every cell and every blank row has been merged into it.
            var fullest = rows.Take(32)
                .Concat(rows.Take(32).Select(row => row with { Values = new double?[table.Columns.Count] }));
            TableLimits.Check(Assert.Single(RowEntities.Pack(table, fullest)));
        }
    }

    private static string Bits(NumberedRow row) => $"{row.Number} {row.Time.ToUnixTimeSecondsAndNanoseconds()} "
        + string.Join(
            ' ', row.Values.Select(value => value is { } number ? BitConverter.DoubleToInt64Bits(number) : (long?)null));

    private static TableEntity Entity(string partition, string key, int properties, int characters)
    {
        var entity = new TableEntity(partition, key);
        for (var i = 0; i < properties; i++)
            entity[$"p{i}"] = new string('x', characters);
        return entity;
    }
}
