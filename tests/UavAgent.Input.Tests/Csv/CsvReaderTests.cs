using System.Text;
using UavAgent.Core;

namespace UavAgent.Input.Tests;

public sealed class CsvReaderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("name,latitude\nPeñón,47.5\n", 2)]
    [InlineData("Latitude;NAME\r\n47,5;Peñón", 2)]
    [InlineData("name\tlat\tnotes\rPeñón\t47.5\ta, b; c\r", 2)]
    [InlineData("sep=:\nname:latitude\nPeñón:47.5\n", 3)]
    [InlineData("Sites, by name;;\n\n;;\n Name ; Latitude ;\n;;\n \"Peñón\" ; 47,5 ;\n\n;;\n\u001A", 6)]
    [InlineData("\"name\",\"latitude\"\nname,latitude\n\"Peñón\u00A0\",\"47,5\",,\n", 3)]
    public void Rows_AsPeopleSaveThem_GiveTheSameValuesInEveryEncoding(string text, int line)
    {
        Encoding[] encodings =
        [
            Encoding.UTF8, new UTF8Encoding(false), Encoding.Unicode, Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false), new UnicodeEncoding(true, false),
            CodePagesEncodingProvider.Instance.GetEncoding(1252),
        ];
        Assert.All(encodings, encoding =>
            Assert.Equal([(line, "Peñón", 47.5)], Read([.. encoding.Preamble, .. encoding.GetBytes(text)])));
    }

    [Fact]
    public void Rows_QuotesAndLineBreaksInCells_KeepTextAndLineNumbers() => Assert.Equal(
        [(2, "a\nb, \"c\"", 1), (4, "12\" pipe", 2), (5, "short", null)],
        Read("name,latitude\n\"a\nb, \"\"c\"\"\",1\n12\" pipe,2\nshort\n"u8.ToArray()));

    [Theory]
    [InlineData("\n\n", "the file is empty")]
    [InlineData("a,1\nb,2\n", "line 1: no column is named \"name\" or \"latitude\"")]
    [InlineData("name,lattitude\n", "line 1: column 2 is named \"lattitude\". Did you mean \"latitude\"?")]
    [InlineData("name,latitude,Altitude (ft)\n", "Did you mean \"altitude\"?")]
    [InlineData("name,latitude,NAME\n", "two columns are named \"NAME\"")]
    [InlineData("a,1,2\nname,latitude,altitude\n", "line 1: this row is above the header")]
    [InlineData("name,latitude\na,47,5\n", "line 2: the row has 3 cells")]
    [InlineData("name,latitude\na,1\n\"b,2\nc,3\n", "line 3: a cell starts with a quote")]
    [InlineData("name,latitude\n\na,91\n", "line 3: latitude: found \"91\". Write a number from -90 to 90.")]
    [InlineData("PK\u0003\u0004", "workbook")]
    public void Read_Mistake_NamesLineAndCause(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Open_AnotherCodePageOrMixedEncodings_IsRefusedNotGarbled()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes("name,latitude\nМосква,1\n");
        var japanese = CodePagesEncodingProvider.Instance.GetEncoding(932).GetBytes("name,latitude\nキャンプ,1\n");
        byte[] mixed = [.. "name,latitude\nPeñón,1\n"u8, .. Encoding.Latin1.GetBytes("Peñón,2\n")];

        Assert.All([cyrillic, japanese, mixed], bytes =>
            Assert.Contains("line 2: the file mixes", Assert.Throws<BadInputException>(() => Read(bytes)).Message));
    }

    [Fact]
    public void ThrowIfInvalid_EveryRowBad_ListsABoundedNumber()
    {
        var text = "name,latitude\n" + string.Concat(Enumerable.Repeat("a,north\n", 1000));

        var problems = Assert.Throws<BadInputException>(() => Read(Encoding.UTF8.GetBytes(text))).Problems;

        Assert.Equal(CsvReader.MaxProblems + 1, problems.Count);
        Assert.EndsWith("and 980 more.", problems[^1]);
    }

    [Fact]
    public void Rows_EvidenceOnlyAtTheEndOfALargeFile_SettlesEveryRow()
    {
        var text = "name;latitude\n" + string.Concat(Enumerable.Repeat("a;1,250\n", 100_000)) + "é;0,5\n";

        var rows = Read(Encoding.Latin1.GetBytes(text));

        Assert.Equal(125_000.5, rows.Sum(row => row.Latitude));
        Assert.Equal((100_002, "é", 0.5), rows[^1]);
    }

    [Fact]
    public void Rows_SeededNoise_AreReadOrExplained()
    {
        for (var seed = 0; seed < 500; seed++)
        {
            var text = "name,latitude\n" + new Random(seed).GetString("a1,;.\" \t\r\n'=-°N\0", 30);
            var error = Record.Exception(() => Read(Encoding.UTF8.GetBytes(text)));
            Assert.True(error is null or BadInputException, $"Seed {seed}: {error}");
        }
    }

    private List<(int Line, string Name, double? Latitude)> Read(byte[] file)
    {
        using var csv = CsvReader.Open(_folder.Write("sites.csv", file), ["name", "latitude|lat"], ["altitude"]);
        var rows = csv.Rows().Select(row => (row.Line, row.Text("name"), row.Latitude("latitude"))).ToList();
        csv.ThrowIfInvalid();
        return rows;
    }
}
