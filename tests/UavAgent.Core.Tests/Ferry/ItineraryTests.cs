using UavAgent.Core.Ferry;
using UavAgent.Core.Fleet;

namespace UavAgent.Core.Tests.Ferry;

public class ItineraryTests
{
    private static readonly GeoPoint A = new(-35.36, 149.16), B = A.Offset(2000, 0), C = A.Offset(0, 2000);

    private readonly Itinerary _itinerary =
        new(
            new FleetPlan([new("a", A, ""), new("b", B, ""), new("c", C, "")], [], RadioRangeMetres: 300),
            new FerryPlan("f", ["a", "b", "c"]));

    [Fact]
    public void Locate_TellsTheAnchorAndTheNext_AndRemembersThemInTransit()
    {
        _itinerary.Locate(B.Offset(299, 0));
        Assert.Equal(("b", "c"), (_itinerary.At, _itinerary.Next));

        _itinerary.Locate(B.Offset(-1000, 1000));

        Assert.Equal((null, "c"), (_itinerary.At, _itinerary.Next));
        Assert.Empty(_itinerary.AnchorsToCall());
    }

    [Fact]
    public void AnchorsToCall_WithoutAFix_IsAllOfThemStartingWithTheNext()
    {
        _itinerary.Reached("b");
        _itinerary.Locate(null);

        Assert.Equal(["c", "a", "b"], _itinerary.AnchorsToCall());
    }

    [Fact]
    public void FollowMission_ReplacesTheConfiguredLoop_AndSumsTheHoldsAtOneAnchor()
    {
        _itinerary.FollowMission(
        [
            Waypoint(A), Waypoint(C, 20), Waypoint(C.Offset(50, 0), 5),
            Waypoint(A.Offset(900, 900)), Waypoint(B), Waypoint(A, 30)
        ]);

        Assert.Equal(
            [new("a", TimeSpan.FromSeconds(30)), new("c", TimeSpan.FromSeconds(25)), new Stop("b", TimeSpan.Zero)],
            _itinerary.Stops);
    }

    [Fact]
    public void FollowMission_ThatPassesNoAnchor_KeepsTheConfiguredLoop()
    {
        _itinerary.FollowMission([Waypoint(A.Offset(900, 900))]);

        Assert.False(_itinerary.FollowsMission);
        Assert.Equal(["a", "b", "c"], _itinerary.Stops.Select(stop => stop.Anchor));
    }

    [Fact]
    public void Next_OnAnOutAndBackRoute_DependsOnTheDirection()
    {
        _itinerary.FollowMission([Waypoint(A), Waypoint(B), Waypoint(C), Waypoint(B)]);

        var next = ((GeoPoint[])[A, B, B, C, B, A]).Select(position =>
        {
            _itinerary.Locate(position);
            return _itinerary.Next;
        });

        Assert.Equal(["b", "c", "c", "b", "a", "b"], next.ToList());
    }

    [Fact]
    public void MetresTo_AcrossTheDateLine_IsShort() =>
        Assert.Equal(2223.9, new GeoPoint(0, 179.99).MetresTo(new GeoPoint(0, -179.99)), tolerance: 0.1);

    private static (GeoPoint, TimeSpan) Waypoint(GeoPoint position, double hold = 0) => (position, TimeSpan.FromSeconds(hold));
}
