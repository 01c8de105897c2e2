using Microsoft.Playwright;

namespace UavAgent.EndToEnd.Tests.Portal;

/// <summary>One Chromium for a class of tests, started when the first needs it. Each phone has its own cookies.</summary>
public sealed class Phones : IAsyncDisposable
{
    private IPlaywright _playwright;
    private IBrowser _browser;

    public async Task<IPage> OpenAsync(string site, bool javaScript = true, string locale = "en-GB", bool dark = false)
    {
        var chromium = Needs.Program("chromium");
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium, Args = ["--no-proxy-server"] });
        var phone = await _browser.NewContextAsync(new()
        {
            BaseURL = site,
            ViewportSize = new() { Width = 320, Height = 640 },
            IsMobile = true,
            HasTouch = true,
            JavaScriptEnabled = javaScript,
            Locale = locale,
            ColorScheme = dark ? ColorScheme.Dark : ColorScheme.Light,
        });
        phone.SetDefaultTimeout((float)Eventually.Limit.TotalMilliseconds);
        var page = await phone.NewPageAsync();
        await page.GotoAsync("/");
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        _playwright?.Dispose();
    }
}

internal static class PhoneActions
{
    public static Task TapLinkAsync(this IPage page, string name) =>
        page.GetByRole(AriaRole.Link, new() { Name = name }).First.ClickAsync();

    public static Task TapButtonAsync(this IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name }).ClickAsync();

    public static Task SeesAsync(this IPage page, string text) => page.GetByText(text).First.WaitForAsync();
}
