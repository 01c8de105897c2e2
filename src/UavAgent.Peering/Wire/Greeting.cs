using System.Buffers.Binary;
using System.Text;
using UavAgent.Core.Fleet;

namespace UavAgent.Peering.Wire;

/// <summary>
/// What a Hello or a Welcome says of its sender. Behind an external broker neither end sees the other's TLS certificate, so
/// a greeting carries it, with a signature that binds it to this contact. Name, role and revocation are then checked in one
/// way, whatever the broker.
/// </summary>
/// <param name="SilenceTimeout">How long the sender waits for a sign of life.</param>
/// <param name="Serial">Of the sender's certificate; null without TLS.</param>
internal sealed record Greeting(string Name, NodeRole Role, TimeSpan SilenceTimeout, string? Serial)
{
    public const byte Version = 1;

    private const int FixedBytes = 8;

    public static byte[] Write(PeerOptions own, ulong contact, string to)
    {
        var certificate = own.Credentials?.Certificate.RawData ?? [];
        var start = new byte[FixedBytes];
        start[0] = Version;
        start[1] = own.Role == NodeRole.Anchor ? (byte)0 : (byte)1;
        BinaryPrimitives.WriteUInt32BigEndian(start.AsSpan(2), (uint)own.SilenceTimeout.TotalMilliseconds);
        BinaryPrimitives.WriteUInt16BigEndian(start.AsSpan(6), (ushort)certificate.Length);
        return [.. start, .. certificate, .. own.Credentials?.Sign(Statement(contact, own.Name, to)) ?? []];
    }

    /// <param name="from">The sender's name, as the topic gives it.</param>
    /// <exception cref="RefusedException">It is of another version, malformed, or does not prove its sender.</exception>
    public static Greeting Read(Packet packet, string from, PeerOptions own)
    {
        var body = packet.Body.Span;
        if (body[0] != Version)
        {
            throw new RefusedException(
                $"{from} speaks version {body[0]} of the peer protocol and {own.Name} version {Version}; "
                + "install one release on both");
        }

        if (body.Length < FixedBytes || body[1] > 1 || BinaryPrimitives.ReadUInt16BigEndian(body[6..]) > body.Length - FixedBytes)
        {
            throw new RefusedException($"the greeting from {from} is malformed");
        }

        var silence = TimeSpan.FromMilliseconds(BinaryPrimitives.ReadUInt32BigEndian(body[2..]));
        if (own.Credentials is not { } credentials)
        {
            return new Greeting(from, body[1] == 0 ? NodeRole.Anchor : NodeRole.Ferry, silence, Serial: null);
        }

        var certificate = body.Slice(FixedBytes, BinaryPrimitives.ReadUInt16BigEndian(body[6..]));
        var signature = body[(FixedBytes + certificate.Length)..];
        var identity = credentials.IdentifySigner(certificate, Statement(packet.Contact, from, own.Name), signature);
        if (identity.Name != from || identity.Role is not { } role)
        {
            throw new RefusedException($"{from} showed the certificate of {identity}");
        }

        return own.IsRevoked(identity.Serial)
            ? throw new RefusedException($"the certificate of {from} is revoked")
            : new Greeting(from, role, silence, identity.Serial);
    }

    private static byte[] Statement(ulong contact, string from, string to) =>
        Encoding.UTF8.GetBytes($"uav-agent greeting {Version} {contact:x16} {from} {to}");
}
