using System.Net;
using System.Text;
using Microsoft.AspNetCore.Http;
using UavAgent.Web.Limits;

namespace UavAgent.Web.Captive;

/// <summary>
/// Answers the probes by which a device tests a network that it has joined.
/// 1. A new device is redirected, so it opens the portal by itself.
/// 2. Once it has shown a page, its probes get the answer that they hope for. Otherwise iOS leaves the network when its sheet
///    is closed, and Android sends everything over mobile data.
/// 3. Android closes its sign-in window at the first such answer. So there the user, who has been told how to come back,
///    chooses the moment with a button.
/// </summary>
internal sealed class CaptivePortal(PortalOptions options, TimeProvider time)
{
    public const string AcceptPath = "/connect";
    public const string ApiPath = "/api/captive-portal";

    private const string AppleSuccess = "<HTML><HEAD><TITLE>Success</TITLE></HEAD><BODY>Success</BODY></HTML>";
    private const string FirefoxSuccess =
        "<meta http-equiv=\"refresh\" content=\"0;url=https://support.mozilla.org/kb/captive-portal\"/>";

    /// <summary>After this long without a page or a probe, the address has probably passed to another phone.</summary>
    private static readonly TimeSpan Memory = TimeSpan.FromHours(4);

    private readonly RecentTable<Client, long> _lastSeen = new(options.Limits.Clients);

    /// <summary>The portal's address, as a phone on this network reaches it.</summary>
    public Uri HomeOf(HttpContext context)
    {
        var local = context.Connection.LocalIpAddress ?? IPAddress.Loopback;
        var host = (local.IsIPv4MappedToIPv6 ? local.MapToIPv4() : local).ToString().Split('%')[0];
        return options.Url ?? new UriBuilder("http", host, context.Connection.LocalPort).Uri;
    }

    /// <summary>Notes that a page is being shown.</summary>
    /// <returns>Whether it needs the button of rule 3.</returns>
    public bool PageShown(HttpContext context)
    {
        var request = context.Request;
        if (request.Headers.UserAgent.ToString().Contains("; wv)", StringComparison.Ordinal))
        {
            return !IsAccepted(context);
        }

        // Some probes follow the redirect, with nobody looking.
        if (request.IsNavigation())
        {
            Accept(context);
        }

        return false;
    }

    /// <returns>Null if the request has nothing to do with joining the network.</returns>
    public Task? TryAnswer(HttpContext context)
    {
        var path = context.Request.Path.Value;
        if (path == AcceptPath && HttpMethods.IsPost(context.Request.Method))
        {
            Accept(context);
            return context.RedirectAsync(StatusCodes.Status303SeeOther, "/");
        }

        if (path == ApiPath)
        {
            return SendApiAsync(context);
        }

        if (SuccessOf(path, context.Request.Host.Host) is not { } success)
        {
            return path == "/redirect" ? LeadHome(context) : null; // The page that Windows opens.
        }

        if (!IsAccepted(context))
        {
            return LeadHome(context);
        }

        if (success.Length == 0)
        {
            context.Response.StatusCode = StatusCodes.Status204NoContent;
            context.Response.Headers.CacheControl = "no-store";
            return Task.CompletedTask;
        }

        var type = success.StartsWith('<') ? "text/html" : "text/plain";
        return context.SendFreshAsync(StatusCodes.Status200OK, type, Encoding.ASCII.GetBytes(success));
    }

    /// <summary>The network's DNS gives every name our address, so someone who opens any site is led to the portal.</summary>
    public Task? TryLeadHome(HttpContext context) =>
        context.Request.IsNavigation() && context.Request.Host.Host is var host && host.Contains('.')
        && !IPAddress.TryParse(host, out _) && !host.Equals(options.Url?.Host, StringComparison.OrdinalIgnoreCase)
            ? LeadHome(context)
            : null;

    /// <returns>The body that the probe hopes for: empty for 204, and null if this is no probe.</returns>
    private static string? SuccessOf(string? path, string host) => (path, host) switch
    {
        ("/generate_204" or "/gen_204" or "/generate204", _) or (_, "connectivity-check.ubuntu.com") => "",
        ("/hotspot-detect.html" or "/library/test/success.html", _) or (_, "captive.apple.com") => AppleSuccess,
        ("/connecttest.txt", _) => "Microsoft Connect Test",
        ("/ncsi.txt", _) => "Microsoft NCSI",
        ("/canonical.html", _) => FirefoxSuccess,
        ("/success.txt", _) => "success\n",
        ("/check_network_status.txt", _) => "NetworkManager is online\n",
        _ => null,
    };

    /// <summary>RFC 8908.</summary>
    private Task SendApiAsync(HttpContext context) => JsonAnswer.SendAsync(
        context,
        StatusCodes.Status200OK,
        json =>
        {
            json.WriteBoolean("captive", !IsAccepted(context));
            json.WriteString("user-portal-url", HomeOf(context).AbsoluteUri);
            json.WriteString("venue-info-url", HomeOf(context).AbsoluteUri);
        },
        "application/captive+json");

    private Task LeadHome(HttpContext context) => context.RedirectAsync(StatusCodes.Status302Found, HomeOf(context).AbsoluteUri);

    private void Accept(HttpContext context) => _lastSeen.Set(Client.Of(context, options.Limits), time.GetTimestamp());

    private bool IsAccepted(HttpContext context)
    {
        var known = _lastSeen.TryGet(Client.Of(context, options.Limits), out var seen) && time.GetElapsedTime(seen) < Memory;
        if (known)
        {
            Accept(context);
        }

        return known || !options.Captive;
    }
}
