using UavAgent.Core.Anchor;
using UavAgent.Policies.Cps2du;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Field;

namespace UavAgent.Simulation.Tests.Field;

public sealed class AirspaceTests
{
    private const string Line = """
        { "contents": { "bytes": "10MB" }, "anchors": { "count": 3, "capacity": 1 }, "ferries": { "count": 0 },
          "demand": { "tadSeconds": 60 }, "topology": { "shape": "line", "spacingMetres": 500, "stepSeconds": 1 } }
        """;

    private const string Header = "time,anchor,content";

    private static readonly double HopSeconds = 10e6 / AirLink.Paper.BytesPerSecond(500);

    [Fact]
    public void Channels_OverTwoHops_TakeTwiceOneLinksTime()
    {
        var run = Simulate.Options(Line, "channels.noiseDbm=-84").ReplayOne(Header, "0,2,x", "10,0,x");

        Assert.Equal(1, run.Ledger.ServedBy(Source.Neighbour));
        Assert.Equal(2 * HopSeconds, run.Ledger.Total.DelaySeconds, tolerance: 0.001);
    }

    [Fact]
    public void Drift_OfAHoveringDrone_ChangesItsLinksRateALittle()
    {
        var run = Simulate.Options(Line, "channels.noiseDbm=-84", "topology.driftMetres=1").ReplayOne(Header, "0,1,x", "100,0,x");

        Assert.InRange(Math.Abs(run.Ledger.Total.DelaySeconds - HopSeconds), 0.0005, 0.05);
    }

    [Theory]
    [InlineData(0, 1.0)]
    [InlineData(1000, 19.7)]
    public void GroundBytesPerSecond_StraightDownOrFarOff_LosesWhatEquation1Says(double groundMetres, double extraDecibels)
    {
        var loss = AirLink.Paper.LossDecibels(double.Hypot(groundMetres, 50), exponent: 2) + extraDecibels;

        var rate = new ChannelSpec(AirLink.Paper, groundMetres).GroundBytesPerSecond(heightMetres: 50);

        Assert.Equal(1, rate / AirLink.Paper.BytesPerSecondAfter(loss), tolerance: 0.1);
    }

    [Theory]
    [InlineData(0, 100)]
    [InlineData(1, 80)]
    public void Energy_SpentOnFlyingAndReading_EndsTheAnchorWhenEquation5ReachesZero(int readJoules, double seconds)
    {
        // Anchor 1 reads the item twice: for its own user, and for its neighbour.
        var run = Simulate.Options(Line, """energy={"joules":100,"flyWatts":1,"transmitWatts":0,"writeJoulesPerMegabyte":0}""",
            $"energy.readJoulesPerMegabyte={readJoules}", "links.peerBytesPerSecond=10MB")
                .ReplayOne(Header, "0,1,x", "10,0,x", "200,1,x");

        Assert.Equal(seconds, Figure(run, "firstExhaustionSeconds"), tolerance: 1);
        Assert.Equal((1, 20e6), (run.Ledger.ServedBy(Source.Unserved), Figure(run, "deliveredBytes")));
    }

    [Fact]
    public void Devices_WithAnItemThatNoDroneKeeps_ServeTheirOwnUserAndOthers()
    {
        var run = Simulate.Options(Line, "devices.capacity=1", "anchors.capacity=1B", "topology.uplinks=1")
            .ReplayOne(Header, "0,2,x", "10,2,x", "20,0,x", "30,2,y", "40,0,z", "50,2,x");

        Assert.Equal(
            [4, 1, 0, 1],
            ((string[])["serverShare", "ownDeviceShare", "droneShare", "otherDeviceShare"])
                .Select(key => Math.Round(6 * Figure(run, key))));
        Assert.Equal(6, run.Ledger.Total.Served);
    }

    [Fact]
    public void NetworkCost_OfAMissAHitAndANeighboursHit_IsEquation12()
    {
        var run = Simulate.Options(Line, "networkCost.periodSeconds=10").ReplayOne(Header, "0,0,x", "0,0,x", "101,1,x");

        Assert.Equal((383 + 180 + 193 + (1.5 * 10)) / 3, Figure(run, "networkCost"), tolerance: 0.01);
    }

    [Fact]
    public void Topology_AtRandom_IsConnectedAndTakesSeveralHops()
    {
        var spec = Simulate.Scenario("cps2du-paper").Field.Topology;
        for (var seed = 0; seed < 20; seed++)
        {
            var (topology, all) = (new Topology(spec, 20, seed), Enumerable.Range(0, 20).ToList());

            Assert.All(all[1..], place => Assert.Contains(all[..place], earlier => topology.AreInRange(place, earlier)));
            Assert.Contains(all, place => !topology.AreInRange(0, place));
            Assert.Equal(topology.Sites, new Topology(spec, 20, seed).Sites);
        }
    }

    [Fact]
    public void Crowds_OverTime_MoveBetweenAnchorsAndAskWhereTheyAre()
    {
        var scenario = Simulate.Scenario("crowds");
        var crowds = new Crowds(
            new GeneratedWorkload(scenario, 1), scenario.Field.Crowds, new Topology(scenario.Field.Topology, 5, 1), 1);
        var seen = new HashSet<int>();
        for (var request = 0; request < 10_000; request++)
        {
            var survey = request % 50 == 0 ? crowds.Survey(crowds.NextAt) : null;
            var anchor = crowds.TakeNext().Anchor;
            if (survey is not null)
            {
                Assert.Equal(250, survey.Sum(audience => audience.Clients));
                Assert.NotEqual(0, survey[anchor].Clients);
                seen.Add(survey[0].Clients);
            }
        }

        Assert.Superset(new HashSet<int> { 0, 50 }, seen);
    }

    [Fact]
    public void Cases_UnlessOneIsChosen_AreAllRunAndYieldToTheCommandLine()
    {
        var all = new Experiment(Simulate.Options("frpl-paper")).Variants;

        Assert.Equal([50, 100, 200, 500], all.Take(4).Select(variant => variant.Scenario.Anchors.Capacity.Amount));
        Assert.Equal(1, Simulate.Scenario("frpl-paper", "case=local-50").Anchors.ClusterSize);
        Assert.Equal(7, Simulate.Scenario("frpl-paper", "case=50", "anchors.capacity=7").Anchors.Capacity.Amount);
        Assert.Contains("local-50", Simulate.Refusal(() => Simulate.Scenario("frpl-paper", "case=nonesuch")));
    }

    [Theory]
    [InlineData("crowds", "anchors.count=300", "topology.stepSeconds")]
    [InlineData("crowds", "topology.shape=star", "ring, line")]
    [InlineData("cps2du-paper", "energy.flyWats=3", "flyWatts")]
    [InlineData("frpl-paper", "networkCost.missCost=1", "cheaper than a hit")]
    public void Field_WithABadSetting_IsRefusedByName(string scenario, string set, string expected) =>
        Assert.Contains(expected, Simulate.Refusal(() => Simulate.Scenario(scenario, set, "hours=240")));

    [Fact]
    public void Field_WithEmptySections_TakesTheDefaults() => Assert.Equal(
        (1, 50, 12_000.0),
        Simulate.Scenario("""{ "devices": {}, "crowds": {}, "energy": {} }""").Field is { } field
            ? (field.Devices.PerAnchor, field.Crowds.People, field.Energy.Joules)
            : default);

    private static double Figure(RunResult run, string key) => Measure.All.Single(measure => measure.Key == key).Of(run).Value;
}
