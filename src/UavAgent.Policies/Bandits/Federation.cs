using UavAgent.Core.Serialization;
using static UavAgent.Policies.Bandits.FederationEquations;

namespace UavAgent.Policies.Bandits;

/// <summary>
/// FedMAB's merging of Q-tables, with controlled latency (Eq. 24 to 29, Algorithm 4). The paper aggregates on the ferry; here the
/// ferry carries the tables and the anchor does the same sums, so that ferries need not know the policy.
/// </summary>
/// <param name="q">The anchor's Q-table, which a round changes.</param>
/// <param name="requests">The anchor's requests for each item.</param>
internal sealed class Federation(FederationTuning tuning, double[] q, double[] requests)
{
    private readonly double[] _requestsAtLastRound = new double[requests.Length];
    private long _latencyCounter;
    private double _rho;

    /// <summary>Called each epoch. A round that is due waits until there is news.</summary>
    /// <returns>Whether a round took place.</returns>
    public bool TryRound(IReadOnlyList<BanditModel> peers, bool hasNews, long epoch)
    {
        if (_latencyCounter < tuning.Latency || !hasNews)
        {
            _latencyCounter++;
            return false;
        }

        double[] divergences = [.. peers.Select(Divergence), 0];
        _rho = Math.Max(_rho, divergences.Sum());
        Merge(peers, Contributions(divergences, _rho), Openness(tuning.BetaDecay, tuning.BetaScale, epoch));
        requests.CopyTo(_requestsAtLastRound, 0);
        _latencyCounter = 0;
        return true;
    }

    public void Save(ItemWriter writer)
    {
        writer.WriteTable(_requestsAtLastRound);
        writer.WriteCount(_latencyCounter);
        writer.Write(_rho);
    }

    public void Restore(ItemReader reader)
    {
        reader.ReadTable(_requestsAtLastRound);
        ItemReader.Require(!_requestsAtLastRound.Any(count => count < 0), "A count of requests is negative.");
        (_latencyCounter, _rho) = (reader.ReadCount(), reader.ReadNumber(0, float.MaxValue));
    }

    /// <summary>Over the items that the peer lists, with all the others as one more.</summary>
    private double Divergence(BanditModel peer)
    {
        var rows = peer.Items.Length;
        var (ours, theirs) = (new double[rows + 1], new double[rows + 1]);
        for (var row = 0; row < rows; row++)
        {
            (ours[row], theirs[row]) = (requests[peer.Items[row]], peer.RequestsAt(row));
        }

        (ours[rows], theirs[rows]) = (Math.Max(0, requests.Sum() - ours.Sum()), Math.Max(0, peer.TotalRequests - theirs.Sum()));
        return KullbackLeibler(Smoothed(ours), Smoothed(theirs));
    }

    /// <param name="contributions">The peers', then this anchor's.</param>
    private void Merge(IReadOnlyList<BanditModel> peers, double[] contributions, double openness)
    {
        // Eq. 25, as a shift from our own value: a peer that does not list an item agrees with us on it.
        var shift = new double[q.Length];
        foreach (var (at, peer) in peers.Index())
        {
            for (var row = 0; row < peer.Items.Length; row++)
            {
                shift[peer.Items[row]] += contributions[at] * (peer.QAt(row) - q[peer.Items[row]]);
            }
        }

        var localWeight = LocalWeight(Smoothed(requests), Smoothed(_requestsAtLastRound));
        for (var item = 0; item < q.Length; item++)
        {
            q[item] = Merged(q[item], q[item] + shift[item], localWeight, AggregateWeight(q[item], openness));
        }
    }
}
