using UavAgent.Core.Anchor;

namespace UavAgent.Web.Tests.Content;

public sealed class MissTests
{
    [Theory]
    [InlineData("Ferry", "uav-agent; fwd=miss; detail=ferry")]
    [InlineData("Neighbour", "uav-agent; fwd=miss; detail=neighbour")]
    [InlineData("Uplink", "uav-agent; fwd=miss; detail=uplink")]
    [InlineData("Cache", "uav-agent; hit")]
    public async Task Get_Miss_HoldsUntilDeliveredAndNamesTheSource(string source, string cacheStatus)
    {
        await using var site = await StartAsync();

        var held = site.GetAsync("/content/item");
        await Eventually.True(() => !site.Desk.Requests.IsEmpty);
        Assert.False(held.IsCompleted);
        site.Desk.Deliver("item", Enum.Parse<Source>(source));

        Assert.Equal(("body of item", cacheStatus), ((await held).Text, (await held)["Cache-Status"]));
        await Eventually.True(() => site.Desk.Collections.Count == 1);
        Assert.Empty(site.Desk.Hits);
    }

    [Theory]
    [InlineData("item", "", 300)]
    [InlineData("own", "", 45)]
    [InlineData("own", "?tad=0", 0)]
    [InlineData("item", "?tad=2.5", 2.5)]
    public async Task Get_Tad_ComesFromTheQueryThenTheItemThenTheOption(string id, string query, double seconds)
    {
        await using var site = await StartAsync();
        site.Desk.Add("own", onBoard: false, item => item with { Tad = TimeSpan.FromSeconds(45) });

        await site.GetAsync($"/content/{id}{query}", TestSite.Async);

        Assert.Equal(seconds, site.Desk.Requests.Single().Tad.TotalSeconds);
    }

    [Theory]
    [InlineData("soon")]
    [InlineData("-1")]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e30")]
    [InlineData("1,5")]
    [InlineData("")]
    public async Task Get_BadTad_Is400WithTheCause(string tad)
    {
        await using var site = await StartAsync();

        var answer = await site.GetAsync($"/content/item?tad={tad}");

        Assert.Equal(400, answer.Status);
        Assert.Contains($"tad is “{tad}”. Give one number of seconds from 0 to {PortalOptions.LongestTad.TotalSeconds}",
            answer.Field("message"));
        Assert.Empty(site.Desk.Requests);
    }

    [Fact]
    public async Task Poll_AcrossARestart_EndsWithTheBodyAndTheMissStatus()
    {
        await using var before = await StartAsync();
        var accepted = await before.GetAsync("/content/item", "Prefer: wait=1, Respond-Async");
        await using var after = await TestSite.StartAsync(desk: before.Desk);

        var waiting = await after.GetAsync(accepted["Location"]);
        after.Desk.Deliver("item", Source.Ferry);
        var done = await after.GetAsync(accepted["Location"], TestSite.Async);

        Assert.Equal((202, "22", "ferry"), (accepted.Status, accepted["Retry-After"], accepted.Field("waitingFor")));
        Assert.Equal((202, accepted["Location"]), (waiting.Status, waiting["Location"]));
        Assert.Equal((200, "body of item", "uav-agent; fwd=miss; detail=ferry"), (done.Status, done.Text, done["Cache-Status"]));
        Assert.Single(after.Desk.Requests);
    }

    [Fact]
    public async Task Poll_TicketLost_RequestsAgainOnceWithTheSameTad()
    {
        await using var site = await StartAsync();
        var location = (await site.GetAsync("/content/item?tad=77", TestSite.Async))["Location"];
        site.Desk.ForgetTickets();

        for (var poll = 0; poll < 3; poll++)
        {
            Assert.Equal(202, (await site.GetAsync(location)).Status);
        }

        Assert.Equal([77, 77], site.Desk.Requests.Select(ticket => ticket.Tad.TotalSeconds));
    }

