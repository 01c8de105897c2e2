using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using UavAgent.EndToEnd.Tests.Portal;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Operations;

public class OperatorPageTests(Phones phones) : IClassFixture<Phones>
{
    private const string Token = "0123456789abcdef0123456789abcdef";
    private const string Markup = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task Page_OnAPhoneWithAToken_ShowsTheFleetLiveAndTitlesAsText()
    {
        Needs.Program("chromium");
        await using var bed = await new TestBed().Add("alert", 10).Add("guide", 2000).Add("film", 3000)
            .PublishAsync($"path,title,pinned\nalert,Boil water,yes\nguide,{Markup},no\nfilm,Splints,no\n");
        var anchor = await (await bed.AnchorAsync("a", $""" "adminToken": "{Token}" """)).ServingAsync();
        await anchor.GetAsync("guide", tad: 0);
        await anchor.AskAsync("film", tad: 3600);
        var page = await phones.OpenAsync(anchor.Portal.BaseAddress.ToString());
        List<string> errors = [];
        page.PageError += (_, error) => errors.Add(error);
        page.Console += (_, message) => errors.AddRange(message.Type == "error" ? [message.Text] : []);

        await page.GotoAsync($"http://pilot:{Token}@{anchor.Admin.BaseAddress.Authority}/");

        await SeesAsync("#kept", Markup);
        await SeesAsync("#kept", "Pinned");
        await SeesAsync("#kept", "requested 1 times");
        await SeesAsync("#pending", "Splints");
        await SeesAsync("#map", "planned site");
        Assert.Equal((0, 2), (await page.Locator("img").CountAsync(), await page.Locator("#map .range").CountAsync()));
        var ferry = await bed.FerryAtAsync(anchor, "a");
        await SeesAsync("#figures", "1 contact");
        Assert.Equal(320, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty((await page.RunAxe()).Violations.Select(violation => $"{violation.Id}: {violation.Nodes[0].Html}"));

        await page.GotoAsync(ferry.Admin.BaseAddress.ToString());

        await SeesAsync("#figures", "Next stop");
        await SeesAsync("#kept", "Boil water");
        Assert.Empty(errors);
        await ferry.StopAsync();
        await SeesAsync("#link", "No answer");
        Assert.DoesNotContain(Token, anchor.Log);

        Task SeesAsync(string part, string text) =>
            page.Locator(part, new PageLocatorOptions { HasTextString = text }).WaitForAsync();
    }
}
