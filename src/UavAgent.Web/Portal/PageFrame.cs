using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using UavAgent.Web.Captive;

namespace UavAgent.Web.Portal;

/// <summary>What every page shares. A page is one response, with no script, font or image to fetch after it.</summary>
internal sealed class PageFrame(PortalOptions options, CaptivePortal captive)
{
    private static readonly string Style = PortalFiles.Read("portal.css");

    private static readonly string SecurityPolicy =
        $"default-src 'none'; style-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Style)))}'; "
        + "img-src data:; media-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public static CookieOptions Cookie => new() { HttpOnly = true, SameSite = SameSiteMode.Lax, MaxAge = TimeSpan.FromDays(30) };

    /// <summary>This page's address, with one parameter changed.</summary>
    public static string LinkWith(HttpRequest request, string key, string value) =>
        new QueryBuilder(request.Query.Where(pair => pair.Key != key)) { { key, value } }.ToString();

    public Page Begin(HttpContext context) => new(context, options.Languages.For(context.Request));

    /// <param name="title">Null for the home page.</param>
    public Task SendAsync(Page main, string? title, int status = StatusCodes.Status200OK)
    {
        var (context, language) = (main.Context, main.Language);
        var site = options.Title ?? main.Say("title");
        var page = new Page(context, language);
        page.Add($"<!doctype html><html lang=\"{language.Tag}\" dir=\"{page.Say("direction")}\"><meta charset=utf-8>");
        page.Add($"<meta name=viewport content=\"width=device-width,initial-scale=1\"><link rel=icon href=\"data:,\">");
        page.Add($"<title>{(title is null ? site : $"{title} · {site}")}</title>");
        page.AddTrusted($"<style>{Style}</style>");
        page.Add($"<header><a class=site href=\"/\"><bdi>{site}</bdi></a>");
        page.Add($"<a href=\"/requests\">{page.Say("myRequests")}</a></header><main>");
        var address = captive.HomeOf(context).Authority;
        if (captive.PageShown(context))
        {
            page.Add($"<form class=\"panel wait\" method=post action=\"{CaptivePortal.AcceptPath}\"><p>{page.Say("signIn")}</p>");
            page.Add($"<p class=address dir=ltr>{address}</p><button>{page.Say("stayConnected")}</button></form>");
        }

        page.Add(main);
        page.Add($"</main><footer><nav aria-label=\"{page.Say("language")}\">");
        foreach (var other in options.Languages.All)
        {
            page.Add($"<a href=\"{LinkWith(context.Request, Languages.Choice, other.Tag)}\" lang=\"{other.Tag}\"");
            page.Add($" aria-current={(other == language ? "true" : "false")}>{other.Say("name")}</a> ");
        }

        page.Add($"</nav><p>{page.Say("comeBack")} <b dir=ltr>{address}</b></p><p>{page.Say("mobileData")}</p></footer></html>");
        if (options.Languages.Find(context.Request.Query[Languages.Choice]) is { } chosen)
        {
            context.Response.Cookies.Append(Languages.Choice, chosen.Tag, Cookie);
        }

        context.Response.Headers.ContentSecurityPolicy = SecurityPolicy;
        context.Response.Headers.ContentLanguage = language.Tag;
        return context.SendFreshAsync(status, "text/html; charset=utf-8", page.ToUtf8());
    }
}
