using UavAgent.Peering.Mqtt;

namespace UavAgent.Peering;

internal enum PeerFault
{
    /// <summary>A packet could not be parsed, or broke a rule of the protocol.</summary>
    Malformed,

    /// <summary>A packet came a second time.</summary>
    Duplicate,

    /// <summary>A packet belonged to a contact or a fetch that had ended.</summary>
    Late,

    /// <summary>A packet never came, which closed its link.</summary>
    Lost,

    /// <summary>An MQTT packet announced more than the limit, which closed its connection.</summary>
    Oversized,

    /// <summary>A node was turned away: foreign, revoked, not on the roster, of another version, or posing as another.</summary>
    Refused,

    /// <summary>A connection was dropped because there were too many, or because its handshake took too long.</summary>
    Shed,

    /// <summary>A body did not match its hash.</summary>
    CorruptBody,
}

/// <summary>How often each fault has happened since the start, for metrics.</summary>
internal sealed class PeerCounters
{
    private readonly long[] _counts = new long[Enum.GetValues<PeerFault>().Length];

    public long this[PeerFault fault] => Interlocked.Read(ref _counts[(int)fault]);

    public void Count(PeerFault fault) => Interlocked.Increment(ref _counts[(int)fault]);

    /// <summary>Counts the failure of a connection, unless it was only the network's.</summary>
    public void CountIfPeersFault(Exception failure)
    {
        if (failure is BadPacketException bad)
        {
            Count(bad.Fault);
        }
    }
}
