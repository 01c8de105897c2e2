using Microsoft.Playwright;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Portal;

/// <summary>The whole journey, with real agents and a real browser.</summary>
public sealed class PortalFerryTests(Phones phones) : IClassFixture<Phones>
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Phone_SearchesAndRequestsAMiss_SeesAFerryDeliverItAndOpensIt(bool javaScript)
    {
        const string Id = "routes/which way?.txt";
        const string Text = "Go uphill to the école.";
        Needs.Program("chromium");
        await using var bed = await new TestBed().Add(Id, System.Text.Encoding.UTF8.GetBytes(Text)).Add("other.txt", 10)
            .PublishAsync($"path,title\n{Id},Évacuation routes\n");
        var (a, b) = (await (await bed.AnchorAsync("a")).ServingAsync(), await (await bed.AnchorAsync("b")).ServingAsync());
        await a.GetAsync(Id, tad: 0);
        var ferry = await bed.FerryAtAsync(a, "a");
        await ferry.UntilAsync(status => (int)status["cache"]["items"] == 1);
        await ferry.StopAsync();
        var phone = await phones.OpenAsync(b.Portal.BaseAddress.ToString(), javaScript);

        await phone.GetByLabel("What do you need?").FillAsync("EVACUATION");
        await phone.TapButtonAsync("Search");
        await phone.SeesAsync("Found: 1");
        await phone.TapLinkAsync("Évacuation routes On request");
        await phone.GetByRole(AriaRole.Radio, new() { Name = "I can wait" }).CheckAsync();
        await phone.TapButtonAsync("Request it");
        await phone.SeesAsync("You can leave");
        await phone.GotoAsync("/");
        await phone.TapLinkAsync("My requests");
        await phone.TapLinkAsync("Évacuation routes Requested");
        await phone.SeesAsync("This page updates itself");
        await bed.FerryAtAsync(b, "b");
        await phone.SeesAsync("It has arrived");
        var opened = await phone.RunAndWaitForResponseAsync(
            () => phone.TapLinkAsync("Open"), response => response.Url.Contains("/content/"));

        await phone.Locator("pre", new() { HasText = Text }).WaitForAsync();
        Assert.Equal("uav-agent; fwd=miss; detail=ferry", opened.Headers["cache-status"]);
        await b.UntilAsync(status => (int)status["requests"] == 1 && (int)status["served"]["ferry"] == 1);
    }
}
