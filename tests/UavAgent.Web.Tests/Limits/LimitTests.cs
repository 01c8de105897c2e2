using System.Net;
using UavAgent.Core.Anchor;
using UavAgent.Web.Limits;

namespace UavAgent.Web.Tests.Limits;

public sealed class LimitTests
{
    [Fact]
    public async Task Hits_OneClientRepeating_CountOnceUntilItPauses()
    {
        await using var site = await TestSite.StartLimitedAsync();
        site.Desk.Add("item");

        for (var repeat = 0; repeat < 20; repeat++)
        {
            Assert.Equal(200, (await site.GetAsync("/content/item?tad=0")).Status);
            site.Time.Advance(TimeSpan.FromMinutes(59));
        }

        Assert.Equal([("item", TimeSpan.FromMinutes(5))], site.Desk.Hits);
        site.Time.Advance(TimeSpan.FromMinutes(1));
        await site.GetAsync("/content/item");
        Assert.Equal(2, site.Desk.Hits.Count);
    }

    [Fact]
    public async Task Hits_FromLoopback_EachCountsButRangesOfAViewingDoNot()
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("page");
        site.Desk.Add("film");

        foreach (var range in new[] { "0-1", "0-", "5-" })
        {
            await site.GetAsync("/content/page");
            await site.GetAsync("/content/film", $"Range: bytes={range}");
        }

        Assert.Equal(["page", "film", "page", "page"], site.Desk.Hits.Select(hit => hit.Id));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Miss_RangesOfOneViewing_MakeOneRequest(bool exempt)
    {
        await using var site = await (exempt ? TestSite.StartAsync() : TestSite.StartLimitedAsync());
        site.Desk.Add("film", onBoard: false);

        await Task.WhenAll(
            Enumerable.Range(0, 8).Select(at => site.GetAsync("/content/film", $"Range: bytes={at}-", TestSite.Async)));
        site.Desk.Deliver("film", Source.Ferry);
        await site.GetAsync("/content/film", "Range: bytes=9-");

        Assert.Single(site.Desk.Requests);
        Assert.Empty(site.Desk.Hits);
    }

    [Fact]
    public async Task Miss_FromLoopback_HasNoLimit()
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("item", onBoard: false);

        var answers =
            await Task.WhenAll(Enumerable.Range(0, 70).Select(_ => site.GetAsync("/content/item?tad=0", TestSite.Async)));

