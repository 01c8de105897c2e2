using UavAgent.Core.Fleet;
using UavAgent.Fleet.Flight;
using UavAgent.Fleet.Members;
using UavAgent.Fleet.Tests.Support;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Fleet.Tests.Flight;

public class FlightPlanTests
{
    /// <summary>A minute's hover, a kilometre at 10 m/s, and 4 s lost to speeding up and slowing down.</summary>
    private const double SecondsForASide = 60 + 100 + 4;

    [Fact]
    public void Loop_OfASquare_GoesRoundItsSides()
    {
        var plan = new FlightPlan(Fleets.Of(Fleets.Square, ferries: 1));

        Assert.Equal(4000, plan.LoopMetres, tolerance: 1);
        Assert.Equal(4 * SecondsForASide, plan.LoopSeconds, tolerance: 0.1);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    public void Ferries_TakingOffTogether_ReachAnAnchorAtEvenIntervals(int ferries)
    {
        var plan = new FlightPlan(Fleets.Of(Fleets.Square, ferries));

        double[] arrivals =
        [
            .. Ferries(plan).Select(ferry => ferry.Mission.Stops.Except(ferry.Mission.Loop.Stops).Sum(wait => wait.HoldSeconds)
                + (SecondsForASide * ferry.Mission.Loop.Stops.TakeWhile(stop => MetresTo(stop, Fleets.Centre) > 50).Count()))
                    .Order(),
        ];

        Assert.All(
            arrivals.Index(), arrival => Assert.Equal(plan.LoopSeconds * arrival.Index / ferries, arrival.Item, tolerance: 1));
        Assert.All(Ferries(plan), ferry => Assert.Equal((4, null), (ferry.Mission.Loop.Stops.Count, ferry.Mission.Loop.Repeats)));
    }

    [Fact]
    public void Levels_OnUnevenGround_AreApartAndAboveEveryAnchor()
    {
        Site[] sites = [.. Fleets.Square.Select(
            (site, index) => site with { ElevationMetres = 500 + (index * 10), HeightMetres = 40 - index })];

        var plan = new FlightPlan(Fleets.Of(sites, ferries: 3));

        var aboveSea = Ferries(plan).Select(ferry =>
            ferry.Mission.Home.Altitude + ferry.Mission.Stops.Select(stop => ferry.Mission.Items[stop.Seq].Altitude).Distinct()
                .Single());
        Assert.Equal([587, 597, 607], aboveSea);
    }

    [Fact]
    public void Level_OfAFerry_StaysWhenOthersComeAndGo()
    {
        var fleet = Fleets.Of(Fleets.Square, ferries: 3).Revoke("ferry-1").AddFerries(2);

        Assert.Equal(
            [("ferry-2", 60), ("ferry-3", 70), ("ferry-4", 50), ("ferry-5", 80)],
            Ferries(new FlightPlan(fleet)).Select(ferry => (ferry.Node.Name, (int)ferry.HeightMetres)));
    }

    [Fact]
    public void Anchor_LoitersOverItsSiteForEver()
    {
        var stop = Assert.Single(new FlightPlan(Fleets.Of([Fleets.Square[0]], ferries: 2)).Sorties[0].Mission.Stops);

        Assert.Equal((true, 0), (stop.HoldsForever, MetresTo(stop, Fleets.Centre)));
    }

    [Theory]
    [InlineData(1, 710, 30, null)]
    [InlineData(1, 709, 30, "ferry-1 up to 11.8 min, which exceeds the endurance")]
    [InlineData(3, 1800, 90, "ferry-3 would fly up to 130 m")]
    public void Warnings_NameTheVehiclesPastALimit(int ferries, int endurance, int anchorMetres, string? expected)
    {
        var flight = new FlightProfile { EnduranceSeconds = endurance, AnchorMetres = anchorMetres };
        var fleet =
            Fleets.Of([.. Fleets.Square.Select(site => site with { ElevationMetres = 0 })], ferries) with { Flight = flight };

        var warning = FlightWarnings.Of(new FlightPlan(fleet), flight).SingleOrDefault();

        Assert.True(expected is null ? warning is null : warning.Contains(expected, StringComparison.Ordinal), warning);
    }

    [Fact]
    public void Warnings_SitesCloseTogetherAndWithoutElevations_SayBoth()
    {
        var fleet = Fleets.Of([Fleets.At("a", 0, 0), Fleets.At("b", 25, 0)], ferries: 1);

        Assert.Collection(
            FlightWarnings.Of(new FlightPlan(fleet), fleet.Flight),
            warning => Assert.Contains("25 m apart", warning),
            warning => Assert.Contains("elevation", warning));
    }

    private static IEnumerable<Sortie> Ferries(FlightPlan plan) =>
        plan.Sorties.Where(sortie => sortie.Node.Role == NodeRole.Ferry);

    private static double MetresTo(MissionStop stop, GeoPoint place) =>
        place.MetresTo(new GeoPoint(stop.Latitude, stop.Longitude));
}
