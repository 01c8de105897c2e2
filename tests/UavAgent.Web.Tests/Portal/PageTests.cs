using System.Text.RegularExpressions;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;
using UavAgent.Web.Portal;

namespace UavAgent.Web.Tests.Portal;

public sealed partial class PageTests
{
    [Fact]
    public async Task Home_NoCatalog_SaysSoAndRefreshes()
    {
        await using var site = await TestSite.StartAsync();

        var home = await site.GetAsync("/");

        Assert.Contains("The library has not arrived here yet", home.Text);
        Assert.Equal((200, "15"), (home.Status, home["Refresh"]));
    }

    [Fact]
    public async Task Browse_ByCategoryAndPage_PutsAlertsThenAvailableItemsFirst()
    {
        await using var site = await TestSite.StartAsync();
        var away = Enumerable.Range(10, 30).Select(number => site.Desk.Add($"a{number}", onBoard: false).Id).ToList();
        site.Desk.Add("here");
        site.Desk.Add("warning", onBoard: false, item => item with { Pinned = true });
        site.Desk.Add("elsewhere", change: item => item with { Category = "R&D / +" });
        site.Desk.Add("expired", change: item => item with { Expires = FakeDesk.Today });

        var listed =
            Titles(await site.GetAsync("/browse?category=")).Concat(Titles(await site.GetAsync("/browse?category=&page=2")));

        Assert.Equal(["warning", "here", .. away], listed);
        Assert.Equal(["warning", "elsewhere", "here"], Titles(await site.GetAsync("/")));
        Assert.Equal(["elsewhere"], Titles(await site.GetAsync("/browse?category=R%26D%20%2F%20%2B")));
    }

    [Fact]
    public async Task Pages_OutdatedCopy_ShowItsAge()
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("weather", [1], change: item => item with { Published = FakeDesk.Today.AddHours(-7) });
        var item = site.Desk.Add("weather", [2], onBoard: false, item => item with { Published = FakeDesk.Today });