        Assert.All(answers, answer => Assert.Equal(202, answer.Status));
        Assert.Equal(70, site.Desk.Requests.Count);
    }

    [Fact]
    public async Task Miss_TooManyPending_Is429UntilOneArrivesAndHitsGoOn()
    {
        await using var site = await StartAsync(new LimitOptions { PendingPerClient = 2 });
        site.Desk.Add("here");
        await Ask(site, "0");
        await Ask(site, "1");

        var refused = await site.GetAsync("/content/2");

        Assert.Equal((429, "60", "pendingPerClient"), (refused.Status, refused["Retry-After"], refused.Field("error")));
        Assert.Contains("is 2 for each device", refused.Field("message"));
        Assert.Equal(200, (await site.GetAsync("/content/here")).Status);
        Assert.Equal(202, (await Ask(site, "1?tad=0")).Status);
        site.Desk.Deliver("0", Source.Ferry);
        Assert.Equal(202, (await Ask(site, "2")).Status);
    }

    [Theory]
    [InlineData("urgentPerHour")]
    [InlineData("requestsPerHour")]
    [InlineData("bytesPerHour")]
    public async Task Miss_OverAnHourlyLimit_Is429UntilRetryAfter(string limit)
    {
        await using var site = await StartAsync(limit switch
        {
            "urgentPerHour" => new LimitOptions { UrgentPerHour = 2 },
            "requestsPerHour" => new LimitOptions { RequestsPerHour = 2 },
            _ => new LimitOptions { BytesPerHour = 10 },
        });
        await Ask(site, "0?tad=0");
        site.Time.Advance(TimeSpan.FromMinutes(10));
        await Ask(site, "1?tad=0");

        var refused = await Ask(site, "2?tad=0");

        Assert.Equal((429, "3000", limit), (refused.Status, refused["Retry-After"], refused.Field("error")));
        Assert.Equal(limit == "urgentPerHour" ? 202 : 429, (await Ask(site, "3")).Status);
        site.Time.Advance(TimeSpan.FromSeconds(3000));
        Assert.Equal(202, (await Ask(site, "2?tad=0")).Status);
    }

    [Fact]
    public async Task Miss_ItemWithAShortTadOfItsOwn_IsNotUrgent()
    {
        await using var site = await StartAsync(new LimitOptions { UrgentPerHour = 0 });
        site.Desk.Add("first-aid", onBoard: false, item => item with { Tad = TimeSpan.FromSeconds(10) });

        Assert.Equal(202, (await Ask(site, "first-aid")).Status);
        Assert.Equal(429, (await Ask(site, "first-aid?tad=1")).Status);
    }

    [Fact]
    public async Task Miss_RepeatedWithEverShorterTads_ReachesTheLearnerThreeTimes()
    {
        await using var site = await StartAsync(new LimitOptions());

        for (var tad = 1000; tad > 980; tad--)
        {
            await Ask(site, $"0?tad={tad}");
        }

        Assert.Equal(3, site.Desk.Requests.Count);
    }

    [Fact]
    public async Task Connect_TooManyIdleConnections_Is429UntilOneCloses()
    {
        await using var site = await StartAsync(new LimitOptions { ConnectionsPerClient = 1 });
        using var first = await site.ConnectAsync();
        await first.GetStream().WriteAsync("HEAD /content/0 HTTP/1.1\r\nHost: a\r\n\r\n"u8.ToArray());
        Assert.Equal("HTTP/1.1 200 OK", await new StreamReader(first.GetStream()).ReadLineAsync());

        var refused = await site.GetAsync("/");
        first.Close();

        Assert.Equal((429, "connectionsPerClient"), (refused.Status, refused.Field("error")));
        await Eventually.True(async () => (await site.GetAsync("/")).Status == 200);
    }

    [Theory]
    [InlineData("127.0.0.1", true)]
    [InlineData("::1", true)]
    [InlineData("::ffff:127.0.0.1", true)]
    [InlineData("::ffff:10.42.0.7", false)]
    [InlineData("10.42.0.7", false)]
    public void Client_ByDefault_OnlyLoopbackIsExempt(string address, bool exempt) =>
        Assert.Equal(exempt, Client.Of(IPAddress.Parse(address), new LimitOptions()).IsExempt);

    [Fact]
    public void Touch_OtherClientOrItem_IsAnotherViewing()
    {
        var filter = new ViewingFilter(TimeSpan.FromHours(1), TimeProvider.System);

        Assert.False(filter.Touch(new Client(1, false), "a"));
        Assert.True(filter.Touch(new Client(1, false), "a"));
        Assert.False(filter.Touch(new Client(2, false), "a"));
        Assert.False(filter.Touch(new Client(1, false), "b"));
    }

    [Fact]
    public void RecentTable_Full_ForgetsTheLeastRecentlyUsed()
    {
        var table = new RecentTable<int, int>(2);
        table.Set(1, 1);
        table.Set(2, 2);
        table.TryGet(1, out _);
        table.Set(3, 3);
        table.Set(3, 4);

        Assert.Equal([1, 0, 4], Enumerable.Range(1, 3).Select(key => table.TryGet(key, out var value) ? value : 0));
    }

    private static Task<Answer> Ask(TestSite site, string target) => site.GetAsync($"/content/{target}", TestSite.Async);

    private static async Task<TestSite> StartAsync(LimitOptions limits)
    {
        var site = await TestSite.StartLimitedAsync(limits);
        for (var id = 0; id < 4; id++)
        {
            site.Desk.Add($"{id}", onBoard: false);
        }

        return site;
    }
}
