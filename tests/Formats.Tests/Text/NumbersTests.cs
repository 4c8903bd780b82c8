using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Tests.Text;

public sealed class NumbersTests
{
    [Theory]
    [InlineData("0.125", 0.125)]
    [InlineData("0,125", 0.125)]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1.234.567", 1234567)]
    [InlineData("1\u202F234,5", 1234.5)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("−2,5", -2.5)]
    [InlineData("(2.50)", -2.5)]
    [InlineData("-$0.05", -0.05)]
    [InlineData("1,5E-3", 0.0015)]
    [InlineData("1.2e1", 12)]
    [InlineData("－２．５", -2.5)]
    [InlineData("72.5 °F {ok}", 72.5)]
    public void Parse_OneMeaning_GivesItUnderEitherMark(string text, double value)
    {
        var number = Numbers.Parse(text).Value;

        Assert.Equal((value, value), (number.Under(DecimalMark.Point), number.Under(DecimalMark.Comma)));
    }

    [Theory]
    [InlineData("1,234", 1234, 1.234)]
    [InlineData("-21.125", -21.125, -21125)]
    public void Parse_ThreeDigitsAfterTheMark_KeepsBothMeanings(string text, double withPoint, double withComma) =>
        Assert.Equal(new WrittenNumber(withPoint, withComma, ""), Numbers.Parse(text));

    [Theory]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    [InlineData("1,2,3")]
    [InlineData("12 34")]
    [InlineData("20-25")]
    [InlineData("--5")]
    [InlineData("72.5 {fault}")]
    public void Parse_NoFiniteNumber_IsNull(string text) => Assert.Null(Numbers.Parse(text));
}
