using UavAgent.Hosting;
using UavAgent.Peering;

namespace UavAgent.Anchor;

/// <summary>
/// Keeps up the standing link to one neighbour. Of two neighbours, the one whose name sorts first does the calling.
/// </summary>
internal sealed class NeighbourCaller(AnchorHost host, string neighbour)
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(250), LongestPause = TimeSpan.FromSeconds(4);

    public static IEnumerable<NeighbourCaller> For(AnchorHost host)
    {
        var options = host.Parts.Options;
        return (options.Fleet?.NeighboursOf(options.Name) ?? [])
            .Where(neighbour => string.CompareOrdinal(options.Name, neighbour) < 0)
            .Select(neighbour => new NeighbourCaller(host, neighbour));
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        var dialer = new PeerDialer(host.Peers.Options, host.Parts.Store.Bodies, host.Peers);
        var pause = ShortestPause;
        while (true)
        {
            var result = await dialer.ContactAsync(neighbour, host.Parts.Options.Peers.Addresses[neighbour], cancellation);
            cancellation.ThrowIfCancellationRequested();
            var wasUp = result.Outcome == ContactOutcome.Ended;
            if (!wasUp)
            {
                host.Parts.Problems.Set(PeerExchange.CallingTopic(neighbour), result.Cause);
            }

            pause = wasUp ? ShortestPause : 2 * pause < LongestPause ? 2 * pause : LongestPause;
            await Task.Delay(pause, host.Parts.Time, cancellation);
        }
    }
}
