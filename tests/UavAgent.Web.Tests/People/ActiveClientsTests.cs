using System.Net;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Web.People;

namespace UavAgent.Web.Tests.People;

public sealed class ActiveClientsTests
{
    [Fact]
    public void Count_OfManyAddressesSeenTwice_IsWithinAFewPerCentUntilTheyFallSilent()
    {
        var time = new FakeTimeProvider();
        var clients = new ActiveClients(time);
        for (var request = 0; request < 4000; request++)
        {
            clients.See(new IPAddress([10, 0, (byte)(request % 2000 / 250), (byte)(request % 250)]));
        }

        time.Advance(ActiveClients.Window - TimeSpan.FromSeconds(1));
        Assert.InRange(clients.Count(), 1900, 2100);

        clients.See(IPAddress.IPv6Loopback);
        time.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(1, clients.Count());
    }
}
