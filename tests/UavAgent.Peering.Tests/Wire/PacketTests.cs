using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Peering.Security;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Wire;

public sealed class PacketTests
{
    [Fact]
    public void ToArray_Request_HasTheDocumentedLayout()
    {
        var hash = ContentHash.Of([]);

        var packet = new Packet(PacketKind.Request, 0x0102030405060708, 9, new BodyRequest(10, hash, 0x0B0C, 13).ToArray());

        Assert.Equal(
            $"07 0102030405060708 00000009 0000000a {hash} 0000000000000b0c 000000000000000d".Replace(" ", ""),
            Convert.ToHexStringLower(packet.ToArray()));
    }

    [Fact]
    public void Write_PlainGreeting_HasTheDocumentedLayout() =>
        Assert.Equal(
            "0101000027100000", Convert.ToHexString(Greeting.Write(new PeerOptions("f", NodeRole.Ferry, _ => null), 1, "a")));

    [Fact]
    public void Read_AnyRequest_GivesBackWhatWasWritten()
    {
        var random = new Random(1);
        for (var i = 0; i < 2000; i++)
        {
            var size = random.NextInt64(1, long.MaxValue);
            var request = new BodyRequest(
                (uint)random.NextInt64(), new ContentHash(TestNode.Bytes(32, i)), size, random.NextInt64(size));

            Assert.Equal(request, BodyRequest.Read(request.ToArray()));
        }
    }

    [Fact]
    public void TryParse_RandomBytes_RefusesThemOrWritesTheSameBack()
    {
        var random = new Random(2);
        HashSet<PacketKind> accepted = [];
        for (var i = 0; i < 50_000; i++)
        {
            var bytes = new byte[i % 50 == 0 ? Packet.MaxBytes + random.Next(-5, 2) : random.Next(1, 70)];
            random.NextBytes(bytes.AsSpan(0, Math.Min(bytes.Length, 70)));
            bytes[0] %= 12;

            if (Packet.TryParse(bytes, out var packet))
            {
                accepted.Add(packet.Kind);
                Assert.True(bytes.Length <= Packet.MaxBytes && bytes.AsSpan().SequenceEqual(packet.ToArray()), $"case {i}");
            }
        }

        Assert.Equal(Enum.GetValues<PacketKind>(), accepted.Order());
    }

    [Fact]
    public void Reason_LongWithControlCharacters_IsOneShortLine()
    {
        var bye = new Packet(PacketKind.Bye, 0, 0, (byte[])[.. "a\r\n\u001b[2J"u8, .. TestNode.Bytes(5000)]);

        Assert.StartsWith("a   [2J", bye.Reason);
        Assert.Equal(200, bye.Reason.Length);
        Assert.DoesNotContain(bye.Reason, char.IsControl);
    }

    [Fact]
    public void Read_DamagedGreeting_IsRefusedOrNamesTheSameNode()
    {
        using var fleet = FleetAuthority.Create();
        var (ferry, anchor) = (new TestNode("ferry", fleet).Options, new TestNode("anchor", fleet).Options);
        var greeting = Greeting.Write(ferry, 7, "anchor");
        var random = new Random(3);
        var refused = 0;
        for (var i = 0; i < 600; i++)
        {
            var damaged = greeting[..(i % 3 == 0 ? random.Next(1, greeting.Length) : greeting.Length)];
            damaged[random.Next(damaged.Length)] ^= (byte)random.Next(1, 256);
            try
            {
                var peer = Greeting.Read(new Packet(PacketKind.Hello, 7, 0, damaged), "ferry", anchor);
                Assert.Equal((NodeRole.Ferry, ferry.Credentials.Serial), (peer.Role, peer.Serial));
            }
            catch (RefusedException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 570, 600);
    }

    [Theory]
    [InlineData(8ul, "ferry", "anchor")]
    [InlineData(7ul, "ferry2", "anchor")]
    [InlineData(7ul, "ferry", "anchor2")]
    public void Read_GreetingOfAnotherContactSenderOrReceiver_IsRefused(ulong contact, string from, string to)
    {
        using var fleet = FleetAuthority.Create();
        var hello = new Packet(PacketKind.Hello, contact, 0, Greeting.Write(new TestNode("ferry", fleet).Options, 7, "anchor"));

        Assert.Throws<RefusedException>(() => Greeting.Read(hello, from, new TestNode(to, fleet).Options));
    }

    [Fact]
    public void Read_SignedUnderAnotherNodesName_IsRefused()
    {
        using var fleet = FleetAuthority.Create();
        var poser = new TestNode("ferry1", fleet).Options with { Name = "ferry2" };
        var hello = new Packet(PacketKind.Hello, 7, 0, Greeting.Write(poser, 7, "anchor"));

        var refusal = Assert.Throws<RefusedException>(
            () => Greeting.Read(hello, "ferry2", new TestNode("anchor", fleet).Options));

        Assert.Equal("ferry2 showed the certificate of ferry ferry1", refusal.Message);
    }
}
