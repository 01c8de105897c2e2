using UavAgent.Sitl.Scenarios;
using UavAgent.Sitl.Tests.Emulator;

namespace UavAgent.Sitl.Tests.Scenarios;

public sealed class FleetLayoutTests
{
    [Theory]
    [InlineData(3, 2)]
    [InlineData(2, 3)]
    [InlineData(5, 4)]
    public void Vehicles_WhenFlown_ReachAnAnchorEvenlySpacedAndOncePerLoop(int anchors, int ferries)
    {
        var scenario = Load($"anchors.count={anchors}", $"ferries.count={ferries}");
        var layout = new FleetLayout(scenario);
        var loop = anchors * (scenario.Ferries.Hover + scenario.Ferries.Transit).TotalSeconds * scenario.Speedup;
        List<double> departures = [];

        foreach (var plan in layout.Vehicles.Skip(anchors))
        {
            var bench = new Bench(plan.Mission);
            var wasThere = false;
            for (var second = 0; second < 4 * loop; second++)
            {
                bench.Run(1);
                var isThere = bench.Copter.View.Position.MetresTo(layout.Anchors[0].Position) < scenario.RadioRangeMetres;
                departures.AddRange(wasThere && !isThere ? [second] : []);
                wasThere = isThere;
            }
        }

        departures.Sort();
        Assert.True(departures.Count >= 3 * ferries);
        Assert.All(
            departures.Zip(departures.Skip(1)), pair => Assert.Equal(loop / ferries, pair.Second - pair.First, tolerance: 8));
    }

    [Fact]
    public void Ferries_InGroupsOfTwo_ShareARouteButNotAHeight()
    {
        var layout = new FleetLayout(Load("anchors.count=4", "ferries.count=4", "ferries.groupSize=2"));

        Assert.Equal(["g1 a1", "g1 a1", "g2 a3", "g2 a3"], layout.Ferries.Select(ferry => $"{ferry.Group} {ferry.Route[0]}"));
        Assert.Distinct(layout.Vehicles.Skip(3).Select(vehicle => vehicle.Mission[2].Altitude));
    }

    private static Scenario Load(params string[] assignments) =>
        ScenarioReader.Load("default", settings => Array.ForEach(assignments, assignment => settings.Assign(assignment)));
}
