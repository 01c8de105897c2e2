using System.Net.Security;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Security;

namespace UavAgent.Peering.Tests.Security;

public sealed class MutualTlsTests : IDisposable
{
    private readonly FleetAuthority _fleet = FleetAuthority.Create();

    [Fact]
    public async Task Contact_OneFleet_TakesRolesFromTheCertificates()
    {
        await using TestNode anchor = new("anchor", _fleet), ferry = new("ferry", _fleet);
        anchor.Options = anchor.Options with { Role = NodeRole.Ferry };
        ferry.Options = ferry.Options with { Role = NodeRole.Anchor };

        var contact = await ferry.ConnectAsync(await anchor.ListenAsync());

        Assert.Equal((NodeRole.Anchor, NodeRole.Ferry), (contact.Link.Role, (await anchor.LinkAsync()).Role));
        await contact.Link.AssertFetchesAsync(anchor.Add(1_000_000));
    }

    [Fact]
    public async Task Contact_AnchorOfAnotherFleet_IsRefusedByTheFerry()
    {
        using var other = FleetAuthority.Create();
        await using var anchor = await new TestNode("anchor", other).ListenAsync();
        await using var ferry = new TestNode("ferry", _fleet);

        await ferry.DialAsync(anchor).AssertAsync(ContactOutcome.Refused, "not from its fleet's CA");

        Assert.Empty(anchor.Events);
    }

    [Fact]
    public async Task Contact_ForeignClientThatTrustsTheAnchor_IsRefusedAndToldWhy()
    {
        using var other = FleetAuthority.Create();
        await using var anchor = await new TestNode("anchor", _fleet).ListenAsync();

        var failure = await LogInAsync(anchor, other.CredentialsFor("ferry", NodeRole.Ferry).Context);

        Assert.Contains("not from its fleet's CA", Assert.IsType<RefusedException>(failure).Message);
        Assert.Equal(1, anchor[PeerFault.Refused]);
    }

    [Fact]
    public async Task Contact_ClientWithoutACertificate_IsRefused()
    {
        await using var anchor = await new TestNode("anchor", _fleet).ListenAsync();

        Assert.NotNull(await LogInAsync(anchor, certificate: null));

        await Eventually.True(() => anchor[PeerFault.Refused] == 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Contact_TlsAtOneEndOnly_OpensNoLink(bool atTheAnchor)
    {
        await using var anchor = await new TestNode("anchor", atTheAnchor ? _fleet : null).ListenAsync();
        await using var ferry = new TestNode("ferry", atTheAnchor ? null : _fleet);

        Assert.NotEqual(ContactOutcome.Ended, (await ferry.DialAsync(anchor)).Outcome);

        Assert.Empty(anchor.Events);
    }

    [Fact]
    public async Task Contact_AnotherAnchorAnswers_IsRefused()
    {
        await using var anchor = await new TestNode("anchor-east", _fleet).ListenAsync();
        await using var ferry = new TestNode("ferry", _fleet);

        await ferry.DialAsync("anchor-west", anchor.Address)
            .AssertAsync(ContactOutcome.Refused, "anchor-east answered in place of");
    }

    [Fact]
    public async Task Contact_UnderAnotherNodesName_IsRefused()
    {
        await using var anchor = await new TestNode("anchor", _fleet).ListenAsync();
        await using var ferry = new TestNode("ferry1", _fleet);
        ferry.Options = ferry.Options with { Name = "ferry2" };

        await ferry.DialAsync(anchor).AssertAsync(ContactOutcome.Refused, "ferry1 may use only its own");
    }

    [Fact]
    public async Task Contact_RevokedFerry_IsRefusedButItsReplacementIsNot()
    {
        await using var anchor = await new TestNode("anchor", _fleet).ListenAsync();
        await using TestNode lost = new("ferry", _fleet), replacement = new("ferry", _fleet);
        anchor.Revoked.Add(lost.Options.Credentials.Serial.ToLowerInvariant());

        await lost.DialAsync(anchor).AssertAsync(ContactOutcome.Refused, "the certificate of ferry is revoked");

        await replacement.ConnectAsync(anchor);
    }

    [Fact]
    public async Task Contact_RevokedAnchor_IsRefused()
    {
        await using var anchor = await new TestNode("anchor", _fleet).ListenAsync();
        await using var ferry = new TestNode("ferry", _fleet);
        ferry.Revoked.Add(anchor.Options.Credentials.Serial);

        await ferry.DialAsync(anchor).AssertAsync(ContactOutcome.Refused, "the certificate of anchor is revoked");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Link_PeerRevokedMeanwhile_ClosesWithinABeat(bool byTheAnchor)
    {
        var time = new FakeTimeProvider();
        await using TestNode anchor = new("anchor", _fleet), ferry = new("ferry", _fleet);
        var (judge, revoked) = byTheAnchor ? (anchor, ferry) : (ferry, anchor);
        judge.Options = judge.Options with { Time = time };
        await ferry.ConnectAsync(await anchor.ListenAsync());
        await anchor.LinkAsync();

        judge.Revoked.Add(revoked.Options.Credentials.Serial);
        time.Advance(judge.Options.SilenceTimeout / 4);

        Assert.Equal($"the certificate of {revoked.Options.Name} is revoked", await judge.ReasonAsync());
    }

    [Fact]
    public async Task Link_RevocationListThrows_ClosesWithTheCause()
    {
        var (time, broken) = (new FakeTimeProvider(), false);
        await using TestNode anchor = new("anchor", _fleet), ferry = new("ferry", _fleet);
        ferry.Options = ferry.Options with { Time = time, RevokedSerials = () => broken ? throw new IOException("no list") : [] };
        var contact = await ferry.ConnectAsync(await anchor.ListenAsync());

        broken = true;
        time.Advance(ferry.Options.SilenceTimeout / 4);

        await contact.Result.AssertAsync(ContactOutcome.Ended, "could not check for revocation: no list");
    }

    public void Dispose() => _fleet.Dispose();

    private async Task<Exception> LogInAsync(TestNode anchor, SslStreamCertificateContext certificate)
    {
        var tls = FleetTls.Client(new TestNode("ferry", _fleet).Options, "anchor");
        tls.ClientCertificateContext = certificate;
        using var connection = await MqttConnection.DialAsync(anchor.Address, Eventually.Limit, TimeProvider.System, default);
        return await Record.ExceptionAsync(async () =>
        {
            await connection.SecureAsync(tls, default);
            await connection.SendAsync([MqttPackets.Connect("ferry", Eventually.Limit)], default);
            await connection.ReceiveFromBrokerAsync(default);
        });
    }
}
