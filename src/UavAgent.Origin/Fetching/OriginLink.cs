using System.Net;
using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using UavAgent.Core;

namespace UavAgent.Origin;

/// <summary>The way to one origin: its address, credentials and connections.</summary>
internal sealed class OriginLink : IDisposable
{
    private readonly Uri _root;
    private readonly string _query = "";

    /// <exception cref="BadInputException">The text is neither an HTTP address nor a path.</exception>
    public OriginLink(string origin, OriginOptions options)
    {
        Options = options;
        var url = origin.Contains("://", StringComparison.Ordinal) && Uri.TryCreate(origin, UriKind.Absolute, out var parsed)
            ? parsed
            : null;
        if (url?.Scheme is "http" or "https")
        {
            // The name reaches logs and pages, so it leaves out the password and any token in the query.
            Name = WithoutCatalog($"{url.Scheme}://{url.Authority}{url.AbsolutePath}").TrimEnd('/') + '/';
            (_root, _query) = (new Uri(Name), url.Query);
            Http = new HttpClient(WebHandler(options));
            Http.DefaultRequestHeaders.Authorization = url.UserInfo.Length == 0
                ? null
                : new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(url.UserInfo))));
        }
        else if (url?.IsFile ?? !(string.IsNullOrWhiteSpace(origin) || origin.Contains("://", StringComparison.Ordinal)))
        {
            Name = WithoutCatalog(Path.GetFullPath(url?.LocalPath ?? origin));
            (_root, IsFolder) = (FolderHandler.Root, true);
            Http = new HttpClient(new FolderHandler(Name));
        }
        else
        {
            throw new BadInputException(
                "The origin must be an http:// or https:// address, or a folder that `catalog build` wrote.");
        }

        Http.Timeout = Timeout.InfiniteTimeSpan;
        Http.DefaultRequestHeaders.UserAgent.Add(new ProductInfoHeaderValue("uav-agent", null));
    }

    public string Name { get; }

    public bool IsFolder { get; }

    public OriginOptions Options { get; }

    public HttpClient Http { get; }

    public HttpRequestMessage Get(string path) => new(HttpMethod.Get, new Uri(_root, path + _query));

    public void Dispose() => Http.Dispose();

    private static string WithoutCatalog(string path) =>
        Path.GetFileName(path) == OriginLayout.Catalog ? path[..^OriginLayout.Catalog.Length] : path;

    private static SocketsHttpHandler WebHandler(OriginOptions options)
    {
        var handler = new SocketsHttpHandler
        {
            // The uplink is billed for what crosses it, so compressed bytes are counted first and unwanted ones are not drained.
            AutomaticDecompression = DecompressionMethods.None,
            MaxResponseDrainSize = 4096,
            MaxAutomaticRedirections = 5,
            UseCookies = false,
            ConnectTimeout = options.StallTimeout,

            // A handshake costs several kilobytes and satellite round trips; renewing now and then follows DNS changes.
            PooledConnectionIdleTimeout = TimeSpan.FromMinutes(5),
            PooledConnectionLifetime = TimeSpan.FromMinutes(30),
            SslOptions = { RemoteCertificateValidationCallback = (_, _, chain, errors) => IsSoundButForDates(chain, errors) },
        };
        if (options.TrustedRoots is { } roots)
        {
            var policy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            policy.CustomTrustStore.AddRange(roots);
            handler.SslOptions.CertificateChainPolicy = policy;
        }

        return handler;
    }

    // A board without a real-time clock boots in the past, when no certificate is valid yet. Name and authority must still hold.
    private static bool IsSoundButForDates(X509Chain? chain, SslPolicyErrors errors) =>
        errors == SslPolicyErrors.None
        || (errors == SslPolicyErrors.RemoteCertificateChainErrors
            && chain?.ChainStatus is [_, ..] faults
            && faults.All(fault => fault.Status == X509ChainStatusFlags.NotTimeValid));
}
