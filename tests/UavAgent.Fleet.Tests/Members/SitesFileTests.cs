using UavAgent.Core;
using UavAgent.Fleet.Members;
using UavAgent.Fleet.Tests.Support;

namespace UavAgent.Fleet.Tests.Members;

public class SitesFileTests
{
    [Fact]
    public void Read_AsASpreadsheetSavesIt_GivesTheSites() => Assert.Equal(
        [new Site("São João", -35.5, 149.25, 40), new Site("Upper camp", -35.6, 149.3)],
        Read("Name;Lat;Lon;Altitude\r\nSão João;35,5° S;149,25;40\r\n\"Upper\r\n camp\";-35,6;149,3;\r\n"));

    [Theory]
    [InlineData("", "no sites")]
    [InlineData("a,1,1,\nA,2,2,", "line 2 has this name too")]
    [InlineData("a,1,1,\nb,1.00001,1,", "within 10 m of the site on line 2")]
    [InlineData("a,0,0,", "no position")]
    [InlineData("a,149.1,-35.3,", "latitude")]
    [InlineData("a,27.7,85.3,1400", "a column called elevation")]
    public void Read_BadRow_NamesTheCause(string rows, string cause) =>
        Assert.Contains(cause,
            Assert.Single(Assert.Throws<BadInputException>(() => Read($"name,latitude,longitude,altitude\n{rows}\n")).Problems));

    [Fact]
    public void Names_OfAnyTitles_ArePlainAndDistinct()
    {
        string[] titles =
            ["North", "São João", "Sao Joao", "مخيم", "避难所 2", "../../etc", "--help", "ferry-1", new('x', 40), new('x', 41)];

        var fleet = Fleets.Of([.. titles.Select((title, index) => Fleets.At(title, index * 500, 0))], ferries: 1);

        string[] names =
            ["North", "sao-joao", "sao-joao-2", "site-4", "site-5", "etc", "help", "ferry-1", new('x', 28),
                new string('x', 28) + "-2", "ferry-1-2"];
        Assert.Equal(names, fleet.Members.Select(member => member.Name));
    }

    private static IReadOnlyList<Site> Read(string text)
    {
        using var folder = new TempFolder();
        return SitesFile.Read(folder.Write("sites.csv", text));
    }
}