    [Theory]
    [InlineData(true, "Up", 100, 60, "ferry", "Expected within about 1 minute.")]
    [InlineData(true, "Up", 100, 600, "ferry",
        "Expected within about 10 minutes. A drone is due in about 3 minutes and may have it.")]
    [InlineData(true, "Up", 100, 0, "uplink", "Expected within about 1 minute.")]
    [InlineData(false, "Up", 100, 600, "uplink", "Expected within about 1 minute.")]
    [InlineData(false, "Down", 100, 600, "uplinkDown", "The satellite link is down, so we cannot give a time.")]
    [InlineData(true, "Down", 100, 0, "uplinkDown", "The satellite link is down, so we cannot give a time. A drone is due")]
    [InlineData(true, "Up", 5, 0, "budget", "Too little of today’s satellite budget")]
    [InlineData(true, "Absent", 100, 0, "ferry", "Only a drone can bring it here")]
    public async Task Accepted_Outlook_SaysWhatItWaitsFor(
        bool ferries, string uplink, long budget, int tad, string waitingFor, string says)
    {
        await using var site = await StartAsync();
        var state = Enum.Parse<UplinkState>(uplink);
        site.Desk.Outlook = site.Desk.Outlook with { HasFerries = ferries, Uplink = state, BudgetLeft = budget };

        var answer = await site.GetAsync($"/content/item?tad={tad}", TestSite.Async);

        Assert.Equal(waitingFor, answer.Field("waitingFor"));
        Assert.StartsWith(says, answer.Field("message"));
    }

    [Fact]
    public async Task Get_EveryRefusal_HasItsStatusAndASentence()
    {
        await using var site = await StartAsync();
        List<int> statuses = [];

        foreach (var refusal in Enum.GetValues<Refusal>().Where(refusal => refusal != Refusal.None))
        {
            var location = (await site.GetAsync("/content/item", TestSite.Async))["Location"];
            site.Desk.End("item", Source.Unserved, refusal);
            var answer = await site.GetAsync(location);
            statuses.Add(answer.Status);
            Assert.Equal(refusal.ToString(), answer.Field("error"), ignoreCase: true);
            Assert.EndsWith(".", answer.Field("message"));
        }

        Assert.Equal([503, 507, 503, 502, 507, 504, 410], statuses);
    }

    [Theory]
    [InlineData("Range: bytes=0-")]
    [InlineData(TestSite.Navigation)]
    public async Task Get_ViewingInABrowser_KeepsTheItemHeld(string header)
    {
        await using var site = await StartAsync();
        var location = (await site.GetAsync("/content/item", TestSite.Async))["Location"];
        site.Desk.Deliver("item", Source.Uplink);

        Assert.Equal("body of item", (await site.GetAsync(location, header)).Text);
        await site.StopAsync();

        Assert.Empty(site.Desk.Collections);
    }

    [Fact]
    public async Task Get_ClientLeavesInMidBody_KeepsTheItemHeld()
    {
        await using var site = await StartAsync();
        site.Desk.Add("item", new byte[64 << 20], onBoard: false);
        var location = (await site.GetAsync("/content/item", TestSite.Async))["Location"];
        site.Desk.Deliver("item", Source.Uplink);

        using (var socket = await site.ConnectAsync())
        {
            await socket.GetStream().WriteAsync(
                System.Text.Encoding.ASCII.GetBytes($"GET {location} HTTP/1.1\r\nHost: a\r\n\r\n"));
            await socket.GetStream().ReadExactlyAsync(new byte[1000]);
        }

        await site.StopAsync();
        Assert.Empty(site.Desk.Collections);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Get_BodyGoneOrDamagedWhenOpened_IsRequestedAgain(bool gone)
    {
        await using var site = await StartAsync();
        site.Desk.Add("item");
        site.Desk.Reader = _ => gone ? null : new MemoryStream();

        var held = site.GetAsync("/content/item");
        await Eventually.True(() => !site.Desk.Requests.IsEmpty);
        site.Desk.Reader = body => new MemoryStream(body);
        site.Desk.Deliver("item", Source.Uplink);

        Assert.Equal(("body of item", "uav-agent; fwd=miss; detail=uplink"), ((await held).Text, (await held)["Cache-Status"]));
    }

    [Fact]
    public async Task Get_MissThatNeedsNoBody_RequestsNothing()
    {
        await using var site = await StartAsync();

        Assert.Equal(304, (await site.GetAsync("/content/item", $"If-None-Match: \"{site.Desk.Catalog[0].Hash}\"")).Status);
        Assert.Equal(416, (await site.GetAsync("/content/item", "Range: bytes=999-")).Status);
        Assert.Empty(site.Desk.Requests);
    }

    [Fact]
    public async Task Stop_WhileAMissIsHeld_Answers503()
    {
        await using var site = await StartAsync();
        var held = site.GetAsync("/content/item");
        await Eventually.True(() => !site.Desk.Requests.IsEmpty);

        await site.StopAsync();

        Assert.Equal((503, "stopping"), ((await held).Status, (await held).Field("error")));
    }

    private static async Task<TestSite> StartAsync()
    {
        var site = await TestSite.StartAsync();
        site.Desk.Add("item", onBoard: false);
        return site;
    }
}
