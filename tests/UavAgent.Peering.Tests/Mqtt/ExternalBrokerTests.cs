using Microsoft.Extensions.Time.Testing;
using MQTTnet.Packets;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Security;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Mqtt;

public sealed class ExternalBrokerTests : IDisposable
{
    private readonly FleetAuthority _fleet = FleetAuthority.Create();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Contact_SeveralFerriesThroughMosquitto_MovesMessagesAndBodiesBothWays(bool tls)
    {
        var fleet = tls ? _fleet : null;
        await using var broker = await (tls ? Mosquitto.StartShippedAsync(fleet) : Mosquitto.StartOpenAsync());
        await using var anchor = await new TestNode("anchor", fleet).ListenThroughAsync(broker.Address);
        await using TestNode first = new("ferry1", fleet), second = new("ferry2", fleet);
        var (one, two) = (await first.ConnectAsync(anchor), await second.ConnectAsync(anchor));
        await anchor.LinkAsync(1);
        var large = anchor.Add(3_000_000, seed: -1);

        one.Link.Send(TestNode.Bytes(1_000_000));
        await Task.WhenAll(
        [
            one.Link.AssertFetchesAsync(large),
            .. Enumerable.Range(0, 2000).Select(i => two.Link.AssertFetchesAsync(anchor.Add(500, seed: i))),
            .. anchor.Links.Select(
                link => link.AssertFetchesAsync(link.Name == "ferry1" ? first.Add(900_000) : second.Add(900_001))),
        ]);

        await Eventually.True(() => !anchor.Messages.IsEmpty);
        Assert.Equal(TestNode.Bytes(1_000_000), anchor.Messages.Single());
    }

    [Fact]
    public async Task Contact_NeighboursShareABroker_HoldTwoSeparateLinks()
    {
        await using var broker = await Mosquitto.StartShippedAsync(_fleet);
        await using var east = await new TestNode("anchor-east", _fleet).ListenThroughAsync(broker.Address);
        await using var west = await new TestNode("anchor-west", _fleet).ListenThroughAsync(broker.Address);

        var (toWest, toEast) = (await east.ConnectAsync(west), await west.ConnectAsync(east));

        await toWest.Link.AssertFetchesAsync(west.Add(1000, seed: 1));
        await toEast.Link.AssertFetchesAsync(east.Add(1000, seed: 2));
    }

    [Fact]
    public async Task Listener_BrokerRestarts_ClosesItsLinksAndReconnects()
    {
        await using var broker = await Mosquitto.StartShippedAsync(_fleet, own: _fleet.Issue("anchor", NodeRole.Anchor));
        await using var anchor = await new TestNode("anchor", _fleet).ListenThroughAsync(broker.Address);
        await using var ferry = new TestNode("ferry", _fleet);
        var contact = await ferry.ConnectAsync(anchor);

        await broker.StopAsync();

        Assert.Equal(ContactOutcome.Ended, (await contact.Result).Outcome);
        Assert.Contains($"the broker at {broker.Address}", await anchor.ReasonAsync());
        Assert.NotNull(anchor.Listener.Problem);
        await broker.RestartAsync();
        await Eventually.True(() => anchor.Listener.Problem is null);
        await (await ferry.ConnectAsync(anchor)).Link.AssertFetchesAsync(anchor.Add(1000));
    }

    [Fact]
    public async Task Listener_BrokerFallsSilent_GivesUpTheConnection()
    {
        var time = new FakeTimeProvider();
        await using var broker = await Mosquitto.StartOpenAsync();
        using var proxy = new Proxy(broker.Address);
        await using var anchor = new TestNode("anchor");
        anchor.Options = anchor.Options with { Time = time };
        await anchor.ListenThroughAsync(proxy.Address);

        proxy.Allow(0);

        await time.AdvanceUntilAsync(anchor.Options.SilenceTimeout / 2, () => anchor.Listener.Problem is not null);
    }

    [Fact]
    public async Task Listener_FerrysConnectionBreaks_HearsItFromTheBroker()
    {
        await using var broker = await Mosquitto.StartShippedAsync(_fleet);
        await using var anchor = await new TestNode("anchor", _fleet).ListenThroughAsync(broker.Address);
        await using var ferry = new TestNode("ferry", _fleet);

        using (var proxy = new Proxy(broker.Address))
        {
            await ferry.ConnectAsync(anchor, proxy.Address);
        }

        Assert.Contains("its connection to the broker was lost", await anchor.ReasonAsync());
    }

