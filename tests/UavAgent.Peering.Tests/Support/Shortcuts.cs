using Microsoft.Extensions.Time.Testing;
using UavAgent.Core.Bodies;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Security;

namespace UavAgent.Peering.Tests.Support;

internal static class Shortcuts
{
    public static Task<FetchResult> FetchAsync(this IPeerLink link, Body body, CancellationToken cancellation = default) =>
        link.FetchAsync(body.Hash, body.Size, cancellation).WaitAsync(Eventually.Limit, CancellationToken.None);

    public static async Task AssertFetchesAsync(this IPeerLink link, Body body) =>
        Assert.Equal(new FetchResult(FetchOutcome.Complete, body.Size), await link.FetchAsync(body));

    public static async Task AssertAsync(this Task<ContactResult> contact, ContactOutcome outcome, string cause)
    {
        var result = await contact;
        Assert.Contains(cause, result.Cause, StringComparison.Ordinal);
        Assert.Equal(outcome, result.Outcome);
    }

    public static NodeCredentials CredentialsFor(this FleetAuthority fleet, string name, NodeRole role)
    {
        var issued = fleet.Issue(name, role);
        return NodeCredentials.FromPem(fleet.CertificatePem, issued.CertificatePem, issued.KeyPem);
    }

    public static Task AdvanceUntilAsync(this FakeTimeProvider time, TimeSpan step, Func<bool> condition) => Eventually.True(() =>
    {
        if (condition())
        {
            return true;
        }

        time.Advance(step);
        return false;
    });
}
