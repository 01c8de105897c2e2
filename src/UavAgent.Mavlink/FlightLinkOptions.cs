using UavAgent.Mavlink.Frames;

namespace UavAgent.Mavlink;

internal sealed record FlightLinkOptions
{
    /// <summary>With a key, what we send is signed, and what is not signed with it is ignored.</summary>
    public SigningKey? SigningKey { get; init; }

    /// <summary>The vehicle to follow on a link that carries several. Without it, the first autopilot heard.</summary>
    public byte? SystemId { get; init; }

    /// <summary>Sees every sound frame from every sender, before its signature is checked. It must not block.</summary>
    public Action<Frame>? OnFrame { get; init; }
}
