using System.Net;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;
using UavAgent.Sitl.Scenarios;
using UavAgent.Sitl.Users;

namespace UavAgent.Sitl.Tests.Users;

public sealed class CommunityTests
{
    private static readonly Uri Portal = new("http://127.0.0.1:1/");
    private static readonly TimeSpan Tad = TimeSpan.FromSeconds(4);

    [Theory]
    [InlineData(200, "old", "uav-agent; hit", "Cache")]
    [InlineData(200, "new", "uav-agent; fwd=miss; detail=ferry", "Ferry updated")]
    [InlineData(200, "old", "uav-agent; fwd=miss; detail=neighbour", "Neighbour")]
    [InlineData(200, "old", "uav-agent; fwd=miss; detail=uplink", "Uplink")]
    [InlineData(200, "olD", "uav-agent; hit", "Unserved corrupt body")]
    [InlineData(200, "old", "uav-agent", "Unserved no source in Cache-Status")]
    [InlineData(503, "old", "uav-agent; hit", "Unserved HTTP 503")]
    public async Task FetchAsync_AnAnswer_IsJudgedByItsHashAndCacheStatus(
        int status, string body, string cacheStatus, string expected)
    {
        Uri asked = null;
        var phone = PhoneOf((request, _) =>
        {
            asked = request.RequestUri;
            var response = new HttpResponseMessage((HttpStatusCode)status) { Content = new StringContent(body) };
            response.Headers.Add("Cache-Status", cacheStatus);
            return Task.FromResult(response);
        });

        var outcome = await phone.FetchAsync(Portal, "maps/100% sure?#é", Tad, default);

        Assert.Equal(expected, $"{outcome.Source} {outcome.Failure}{(outcome.IsUpdated ? "updated" : "")}".Trim());
        Assert.Equal("/content/maps/100%25%20sure%3F%23%C3%A9?tad=4", asked.PathAndQuery);
    }

    [Fact]
    public async Task RunAsync_CancelledWhileUsersWait_CountsEachAsUnserved()
    {
        var made = 0;
        var phone = PhoneOf(async (_, cancellation) =>
        {
            Interlocked.Increment(ref made);
            await Task.Delay(Timeout.Infinite, cancellation);
            return null;
        });
        var tastes = Tastes.For(1, ["a"], new DemandSettings(1, 1, Tad, 0, 1), new Random(1))[0];
        var community = new Community(() => Portal, phone, tastes, new Habits(20, Tad, TimeSpan.FromHours(1)), new Random(1));
        using var giveUp = new CancellationTokenSource();

        var running = community.RunAsync(TimeSpan.FromHours(1), giveUp.Token);
        await Eventually.True(() => community.Waiting >= 5);
        await giveUp.CancelAsync();
        await running;

        Assert.Equal((0, community.Tally.Requests), (community.Waiting, community.Tally.Served.Unserved));
        Assert.InRange(community.Tally.Requests, made, made + 1);
    }

    [Fact]
    public void Tally_MixedOutcomes_CountsOnlyTimelyServiceWithoutTheUplinkAsAvailable()
    {
        Outcome[] outcomes =
        [
            new(Source.Cache, TimeSpan.Zero), new(Source.Ferry, Tad), new(Source.Ferry, Tad * 2), new(Source.Uplink, Tad),
            Outcome.Unserved(Outcome.Corrupt), Outcome.Unserved(Outcome.Corrupt),
        ];

        var tally = outcomes.Aggregate(Tally.Empty, (sum, outcome) => sum.Plus(Tally.Of(outcome, Tad)));

        Assert.Equal(new Served(1, 0, 2, 1, 2), tally.Served);
        Assert.Equal((6, 2, 2, 4.0), (tally.Requests, tally.Available, tally.Corrupt, tally.MeanDelaySeconds));
    }

    private static Phone PhoneOf(Func<HttpRequestMessage, CancellationToken, Task<HttpResponseMessage>> anchor) =>
        new(new HttpClient(new FakeAnchor(anchor)), _ => [ContentHash.Of("old"u8), ContentHash.Of("new"u8)]);

    private sealed class FakeAnchor(Func<HttpRequestMessage, CancellationToken, Task<HttpResponseMessage>> answer)
        : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            answer(request, cancellationToken);
    }
}