        Assert.Contains("This copy is 7 hours old", (await site.GetAsync("/")).Text);
        Assert.Contains("This copy is 7 hours old", (await site.GetAsync(ItemPage.AddressOf(item))).Text);
        site.Desk.UtcNow = null;
        Assert.Contains("This is an older copy", (await site.GetAsync("/")).Text);
    }

    [Fact]
    public async Task ItemPage_ShortText_IsShownInPlaceAndCounted()
    {
        await using var site = await TestSite.StartAsync();
        var alert = site.Desk.Add("alert", "\uFEFFBoil <all> water.\r\nThen cool it."u8.ToArray());
        var legacy = site.Desk.Add("legacy", [(byte)'x', 0xE9]);

        Assert.Contains("dir=auto>Boil &lt;all&gt; water.\nThen cool it.", (await site.GetAsync(ItemPage.AddressOf(alert))).Text);
        Assert.DoesNotContain("dir=auto", (await site.GetAsync(ItemPage.AddressOf(legacy))).Text);
        Assert.Equal("alert", site.Desk.Hits.Single().Id);
    }

    [Fact]
    public async Task Pages_MarkupInTitlesAndQueries_StaysText()
    {
        const string Markup = "\"'><x-tag>";
        await using var site = await TestSite.StartAsync(new PortalOptions { Title = Markup });
        var item = site.Desk.Add(Markup, change: item => item with { Category = Markup });
        var escaped = Uri.EscapeDataString(Markup);
        string[] echoes = [$"/browse?q={escaped}&{escaped}=1", $"/browse?category={escaped}", $"/content/x?tad={escaped}"];

        foreach (var target in echoes.Concat(["/", ItemPage.AddressOf(item)]))
        {
            var page = await site.GetAsync(target, TestSite.Navigation);
            Assert.DoesNotContain("<x-tag", page.Text);
            Assert.Contains("&quot;&#39;&gt;&lt;x-tag&gt;", page.Text);
            Assert.StartsWith("default-src 'none'", page["Content-Security-Policy"]);
        }
    }

    [Fact]
    public async Task Pages_HugeCatalogWithLongArabicTitles_AreUnder50KB()
    {
        await using var site = await TestSite.StartAsync();
        var text = new string('م', 1000);
        site.Desk.Catalog = new Catalog(default, Enumerable.Range(0, 3000).Select(number =>
            new CatalogItem($"{text}{number}", default, 1)
            {
                Category = $"{number % 200}{text[..100]}",
                Pinned = number % 9 == 0,
            }));

        foreach (var target in new[] { "/", "/browse", "/categories" })
        {
            var page = await site.GetAsync(target, "Accept-Language: ar");
            Assert.Equal(200, page.Status);
            Assert.InRange(page.Body.Length, 1, 50_000);
        }
    }

    [Fact]
    public async Task Request_ThenRestartThenDelivery_IsFoundUnderMyRequests()
    {
        await using var site = await TestSite.StartAsync();
        var address = ItemPage.AddressOf(site.Desk.Add("map", onBoard: false));
        Assert.Contains("How urgent is it?", (await site.GetAsync(address)).Text);
        Assert.Empty(site.Desk.Requests);

        var cookie = (await site.PostAsync(address, "tad=3600")).Cookie;
        await site.PostAsync(address, "tad=3600", cookie);
        await using var restarted = await TestSite.StartAsync(desk: site.Desk);

        Assert.Equal(TimeSpan.FromHours(1), site.Desk.Requests.Single().Tad);
        Assert.Contains("Expected within about 60 minutes", (await restarted.GetAsync("/requests", cookie)).Text);
        Assert.Empty(Titles(await restarted.GetAsync("/requests", "Cookie: requests=junk")));
        Assert.NotNull((await restarted.GetAsync(address, cookie))["Refresh"]);
        Assert.Null((await restarted.GetAsync($"{address}?still", cookie))["Refresh"]);
        site.Desk.Deliver("map", Source.Ferry);
        Assert.Contains("It has arrived", (await restarted.GetAsync(address, cookie)).Text);
    }

    [Fact]
    public async Task MyRequests_OtherBrowserOnTheSamePhone_ListsThem()
    {
        await using var site = await TestSite.StartLimitedAsync();
        await site.PostAsync(ItemPage.AddressOf(site.Desk.Add("map", onBoard: false)), "");

        Assert.Equal(["map"], Titles(await site.GetAsync("/requests")));
    }

    [Fact]
    public async Task ItemPage_RequestRefused_SaysWhyAndOffersAnotherTry()
    {
        await using var site = await TestSite.StartAsync();
        var address = ItemPage.AddressOf(site.Desk.Add("map", onBoard: false));
        var cookie = (await site.PostAsync(address, "")).Cookie;
        site.Desk.End("map", Source.Unserved, Refusal.GaveUp);

        var page = await site.GetAsync(address, cookie);

        Assert.Contains("Neither a drone nor the satellite link", page.Text);
        Assert.Contains("Request it", page.Text);
        Assert.Equal(400, (await site.PostAsync(address, "tad=soon")).Status);
        Assert.Equal(400, (await site.PostAsync(address, new string('x', 2000))).Status);
    }

    [Fact]
    public async Task Navigation_ToAMiss_GetsAWaitingPageThatLeadsToTheBody()
    {
        await using var site = await TestSite.StartAsync();
        site.Desk.Add("what?", onBoard: false);

        var waiting = await site.GetAsync("/content/what%3F", TestSite.Navigation);
        await site.GetAsync("/content/what%3F", TestSite.Navigation, waiting.Cookie);
        site.Desk.Deliver("what?", Source.Ferry);

        Assert.Equal((202, "text/html; charset=utf-8"), (waiting.Status, waiting["Content-Type"]));
        Assert.Equal("body of what?", (await site.GetAsync(waiting["Refresh"].Split("url=")[1], TestSite.Navigation)).Text);
        Assert.Single(site.Desk.Requests);
    }

    private static IEnumerable<string> Titles(Answer page) =>
        RowTitle().Matches(page.Text).Select(match => match.Groups[1].Value);

    [GeneratedRegex("<b><bdi>(.*?)</bdi></b>")]
    private static partial Regex RowTitle();
}
