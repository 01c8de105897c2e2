using UavAgent.Core.Fleet;
using UavAgent.Fleet.Flight;
using UavAgent.Fleet.Tests.Support;

namespace UavAgent.Fleet.Tests.Flight;

public class TourTests
{
    [Fact]
    public void Through_UpToEightRandomPlaces_IsTheShortestTour()
    {
        for (var seed = 0; seed < 80; seed++)
        {
            var dice = new Random(seed);
            GeoPoint[] places =
                [.. Enumerable.Range(0, 1 + (seed % 8)).Select(_ => Fleets.Centre.Offset(dice.Next(5000), dice.Next(5000)))];

            var tour = Tour.Through(places);

            Assert.Equal(Enumerable.Range(0, places.Length), tour.Order());
            Assert.Equal(Shortest(places[0], places[1..], places[0]), Length(places, tour), tolerance: 0.01);
        }
    }

    [Fact]
    public void Through_ShuffledGridAcrossTheDateLine_IsWithinTwoPercentOfTheShortest()
    {
        GeoPoint[] places =
            [.. Enumerable.Range(0, 64).Select(cell => new GeoPoint(-17, 179.99).Offset(cell / 8 * 500, cell % 8 * 500))];
        new Random(1).Shuffle(places);

        Assert.InRange(Length(places, Tour.Through(places)), 63.9 * 500, 1.02 * 64 * 500);
    }

    private static double Length(GeoPoint[] places, int[] tour) =>
        tour.Select((place, at) => places[place].MetresTo(places[tour[(at + 1) % tour.Length]])).Sum();

    private static double Shortest(GeoPoint from, GeoPoint[] left, GeoPoint home) => left.Length == 0
        ? from.MetresTo(home)
        : left.Select((next, at) => from.MetresTo(next) + Shortest(next, [.. left[..at], .. left[(at + 1)..]], home)).Min();
}
