using System.Numerics;
using UavAgent.Core.Caching;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Frpl;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests.Frpl;

public sealed class CrowdForecastTests
{
    private static readonly FrplTuning Tuning = new(Given.Seconds(300), 1, Clusters: 3, CellMetres: 250, 0, NetworkCosts.Paper);

    [Theory]
    [InlineData(600, 570, 10, 30)]
    [InlineData(570, 600, 10, 10)]
    [InlineData(600, 600, 10, 10)]
    [InlineData(150, 180, 30, 10)]
    [InlineData(180, 150, 30, 30)]
    [InlineData(900, 870, 10, 10)]
    public void Predict_WithTwentyOnTheMoveAndTenAtRest_CountsWhoComesAndGoes(float from, float to, int present, int expected)
    {
        var forecast = new CrowdForecast(Tuning);

        forecast.Observe(new Audience(10, [.. Crowd(10, -100), .. Crowd(20, from)]), Given.Seconds(0));
        forecast.Observe(new Audience(10, [.. Crowd(20, to), .. Crowd(10, -100)]), Given.Seconds(30));

        Assert.Equal((present, expected), forecast.Predict());
    }

    [Fact]
    public void Predict_OnceSurveysAreStale_FallsBackOnTheClients()
    {
        var forecast = new CrowdForecast(Tuning);
        forecast.Observe(new Audience(4, [.. Crowd(20, 600)]), Given.Seconds(0));
        forecast.Observe(new Audience(4, [.. Crowd(20, 570)]), Given.Seconds(30));
        Assert.Equal((4, 24), forecast.Predict());

        forecast.Observe(new Audience(7), Given.Seconds(700));

        Assert.Equal((7, 7), forecast.Predict());
    }

    [Fact]
    public void Centroids_OfThreeCrowds_AreTheirCentres() => Assert.Equal(
        [-400, 0, 500],
        CrowdForecast.Centroids([.. Crowd(5, 0), .. Crowd(20, 500), .. Crowd(9, -400)], 3)
            .Select(at => MathF.Round(at.X)).Order());

    [Fact]
    public void Policy_WhereverPeopleStand_SavesAndSharesTheSameBytes()
    {
        var (east, west, nobodyComing) = (AfterAnApproach(600, 570), AfterAnApproach(-500, -440), AfterAnApproach(600, 600));

        Assert.Equal(east, west);
        Assert.NotEqual(east, nobodyComing);
    }

    private static IEnumerable<Vector2> Crowd(int people, float east) =>
        Enumerable.Range(0, people).Select(person => new Vector2(east, person % 2));

    private static byte[] AfterAnApproach(float from, float to)
    {
        var anchor = new FakeAnchor(items: 5, capacity: 2);
        var policy = Given.Policy("frpl").Create(anchor);
        policy.OnRequest(1, TimeSpan.Zero);
        policy.OnAudience(new Audience(3, [.. Crowd(20, from)]));
        anchor.Now += Given.Seconds(30);
        policy.OnAudience(new Audience(3, [.. Crowd(20, to)]));
        policy.OnEpoch(new Epoch(1, FerryPresent: false, default));

        using var writer = new ItemWriter(anchor.Catalog, ItemNaming.ByKey);
        var model = policy.ShareModel();
        policy.Save(writer);
        Array.ForEach(model.Scalars, writer.Write);
        Array.ForEach(model.Columns, column => Array.ForEach(column, writer.Write));
        return writer.ToArray();
    }
}
