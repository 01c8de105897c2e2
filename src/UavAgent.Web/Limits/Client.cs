using System.Buffers.Binary;
using System.Net;
using Microsoft.AspNetCore.Http;

namespace UavAgent.Web.Limits;

/// <summary>Whoever is behind one address. Addresses stay in memory: none is logged, stored or sent on.</summary>
internal readonly record struct Client(UInt128 Address, bool IsExempt)
{
    public static Client Of(HttpContext context, LimitOptions limits) => Of(context.Connection.RemoteIpAddress, limits);

    public static Client Of(IPAddress? address, LimitOptions limits)
    {
        address ??= IPAddress.None;
        Span<byte> bytes = stackalloc byte[16];
        address.TryWriteBytes(bytes, out _);
        var exempt = false;
        for (var next = 0; next < limits.Exempt.Count && !exempt; next++)
        {
            exempt = limits.Exempt[next].Contains(address);
        }

        return new Client(BinaryPrimitives.ReadUInt128BigEndian(bytes), exempt);
    }
}
