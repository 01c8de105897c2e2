using System.Text.Json;
using UavAgent.Core;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests.Preloading;

public sealed class ForecastFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a", 2)]
    [InlineData("b", 3)]
    public void Forecast_FromAFile_GivesEachAnchorItsOwnRowsOrTheGeneralOnes(string anchor, int best)
    {
        var tuning = Tuning("anchor,content,popularity,tad\n,1,50,10 min\n,2,10,30\n,not-in-the-catalog,5,\nb,3,1,\n");

        Assert.Equal([best], Given.Policy("vbc", tuning).Create(new FakeAnchor(4, 1, anchor)).Prefetch);
    }

    [Theory]
    [InlineData("content,popularity\n1,-3\n", "line 2: popularity")]
    [InlineData("content,popularity\n1,3\n,4\n", "line 3: content")]
    [InlineData("content,popularity\n1,3\n1,4\n", "listed twice")]
    [InlineData("content,popularity,anchor\n1,3,a b\n", "line 2: anchor")]
    [InlineData("content,popularity\n1,0\n", "no item has a popularity")]
    [InlineData("content\n1\n", "no column is named")]
    public void Forecast_WithAMistake_NamesThePlaceAndCause(string csv, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Given.Policy("vbc", Tuning(csv))).Message);

    private string Tuning(string csv)
    {
        var path = Path.Combine(_folder.Path, "forecast.csv");
        File.WriteAllText(path, csv);
        return JsonSerializer.Serialize(new { forecast = path });
    }
}
