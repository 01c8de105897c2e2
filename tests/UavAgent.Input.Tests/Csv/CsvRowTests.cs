using System.Globalization;
using UavAgent.Core;

namespace UavAgent.Input.Tests;

/// <summary>Each case is a column, its cells joined by |. The first cell is read; the others are its evidence.</summary>
public sealed class CsvRowTests
{
    [Theory]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1\u202F234,5", 1234.5)]
    [InlineData("1.234.567", 1234567)]
    [InlineData("−0,125", -0.125)]
    [InlineData("1,5E+3", 1500)]
    [InlineData("1,250|2,5", 1.25)]
    [InlineData("1,250|2.5", 1250)]
    [InlineData("1.250|2,5", 1250)]
    public void Number_EitherConvention_IsRead(string column, double expected) =>
        Assert.Equal(expected, First(column, row => row.Number("value")));

    [Fact]
    public void Number_OnlyOneReadingIsPossible_TakesIt()
    {
        Assert.Equal(47.125, First("47,125", row => row.Number("value", -90, 90)));
        Assert.Equal(1713, First("1,713", row => row.Integer("value")));
        Assert.Equal(1.25, First("1.250", row => row.Number("value"), separator: ','));
    }

    [Theory]
    [InlineData("1,250", "could be 1250 or 1.25")]
    [InlineData("1.250", "could be 1.25 or 1250")]
    [InlineData("1,250|2,5|2.5", "could be")]
    [InlineData("1,2,3", "Write a number")]
    [InlineData("NaN", "Write a number")]
    public void Number_AmbiguousOrMalformed_IsRefused(string column, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => First(column, row => row.Number("value"))).Message);

    [Theory]
    [InlineData("2027-02-01", "2027-02-01T00:00Z")]
    [InlineData("2027-02-01T18:30:00+02:00", "2027-02-01T16:30Z")]
    [InlineData("2027/2/1 18:30 UTC", "2027-02-01T18:30Z")]
    [InlineData("20270201", "2027-02-01T00:00Z")]
    [InlineData("1.2.2027 18:30", "2027-02-01T18:30Z")]
    [InlineData("2/13/27 6:30\u202FPM", "2027-02-13T18:30Z")]
    [InlineData("01/02/2027|13/02/2027", "2027-02-01T00:00Z")]
    [InlineData("01/02/2027|02/13/2027", "2027-01-02T00:00Z")]
    [InlineData("Sept 2nd 2027", "2027-09-02T00:00Z")]
    [InlineData("01-Feb-27", "2027-02-01T00:00Z")]
    [InlineData("February 1st, 2027", "2027-02-01T00:00Z")]
    [InlineData("Mon, 01 Feb 2027 18:30:00 GMT", "2027-02-01T18:30Z")]
    public void Date_UsualSpelling_IsRead(string column, string expected) =>
        Assert.Equal(DateTimeOffset.Parse(expected, CultureInfo.InvariantCulture), First(column, row => row.Date("value")));

    [Theory]
    [InlineData("01/02/2027", "Write 2027-02-01 or 2027-01-02")]
    [InlineData("27-01-02", "YYYY-MM-DD")]
    [InlineData("1 Feb", "YYYY-MM-DD")]
    [InlineData("Feb 2027", "YYYY-MM-DD")]
    [InlineData("18:30", "YYYY-MM-DD")]
    [InlineData("46419", "YYYY-MM-DD")]
    [InlineData("2027-02-30", "YYYY-MM-DD")]
    public void Date_AmbiguousOrIncomplete_IsRefused(string column, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => First(column, row => row.Date("value"))).Message);

    [Theory]
    [InlineData("90", 90)]
    [InlineData("1,5 min", 90)]
    [InlineData("0:01:30", 90)]
    public void Seconds_UsualSpelling_IsRead(string column, double expected) =>
        Assert.Equal(expected, First(column, row => row.Seconds("value"))?.TotalSeconds);

    [Theory]
    [InlineData("5:00")]
    [InlineData("1,500 s")]
    [InlineData("soon")]
    public void Seconds_Ambiguous_IsRefused(string column) =>
        Assert.Throws<BadInputException>(() => First(column, row => row.Seconds("value")));

    [Theory]
    [InlineData("35.5° S", -35.5)]
    [InlineData("N 35,5", 35.5)]
    [InlineData("35°30'36\"S", -35.51)]
    [InlineData("-35° 30.6'", -35.51)]
    public void Latitude_HemisphereOrMinutes_IsRead(string column, double expected) =>
        Assert.Equal(expected, First(column, row => row.Latitude("value")).Value, 9);

    [Theory]
    [InlineData("35 E")]
    [InlineData("-35 S")]
    [InlineData("95 N")]
    public void Latitude_Contradictory_IsRefused(string column) =>
        Assert.Throws<BadInputException>(() => First(column, row => row.Latitude("value")));

    [Fact]
    public void OtherCells_UsualSpellings_AreRead()
    {
        Assert.Equal(1_500_000, First("1,5 MB", row => row.Bytes("value")));
        Assert.Equal(86_400.5, First("1970-01-02T00:00:00.5Z", row => row.Time("value")));
        Assert.Equal("maps/north.pdf", First(@"maps\north.pdf", row => row.Path("value")));
        Assert.Equal(
            [true, true, false, null], new[] { "X", "WAHR", "No", "" }.Select(cell => First(cell, row => row.Boolean("value"))));
    }

    private static T First<T>(string column, Func<CsvRow, T> read, char separator = ';')
    {
        using var folder = new TempFolder();
        var text = string.Concat(column.Split('|').Prepend("value").Select(cell => $"id{separator}{cell}\n"));
        using var csv = CsvReader.Open(folder.Write("a.csv", text), ["value"]);
        var value = read(csv.Rows().First());
        csv.ThrowIfInvalid();
        return value;
    }
}