    [Fact]
    public async Task Contact_RevokedNodeThatTheBrokerAdmits_IsRefusedByItsPeer()
    {
        await using var broker = await Mosquitto.StartShippedAsync(_fleet);
        await using var anchor = await new TestNode("anchor", _fleet).ListenThroughAsync(broker.Address);
        await using TestNode lost = new("ferry1", _fleet), wary = new("ferry2", _fleet);
        anchor.Revoked.Add(lost.Options.Credentials.Serial);
        wary.Revoked.Add(anchor.Options.Credentials.Serial);

        await lost.DialAsync(anchor).AssertAsync(ContactOutcome.Refused, "the certificate of ferry1 is revoked");
        await wary.DialAsync(anchor).AssertAsync(ContactOutcome.Refused, "the certificate of anchor is revoked");
    }

    [Fact]
    public async Task Contact_FerryListensAsIfAnAnchor_IsRefusedByItsCertificate()
    {
        await using var broker = await Mosquitto.StartShippedAsync(_fleet);
        await using var poser = new TestNode("ferry1", _fleet);
        poser.Options = poser.Options with { Role = NodeRole.Anchor };
        await poser.ListenThroughAsync(broker.Address);
        await using var ferry = new TestNode("ferry2", _fleet);

        await ferry.DialAsync(poser).AssertAsync(ContactOutcome.Refused, "ferry1 is not an anchor");
    }

    [Fact]
    public async Task ShippedSettings_ForeignCertificate_IsNotAdmitted()
    {
        await using var broker = await Mosquitto.StartShippedAsync(_fleet);
        using var other = FleetAuthority.Create();
        var tls = FleetTls.Client(new TestNode("ferry", _fleet).Options, "anchor");
        tls.ClientCertificateContext = other.CredentialsFor("ferry", NodeRole.Ferry).Context;
        using var connection = await MqttConnection.DialAsync(broker.Address, Eventually.Limit, TimeProvider.System, default);

        var failure = await Record.ExceptionAsync(async () =>
        {
            await connection.SecureAsync(tls, default);
            await connection.SendAsync([MqttPackets.Connect("ferry", Eventually.Limit)], default);
            await connection.ReceiveFromBrokerAsync(default);
        });

        Assert.True(failure is not null && MqttConnection.IsFailure(failure));
    }

    [Theory]
    [InlineData("uav/contact/anchor/ferry2/up")]
    [InlineData("uav/contact/anchor/ferry2/down")]
    [InlineData("uav/contact/anchor/ferry1/down")]
    [InlineData("uav/telemetry/1/ferry2")]
    [InlineData("anything/else")]
    public async Task ShippedAcl_PublishingAsAnother_IsNotAuthorised(string topic)
    {
        await using var broker = await Mosquitto.StartShippedAsync(_fleet);
        await using var anchor = await new TestNode("anchor", _fleet).ListenThroughAsync(broker.Address);
        using var peer = await ScriptedPeer.ConnectAsync(new TestNode("ferry1", _fleet), anchor);

        await peer.SendAsync(ScriptedPeer.PublishAtLeastOnce(topic));

        Assert.Contains(
            "NotAuthorized", (await Assert.ThrowsAsync<RefusedException>(peer.ReceiveAsync<MqttPubAckPacket>)).Message);
    }

    [Fact]
    public async Task ShippedAcl_SubscribedToEverything_HearsOnlyItsOwnContact()
    {
        await using var broker = await Mosquitto.StartShippedAsync(_fleet);
        await using var anchor = await new TestNode("anchor", _fleet).ListenThroughAsync(broker.Address);
        await using TestNode curious = new("ferry1", _fleet), other = new("ferry2", _fleet);
        using var peer = await ScriptedPeer.ConnectAsync(curious, anchor);
        await peer.SendAsync(MqttPackets.Subscribe("#"));
        await peer.ReceiveAsync<MqttSubAckPacket>();
        await peer.ReceiveAsync<MqttSubAckPacket>();

        await (await other.ConnectAsync(anchor)).Link.AssertFetchesAsync(anchor.Add(1000));
        await peer.SendAsync(PacketKind.Hello, Greeting.Write(curious.Options, peer.Contact, "anchor"));

        Assert.Equal(Topics.Down("anchor", "ferry1"), (await peer.ReceiveAsync<MqttPublishPacket>()).Topic);
    }

    public void Dispose() => _fleet.Dispose();
}
