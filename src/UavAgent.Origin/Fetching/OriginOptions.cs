using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace UavAgent.Origin;

internal sealed record OriginOptions
{
    /// <summary>If given, only catalogs that it signed are accepted.</summary>
    public ECDsa? TrustedKey { get; init; }

    /// <summary>An attempt ends when nothing has arrived for this long. A slow link that keeps moving is never cut.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The authorities to trust for HTTPS, in place of the system's.</summary>
    public X509Certificate2Collection? TrustedRoots { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
