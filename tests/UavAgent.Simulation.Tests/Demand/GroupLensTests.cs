using System.Text;
using UavAgent.Simulation.Demand;

namespace UavAgent.Simulation.Tests.Demand;

/// <summary>The files are made up, in GroupLens's formats.</summary>
public sealed class GroupLensTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Read_UDataWithItsUsersAndItems_PlacesUsersByZipCodeAndFilmsByGenre()
    {
        _folder.Write("u.user", "1|30|F|nurse|55021\n2|41|M|pilot|V5K0A\n");
        _folder.Write("u.item", Encoding.Latin1.GetBytes(
            "7|Le Pont Brisé (1990)|01-Jan-1990||http://example.org/|0|0|0|0|0|1|0|0|1|0|0|0|0|0|0|0|0|0|0\n"
            + "9|1|||x|0|0|0|0|0|0|0|0|0|0|0|0|0|0|0|0|0|0|1\n"));

        var trace = Trace.Read(_folder.Write("u.data", "1\t7\t4\t880000100\n2\t9\t1\t880000000\n\n11\t8\t5\t880000200\n"));

        Assert.Equal(["0 2 9 Western", "100 5 7 Comedy", "200 3 8 "], Describe(trace));
    }

    [Fact]
    public void Read_RatingsDatWithItsUsersAndMovies_DoesTheSame()
    {
        _folder.Write("users.dat", "1::F::25::4::90210-1234\r\n2::M::35::7::02134\r\n");
        _folder.Write("movies.dat", "7::Rain: The Return (1999)::Drama|War\r\n");

        var trace = Trace.Read(_folder.Write("ratings.dat", "1::7::4.5::970000000\r\n2::7::3::970000060\r\n"));

        Assert.Equal(["0 1 7 Drama", "60 0 7 Drama"], Describe(trace));
    }

    [Fact]
    public void Simulate_RatingsAloneAtAnEvenPace_ServesEachInOrder()
    {
        var path = _folder.Write("ratings.dat", "3::7::4::970000000\n3::7::3::990000000\n4::8::3::990000001\n");

        var run = (Simulate.Options("frpl-paper", "case=50") with { RequestsFile = path }).RunOne();

        Assert.Equal((3, 1), (run.Ledger.Total.Served, run.Ledger.Total.Available));
        Assert.InRange(run.Variant.Scenario.Duration.TotalSeconds, 4, 5);
    }

    [Theory]
    [InlineData("u.data", "1\t7\t4\t5\n1,7,4,5", "u.data line 2: expected 4 fields separated by tabs, and found 1.")]
    [InlineData("u.data", "user\titem\trating\ttime", "u.data line 1: user: found \"user\".")]
    [InlineData("ratings.dat", "1::7::4::0\n1::7::4::99999999999", "ratings.dat line 2: the file spans more than 25 years")]
    [InlineData("ratings.dat", "\n", "there are no ratings")]
    [InlineData("ratings.dat", "", "ratings.dat: it cannot be read")]
    public void Read_ABadFile_NamesTheLineAndCause(string name, string text, string expected) =>
        Assert.Contains(expected, Simulate.Refusal(() => Trace.Read(text == "" ? _folder[name] : _folder.Write(name, text))));

    private static IEnumerable<string> Describe(Trace trace) => trace.Rows.Select(row =>
        $"{trace.TimeOf(row).TotalSeconds} {trace.Anchors[row.Anchor].Name} {trace.Contents[row.Content].Id} "
        + trace.Contents[row.Content].Category);
}
