using System.Net;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests;

public sealed class PeerListenerTests
{
    [Fact]
    public async Task StartAsync_PortInUse_FailsWithTheRemedy()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();

        var failure = await Assert.ThrowsAsync<RunFailedException>(
            () => PeerListener.StartAsync(anchor.Options, anchor.Store, anchor, IPEndPoint.Parse(anchor.Address)));

        Assert.Contains(anchor.Address, failure.Message);
        Assert.Contains("choose another", failure.Message);
    }

    [Fact]
    public async Task StartExternal_AddressWithoutPort_IsBadInput()
    {
        await using var anchor = new TestNode("anchor");

        var failure = Assert.Throws<BadInputException>(
            () => PeerListener.StartExternal(anchor.Options, anchor.Store, anchor, "localhost"));

        Assert.Contains("HOST:PORT", failure.Message);
    }

    [Fact]
    public async Task Listener_SeveralFerries_ServesAllAtOnce()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        var body = anchor.Add(700_000);
        var ferries = Enumerable.Range(0, 6).Select(i => new TestNode($"ferry{i}")).ToList();

        var contacts = await Task.WhenAll(ferries.Select(ferry => ferry.ConnectAsync(anchor)));
        await Task.WhenAll(contacts.Select(contact => contact.Link.AssertFetchesAsync(body)));

        await anchor.LinkAsync(5);
        Assert.Equal(ferries.Select(ferry => ferry.Options.Name), anchor.Links.Select(link => link.Name).Order());
        Assert.All(anchor.Links, link => Assert.Equal(NodeRole.Ferry, link.Role));
        await Task.WhenAll(ferries.Select(ferry => ferry.DisposeAsync().AsTask()));
    }

    [Fact]
    public async Task Listener_NeighboursDialEachOther_HoldTwoSeparateLinks()
    {
        await using var east = await new TestNode("anchor-east").ListenAsync();
        await using var west = await new TestNode("anchor-west").ListenAsync();

        var (toWest, toEast) = (await east.ConnectAsync(west), await west.ConnectAsync(east));

        await toWest.Link.AssertFetchesAsync(west.Add(1000, seed: 1));
        await toEast.Link.AssertFetchesAsync(east.Add(1000, seed: 2));
        Assert.All(east.Links, link => Assert.Equal(("anchor-west", NodeRole.Anchor), (link.Name, link.Role)));
    }

    [Fact]
    public async Task Listener_FerryDialsAgain_ClosesTheStaleLinkFirst()
    {
        await using var anchor = new TestNode("anchor");
        anchor.Options = anchor.Options with { MaxConnections = 1 };
        await anchor.ListenAsync();
        await using var ferry = new TestNode("ferry");
        using var proxy = new Proxy(anchor.Address);
        await ferry.ConnectAsync(anchor, proxy.Address);
        proxy.Allow(0);

        var fresh = await ferry.ConnectAsync(anchor);

        await anchor.LinkAsync(1);
        Assert.Equal(["opened ferry", "closed ferry", "opened ferry"], anchor.Events);
        Assert.Equal("ferry dialled again", anchor.Reasons.Single());
        await fresh.Link.AssertFetchesAsync(anchor.Add(1000));
    }

    [Fact]
    public async Task Listener_AtItsLimit_RefusesUntilALinkEnds()
    {
        await using var anchor = new TestNode("anchor");
        anchor.Options = anchor.Options with { MaxConnections = 1 };
        await anchor.ListenAsync();
        await using TestNode first = new("ferry1"), second = new("ferry2");
        var held = await first.ConnectAsync(anchor);

        await second.DialAsync(anchor).AssertAsync(ContactOutcome.Refused, "limit of 1 links");

        held.Link.Close("done");
        await anchor.ReasonAsync();
        await second.ConnectAsync(anchor);
    }

    [Fact]
    public async Task Listener_HelloOfAnotherVersion_IsRefusedWithBothVersions()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        using var peer = await ScriptedPeer.ConnectAsync(new TestNode("ferry"), anchor);

        await peer.SendAsync(PacketKind.Hello, [2]);

        Assert.Contains(
            "ferry speaks version 2 of the peer protocol and anchor version 1", (await peer.ReceiveAsync(PacketKind.Bye)).Reason);
        Assert.Empty(anchor.Links);
        Assert.Equal(1, anchor[PeerFault.Refused]);
    }

    [Fact]
    public async Task DisposeAsync_WithALiveLink_TellsBothEndsWhy()
    {
        await using var ferry = new TestNode("ferry");
        var anchor = await new TestNode("anchor").ListenAsync();
        var contact = await ferry.ConnectAsync(anchor);

        await anchor.DisposeAsync();

        Assert.Equal(["anchor is stopping"], anchor.Reasons);
        await contact.Result.AssertAsync(ContactOutcome.Ended, "anchor is stopping");
    }
}
