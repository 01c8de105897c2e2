namespace UavAgent.Web.Tests.Captive;

public sealed class CaptivePortalTests
{
    private const string SignInWindow = "User-Agent: Mozilla/5.0 (Linux; Android 13; Phone; wv) AppleWebKit/537.36";

    [Theory]
    [InlineData("/generate_204", 204, "")]
    [InlineData("/gen_204", 204, "")]
    [InlineData("/hotspot-detect.html", 200, "<HTML><HEAD><TITLE>Success</TITLE></HEAD><BODY>Success</BODY></HTML>")]
    [InlineData("/connecttest.txt", 200, "Microsoft Connect Test")]
    [InlineData("/ncsi.txt", 200, "Microsoft NCSI")]
    [InlineData("/success.txt?ipv4", 200, "success\n")]
    [InlineData("/canonical.html", 200,
        "<meta http-equiv=\"refresh\" content=\"0;url=https://support.mozilla.org/kb/captive-portal\"/>")]
    public async Task Probe_BeforeAndAfterThePortalIsSeen_RedirectsThenSucceeds(string probe, int status, string body)
    {
        await using var site = await TestSite.StartAsync();

        await site.GetAsync("/");
        var before = await site.GetAsync(probe, "Host: probe.example");
        await site.GetAsync("/", TestSite.Navigation);
        var after = await site.GetAsync(probe, "Host: probe.example");
        site.Time.Advance(TimeSpan.FromHours(4));

        Assert.Equal((302, $"{site.Url}/", "no-store"), (before.Status, before["Location"], before["Cache-Control"]));
        Assert.Equal((status, body), (after.Status, after.Text));
        Assert.Equal(302, (await site.GetAsync(probe)).Status);
    }

    [Fact]
    public async Task AndroidSignInWindow_UntilTheButtonIsPressed_StaysOpen()
    {
        await using var site = await TestSite.StartAsync();

        Assert.Contains("Stay connected", (await site.GetAsync("/", TestSite.Navigation, SignInWindow)).Text);
        Assert.Equal(302, (await site.GetAsync("/generate_204")).Status);
        Assert.Equal(303, (await site.PostAsync("/connect", "", SignInWindow)).Status);
        Assert.Equal(204, (await site.GetAsync("/generate_204")).Status);
        Assert.DoesNotContain("Stay connected", (await site.GetAsync("/", TestSite.Navigation, SignInWindow)).Text);
    }

    [Fact]
    public async Task Api_BeforeAndAfter_FollowsRfc8908()
    {
        await using var site = await TestSite.StartAsync(new PortalOptions { Url = new Uri("https://help.example") });

        var before = await site.GetAsync("/api/captive-portal");
        await site.GetAsync("/", TestSite.Navigation);

        Assert.Equal(("application/captive+json", "True"), (before["Content-Type"], before.Field("captive")));
        Assert.Equal("https://help.example/", before.Field("user-portal-url"));
        Assert.Equal("False", (await site.GetAsync("/api/captive-portal")).Field("captive"));
    }

    [Fact]
    public async Task Probe_CaptiveTurnedOff_SucceedsAtOnce()
    {
        await using var site = await TestSite.StartAsync(new PortalOptions { Captive = false });

        Assert.Equal(204, (await site.GetAsync("/generate_204")).Status);
    }

    [Fact]
    public async Task Navigation_ToAnotherSite_LeadsToThePortal()
    {
        await using var site = await TestSite.StartAsync();

        Assert.Equal($"{site.Url}/", (await site.GetAsync("/news", TestSite.Navigation, "Host: paper.example"))["Location"]);
        Assert.Equal(404, (await site.GetAsync("/news", TestSite.Navigation)).Status);
    }
}
