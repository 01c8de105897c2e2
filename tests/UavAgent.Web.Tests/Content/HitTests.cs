using System.Text;
using UavAgent.Web.Content;

namespace UavAgent.Web.Tests.Content;

public sealed class HitTests
{
    private static readonly byte[] Digits = "0123456789"u8.ToArray();

    [Fact]
    public async Task Get_AnyFileName_GivesThatItem()
    {
        string[] ids =
        [
            "a/b", "a%2Fb", "a%252Fb", "what?.txt", "#1.txt", "a+b", "a b", "100%", "a\\b", "A/B", "...", ".hidden", "end.",
            "a//b", "a;b=c&d", "مياه/دليل.pdf", "caf\u00E9", "cafe\u0301", "🚁", "line\nbreak", "content/x",
        ];
        await using var site = await TestSite.StartAsync();
        Array.ForEach(ids, id => site.Desk.Add(id));

        foreach (var id in ids)
        {
            Assert.Equal($"body of {id}", (await site.GetAsync(ContentAddress.Of(id))).Text);
            Assert.Equal($"body of {id}", (await site.GetAsync($"/content/{Uri.EscapeDataString(id)}?tad=5")).Text);
        }

        Assert.Equal("body of a+b", (await site.GetAsync("/content/a+b")).Text);
    }

    [Theory]
    [InlineData("/content/other")]
    [InlineData("/content/")]
    [InlineData("/content/ITEM")]
    [InlineData("/content/x/../item")]
    [InlineData("/content/%ff")]
    public async Task Get_UnknownId_Is404(string target)
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("item");

        var answer = await site.GetAsync(target);

