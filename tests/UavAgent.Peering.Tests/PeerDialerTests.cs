using System.Net;
using System.Net.Sockets;
using UavAgent.Core.Fleet;

namespace UavAgent.Peering.Tests;

public sealed class PeerDialerTests
{
    [Fact]
    public async Task ContactAsync_NobodyListens_IsUnreachable()
    {
        using var bound = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        bound.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        await using var ferry = new TestNode("ferry");

        await ferry.DialAsync("anchor", bound.LocalEndPoint.ToString())
            .AssertAsync(ContactOutcome.Unreachable, $"anchor at {bound.LocalEndPoint}");

        Assert.Empty(ferry.Events);
    }

    [Theory]
    [InlineData("")]
    [InlineData("localhost")]
    [InlineData(":1883")]
    [InlineData("localhost:0")]
    [InlineData("localhost:65536")]
    [InlineData("two words:1883")]
    public async Task ContactAsync_BadAddress_SaysSo(string address)
    {
        await using var ferry = new TestNode("ferry");

        await ferry.DialAsync("anchor", address).AssertAsync(ContactOutcome.Unreachable, "not HOST:PORT");
    }

    [Fact]
    public async Task ContactAsync_AcceptedButNeverAnswered_TimesOut()
    {
        using var mute = new TcpListener(IPAddress.Loopback, 0);
        mute.Start();
        await using var ferry = new TestNode("ferry");
        ferry.Options = ferry.Options with { HandshakeTimeout = TimeSpan.FromMilliseconds(50) };

        await ferry.DialAsync("anchor", mute.LocalEndpoint.ToString())
            .AssertAsync(ContactOutcome.Unreachable, "no answer in time");
    }

    [Fact]
    public async Task ContactAsync_NotOnTheRoster_IsRefused()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var stranger = new TestNode("stranger");

        await stranger.DialAsync(anchor).AssertAsync(ContactOutcome.Refused, "stranger is not in the fleet");

        Assert.Empty(anchor.Events);
    }

    [Fact]
    public async Task ContactAsync_RoleDiffersFromTheRoster_IsRefused()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = new TestNode("ferry");
        ferry.Options = ferry.Options with { Role = NodeRole.Anchor };

        await ferry.DialAsync(anchor).AssertAsync(ContactOutcome.Refused, "knows ferry as Ferry");
    }

    [Fact]
    public async Task ContactAsync_AnotherAnchorAtTheAddress_NamesIt()
    {
        await using var anchor = await new TestNode("anchor-east").ListenAsync();
        await using var ferry = new TestNode("ferry");

        await ferry.DialAsync("anchor-west", anchor.Address).AssertAsync(ContactOutcome.Refused, "this is anchor-east");
    }

    [Fact]
    public async Task ContactAsync_Cancelled_EndsTheContactAtBothEnds()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        var ferry = new TestNode("ferry");
        var contact = await ferry.ConnectAsync(anchor);

        await ferry.DisposeAsync();

        await contact.Result.AssertAsync(ContactOutcome.Ended, "ferry ended the contact");
        Assert.Contains("ferry ended the contact", await anchor.ReasonAsync());
        Assert.Equal(["opened anchor", "closed anchor"], ferry.Events);
    }
}
