using System.Text;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using UavAgent.Core.Anchor;
using UavAgent.Web.Portal;
using UavAgent.Web.Tests;

namespace UavAgent.EndToEnd.Tests.Portal;

/// <summary>What only a browser can tell. The anchor is a fake, so that every state can be staged.</summary>
public sealed class PortalBrowserTests(Phones phones) : IClassFixture<Phones>
{
    private const string Pdf = "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
        + "2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
        + "3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 200]>>endobj\ntrailer<</Root 1 0 R>>\n%%EOF\n";

    /// <summary>Set <c>UAV_SCREENSHOTS</c> to a folder to keep a picture of each page.</summary>
    [Theory]
    [InlineData("en", false)]
    [InlineData("es", false)]
    [InlineData("fr", true)]
    [InlineData("ar", false)]
    public async Task Pages_At320Pixels_FitAndPassAxe(string language, bool dark)
    {
        await using var site = await TestSite.StartAsync(new() { Url = new Uri("http://10.42.0.1") }, SampleLibrary.In(language));
        var phone = await phones.OpenAsync(site.Url, locale: language, dark: dark);
        var map = ItemPage.AddressOf(site.Desk.Catalog.Find("map"));

        await CheckAsync("home", "/");
        await CheckAsync("results", "/browse");
        await CheckAsync("request", map);
        await phone.Locator("main button").ClickAsync();
        await phone.Locator(".panel.wait").WaitForAsync();
        await CheckAsync("waiting", $"{map}?still");
        await CheckAsync("requests", "/requests");
        await CheckAsync("outdated", ItemPage.AddressOf(site.Desk.Catalog.Find("weather")));
        await CheckAsync("problem", "/nowhere");

        async Task CheckAsync(string name, string address)
        {
            await phone.GotoAsync(address);
            if (Environment.GetEnvironmentVariable("UAV_SCREENSHOTS") is { } folder)
            {
                await phone.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{language}-{name}.png"), FullPage = true });
            }

            Assert.Equal((name, 320), (name, await phone.EvaluateAsync<int>("document.documentElement.scrollWidth")));
            Assert.Equal("0px", await phone.EvaluateAsync<string>("getComputedStyle(document.body).margin"));
            Assert.Empty((await phone.RunAxe()).Violations.Select(fault => $"{name}: {fault.Id} at {fault.Nodes[0].Html}"));
        }
    }

    [Fact]
    public async Task Keyboard_Alone_SearchesAndRequests()
    {
        await using var site = await TestSite.StartAsync(desk: SampleLibrary.In("en"));
        var phone = await phones.OpenAsync(site.Url);

        await TabToAsync("#q");
        await phone.Keyboard.TypeAsync("roads\n");
        await phone.SeesAsync("Found: 1");
        await TabToAsync(".items a");
        await phone.Keyboard.PressAsync("Enter");
        await phone.SeesAsync("How urgent is it?");
        await TabToAsync("[type=radio]");
        await phone.Keyboard.PressAsync("ArrowUp");
        await TabToAsync("button");
        await phone.Keyboard.PressAsync("Enter");

        await Eventually.True(() => !site.Desk.Requests.IsEmpty);
        Assert.Equal(("map", TimeSpan.Zero), (site.Desk.Requests.Single().ItemId, site.Desk.Requests.Single().Tad));

        Task TabToAsync(string selector) => Eventually.True(async () =>
        {
            await phone.Keyboard.PressAsync("Tab");
            return await phone.EvaluateAsync<bool>("selector => document.activeElement.matches(selector)", selector);
        });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Video_InThePageOrOpened_PlaysSeeksAndCountsOnce(bool inThePage)
    {
        await using var site = await TestSite.StartAsync();

        // Sixty frames of plain colour, one a second, made with vpxenc.
        var clip = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Portal", "minute.webm"));
        var item = site.Desk.Add("clip", clip, change: item => item with { ContentType = "video/webm" });
        var phone = await phones.OpenAsync(site.Url);

        await phone.GotoAsync(inThePage ? ItemPage.AddressOf(item) : "/content/clip");
        var video = phone.Locator("video");
        await Eventually.True(() => video.EvaluateAsync<bool>("video => video.readyState > 0"));
        var landed = await video.EvaluateAsync<double>(
            "video => { video.muted = true; video.currentTime = 50; return video.currentTime; }");
        await video.EvaluateAsync("video => video.play()");

        Assert.Equal(50, landed);
        Assert.True(await video.EvaluateAsync<bool>("video => video.currentTime >= 50 && video.seekable.end(0) > 58"));
        await Eventually.True(() => video.EvaluateAsync<bool>("video => video.currentTime > 50.1"));
        Assert.Single(site.Desk.Hits);
    }

    [Fact]
    public async Task Pdf_Opened_LoadsInTheBrowsersViewer()
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("guide", Encoding.ASCII.GetBytes(Pdf), change: item => item with { ContentType = "application/pdf" });
        var phone = await phones.OpenAsync(site.Url);

        await phone.TapLinkAsync("guide");

        await Eventually.True(
            () => phone.Frames.Any(frame => frame.Url.StartsWith("chrome-extension:", StringComparison.Ordinal)));
        var viewer = phone.Frames.First(frame => frame.Url.StartsWith("chrome-extension:", StringComparison.Ordinal));
        await Eventually.True(async () => await viewer.Locator("#pagelength").TextContentAsync() == "1");
    }

    [Theory]
    [InlineData("text/html", "<p id=text>still</p><img src=\"OTHER\"><script>SCRIPT</script>")]
    [InlineData("image/svg+xml",
        "<svg xmlns=\"http://www.w3.org/2000/svg\"><text id=\"text\">still</text><script>SCRIPT</script></svg>")]
    public async Task LibraryFile_WithAScript_ShowsButRunsNothingAndReachesNoOtherPort(string type, string template)
    {
        await using var site = await TestSite.StartAsync();
        await using var other = await TestSite.StartAsync();
        other.Desk.Add("private");
        var body = template.Replace("SCRIPT", "document.getElementById('text').textContent = 'ran'")
            .Replace("OTHER", $"{other.Url}/content/private");
        site.Desk.Add("file", Encoding.UTF8.GetBytes(body), change: item => item with { ContentType = type });
        var phone = await phones.OpenAsync(site.Url);

        await phone.GotoAsync("/content/file");

        Assert.Equal(
            "still null", await phone.EvaluateAsync<string>("`${document.getElementById('text').textContent} ${origin}`"));
        Assert.Empty(other.Desk.Hits);
    }

    [Fact]
    public async Task Navigation_StraightToAMissWithoutJavaScript_OpensItWhenItArrives()
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("note", onBoard: false);
        var phone = await phones.OpenAsync(site.Url, javaScript: false);

        await phone.GotoAsync("/content/note?tad=0");
        await phone.SeesAsync("Requested");
        site.Desk.Deliver("note", Source.Uplink);

        await phone.SeesAsync("body of note");
        Assert.Single(site.Desk.Requests);
    }
}