        Assert.Equal((404, "notFound"), (answer.Status, answer.Field("error")));
    }

    [Fact]
    public async Task Get_AbsoluteTarget_GivesTheItem()
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("a b");
        using var socket = await site.ConnectAsync();

        await socket.GetStream().WriteAsync(
            "GET http://anchor/content/a%20b HTTP/1.1\r\nHost: anchor\r\nConnection: close\r\n\r\n"u8.ToArray());

        Assert.EndsWith("body of a b", await new StreamReader(socket.GetStream()).ReadToEndAsync());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(65_536)]
    [InlineData(1_000_003)]
    public async Task Get_OnBoard_SendsItAsAHit(int size)
    {
        await using var site = await TestSite.StartAsync();
        var body = new byte[size];
        new Random(size).NextBytes(body);
        var item = site.Desk.Add("film", body, change: item => item with { ContentType = "video/mp4" });

        var answer = await site.GetAsync("/content/film");
        var tail = await site.GetAsync("/content/film", $"Range: bytes={size / 3}-");

        Assert.Equal(body, answer.Body);
        Assert.Equal(body[(size / 3)..], tail.Body);
        Assert.Equal((200, "uav-agent; hit", "video/mp4"), (answer.Status, answer["Cache-Status"], answer["Content-Type"]));
        Assert.Equal(
            ($"\"{item.Hash}\"", "bytes", $"{size}"), (answer["ETag"], answer["Accept-Ranges"], answer["Content-Length"]));
        Assert.Equal([("film", TimeSpan.FromSeconds(300))], site.Desk.Hits);
    }

    [Theory]
    [InlineData("bytes=0-1", 206, "01", "bytes 0-1/10")]
    [InlineData("bytes=7-", 206, "789", "bytes 7-9/10")]
    [InlineData("bytes=-2", 206, "89", "bytes 8-9/10")]
    [InlineData("bytes=-99", 206, "0123456789", "bytes 0-9/10")]
    [InlineData("bytes=9-99999999999999999999", 206, "9", "bytes 9-9/10")]
    [InlineData("bytes=10-", 416, "", "bytes */10")]
    [InlineData("bytes=-0", 416, "", "bytes */10")]
    [InlineData("bytes=5-2", 200, "0123456789", null)]
    [InlineData("bytes=0-1,4-5", 200, "0123456789", null)]
    [InlineData("bytes=-", 200, "0123456789", null)]
    [InlineData("pages=1-2", 200, "0123456789", null)]
    public async Task Get_Range_FollowsRfc9110(string range, int status, string body, string? contentRange)
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("item", Digits);

        var answer = await site.GetAsync("/content/item", $"Range: {range}");

        Assert.Equal((status, body, contentRange), (answer.Status, answer.Text, answer["Content-Range"]));
    }

    [Theory]
    [InlineData("If-None-Match: TAG", 304)]
    [InlineData("If-None-Match: \"x\", W/TAG", 304)]
    [InlineData("If-None-Match: \"x\"", 206)]
    [InlineData("If-Range: TAG", 206)]
    [InlineData("If-Range: W/TAG", 200)]
    [InlineData("If-Range: \"x\"", 200)]
    [InlineData("If-Match: TAG", 206)]
    [InlineData("If-Match: \"x\"", 412)]
    public async Task Get_Condition_FollowsRfc9110(string condition, int status)
    {
        await using var site = await TestSite.StartAsync();
        var item = site.Desk.Add("item", Digits);

        var answer = await site.GetAsync("/content/item", "Range: bytes=2-3", condition.Replace("TAG", $"\"{item.Hash}\""));

        Assert.Equal(status, answer.Status);
    }

    [Theory]
    [InlineData(true, "uav-agent; hit")]
    [InlineData(false, "uav-agent; fwd=miss")]
    public async Task Head_HitOrMiss_DescribesTheItemAndCountsNothing(bool onBoard, string cacheStatus)
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("item", Digits, onBoard);

        var answer = await site.SendAsync(HttpMethod.Head, "/content/item");

        Assert.Equal((200, "10", cacheStatus), (answer.Status, answer["Content-Length"], answer["Cache-Status"]));
        Assert.Empty(site.Desk.Hits);
        Assert.Empty(site.Desk.Requests);
    }

    [Fact]
    public async Task Get_NoCatalogThenExpiredThenWrongMethod_EachHasItsStatus()
    {
        await using var site = await TestSite.StartAsync();
        var early = await site.GetAsync("/content/item");
        site.Desk.Add("item", change: item => item with { Expires = FakeDesk.Today });

        Assert.Equal((503, "5"), (early.Status, early["Retry-After"]));
        Assert.Equal(410, (await site.GetAsync("/content/item")).Status);
        Assert.Equal(405, (await site.SendAsync(HttpMethod.Put, "/content/item")).Status);
    }

    [Fact]
    public async Task Get_OutdatedCopy_IsServedUnderItsOwnTagUntilItExpires()
    {
        await using var site = await TestSite.StartAsync();
        var old =
            site.Desk.Add("weather", "rain"u8.ToArray(), change: item => item with { Expires = FakeDesk.Today.AddHours(1) });
        site.Desk.Add("weather", "storm"u8.ToArray(), onBoard: false);

        var answer = await site.GetAsync("/content/weather");
        site.Desk.UtcNow += TimeSpan.FromHours(1);

        Assert.Equal(("rain", $"\"{old.Hash}\""), (answer.Text, answer["ETag"]));
        Assert.Equal(202, (await site.GetAsync("/content/weather", TestSite.Async)).Status);
    }

    [Theory]
    [InlineData("text/html", "text/html", true)]
    [InlineData("image/svg+xml", "image/svg+xml", true)]
    [InlineData("video/x+xml", "video/x+xml", true)]
    [InlineData("application/pdf", "application/pdf", false)]
    [InlineData("video/mp4", "video/mp4", false)]
    [InlineData("video/mp4, text/html", "application/octet-stream", true)]
    [InlineData("text/plain\r\nSet-Cookie: a=b", "application/octet-stream", true)]
    public async Task Get_TypeThatCouldRunScript_IsSandboxed(string type, string sent, bool sandboxed)
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("item", change: item => item with { ContentType = type });

        var answer = await site.GetAsync("/content/item");

        Assert.Equal((sent, "nosniff"), (answer["Content-Type"], answer["X-Content-Type-Options"]));
        Assert.Equal(sandboxed, answer["Content-Security-Policy"]?.StartsWith("sandbox", StringComparison.Ordinal) == true);
    }

    [Fact]
    public async Task Get_DamageInMidBody_CutsTheAnswerShort()
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("item", Encoding.ASCII.GetBytes(new string('x', 200_000)));
        site.Desk.Reader = body => new MemoryStream(body[..100_000]);

        await Assert.ThrowsAsync<HttpRequestException>(() => site.GetAsync("/content/item"));
    }
}
