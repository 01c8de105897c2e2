namespace UavAgent.Input.Tests;

public sealed class CsvWriterTests
{
    [Fact]
    public void WriteRow_FormulasAndNumbers_GuardsOnlyText()
    {
        var text = new StringWriter();
        using var csv = new CsvWriter(text, "a", "b");

        csv.WriteRow("=1+1", " @x", "-2", -2.5, "a;=b", null, true, DateTimeOffset.UnixEpoch, TimeSpan.FromMinutes(1));

        Assert.Equal("a,b\r\n'=1+1,' @x,'-2,-2.5,\"a;=b\",,true,1970-01-01T00:00:00Z,60\r\n", text.ToString());
    }

    [Fact]
    public void WriteRow_SeededText_IsReadBackUnchanged()
    {
        using var folder = new TempFolder();
        var random = new Random(1);
        var cells = Enumerable.Range(0, 2000).Select(_ => random.GetString("a=+-@'\",;\t\n é", 5).Trim() + "z").ToArray();
        using (var writer = CsvWriter.Create(folder["a.csv"], "text", "other"))
        {
            Array.ForEach(cells, cell => writer.WriteRow(cell, 1));
        }

        using var reader = CsvReader.Open(folder["a.csv"], ["text", "other"]);

        Assert.Equal(cells, reader.Rows().Select(row => row.Text("text")));
    }
}
