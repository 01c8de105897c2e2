using UavAgent.Core.Fleet;
using UavAgent.Peering.Security;

namespace UavAgent.Peering;

/// <param name="Roster">The role of a node that may dial this one, or null for a stranger.</param>
internal sealed record PeerOptions(string Name, NodeRole Role, Func<string, NodeRole?> Roster)
{
    /// <summary>With credentials, links use mutual TLS. Without, they are plain TCP and a peer is who it says it is.</summary>
    public NodeCredentials? Credentials { get; init; }

    /// <summary>Serials, in hex, of revoked certificates. Asked again every few seconds of a contact.</summary>
    public Func<IEnumerable<string>> RevokedSerials { get; init; } = () => [];

    /// <summary>For TCP alone. Short, because a ferry that is out of range should soon try again.</summary>
    public TimeSpan ConnectTimeout { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>For TLS, MQTT's CONNECT and the greetings together.</summary>
    public TimeSpan HandshakeTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>A link on which not one byte arrives for this long is closed.</summary>
    public TimeSpan SilenceTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>A peer that is alive and idle for this long, while it owes us a body, is dropped.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>How long the last messages and the reason may take to leave a link that is closing.</summary>
    public TimeSpan FarewellTimeout { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Links that a listener holds at once.</summary>
    public int MaxConnections { get; init; } = 32;

    /// <summary>Connections to the embedded broker that have no link. One more drops the oldest.</summary>
    public int MaxHandshakes { get; init; } = 16;

    /// <summary>The largest message, either way. Twice as much may wait to be sent.</summary>
    public int MaxMessageBytes { get; init; } = 32 << 20;

    public PeerCounters Counters { get; init; } = new();

    /// <summary>Used for intervals only; nothing here reads the date.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    public bool IsRevoked(string? serial) =>
        serial is not null && RevokedSerials().Contains(serial, StringComparer.OrdinalIgnoreCase);
}
