using UavAgent.Core.Contacts;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;

namespace UavAgent.Policies.Frpl;

/// <summary>
/// FRPL's task 2: each item's share of the next period's requests. The paper's features are ratings and users' profiles, which
/// an anchor does not have. Ours are five guesses at that share: from this anchor's recent, older and whole past, from the other
/// anchors' forecasts, and from the item's category. An item that nobody has ever asked for is expected to have no requests.
/// </summary>
internal sealed class PopularityForecast
{
    public const int Features = 5;

    private const int Whole = 2, Peers = 3, Category = 4;

    private static readonly float[] KeptPerPeriod = [0.5f, 0.95f, 1];

    private readonly int[] _categoryOf;
    private readonly float[] _period;
    private readonly float[][] _counts;
    private readonly double[] _totals = new double[Features];

    public PopularityForecast(Catalog catalog, double ridge)
    {
        var categories = new Dictionary<string, int>();
        _categoryOf = [.. catalog.Items.Select(item =>
            categories.TryAdd(item.Category, categories.Count) ? categories.Count - 1 : categories[item.Category])];
        _period = new float[catalog.Count];
        _counts = [.. Enumerable.Range(0, Features).Select(_ => new float[catalog.Count])];
        Shares = new float[catalog.Count];
        Model = new FederatedRidge([0.1, 0.3, 0.3, 0.3, 0], ridge);
    }

    public FederatedRidge Model { get; }

    /// <summary>p_f. They sum to 1, or are all 0.</summary>
    public float[] Shares { get; }

    public void Count(int item, float requests = 1) => _period[item] += requests;

    /// <summary>Learns from the period that has ended, and forecasts the next.</summary>
    /// <returns>The period's requests.</returns>
    public double ClosePeriod(IReadOnlyList<ModelTable> peers)
    {
        var requests = Sum(_period);
        if (requests > 0)
        {
            Learn(requests);
            Remember();
        }

        Array.Clear(_counts[Peers]);
        foreach (var peer in peers)
        {
            for (var row = 0; row < peer.Items.Length; row++)
            {
                _counts[Peers][peer.Items[row]] += Math.Max(0, peer.Columns[0][row]);
            }
        }

        Forecast();
        return requests;
    }

    public void Save(ItemWriter writer)
    {
        writer.WriteTable([_period, .. _counts[..Category]]);
        Model.Save(writer);
    }

    public void Restore(ItemReader reader)
    {
        float[][] saved = [_period, .. _counts[..Category]];
        reader.ReadTable(saved);
        ItemReader.Require(saved.All(column => column.All(count => count is >= 0 and < 1e20f)), "A count is out of range.");
        Model.Restore(reader);
        Forecast();
    }

    private static double Sum(float[] counts)
    {
        var sum = 0.0;
        foreach (var count in counts)
        {
            sum += count;
        }

        return sum;
    }

    private bool IsKnown(int item) => _counts[Whole][item] > 0 || _counts[Peers][item] > 0;

    /// <summary>How many of so many requests each feature expects for the item.</summary>
    private Span<double> Describe(int item, double requests, Span<double> features)
    {
        for (var feature = 0; feature < Features; feature++)
        {
            features[feature] = _totals[feature] > 0 ? requests * _counts[feature][item] / _totals[feature] : 0;
        }

        return features;
    }

    private void Learn(double requests)
    {
        Span<double> features = stackalloc double[Features];
        for (var item = 0; item < _period.Length; item++)
        {
            if (IsKnown(item))
            {
                Model.Add(Describe(item, requests, features), _period[item]);
            }
        }

        Model.Descend();
    }

    private void Remember()
    {
        foreach (var (feature, kept) in KeptPerPeriod.Index())
        {
            var counts = _counts[feature];
            for (var item = 0; item < counts.Length; item++)
            {
                // Subnormal numbers are slow.
                counts[item] = (counts[item] > 1e-9f ? kept * counts[item] : 0) + _period[item];
            }
        }

        Array.Clear(_period);
    }

    private void Forecast()
    {
        AverageCategories();
        Array.ConvertAll(_counts, Sum).CopyTo(_totals, 0);
        Span<double> features = stackalloc double[Features];
        for (var item = 0; item < Shares.Length; item++)
        {
            Shares[item] = IsKnown(item) ? (float)Math.Max(0, Model.Predict(Describe(item, 1, features))) : 0;
        }

        var total = Sum(Shares);
        for (var item = 0; item < Shares.Length && total > 0; item++)
        {
            Shares[item] = (float)(Shares[item] / total);
        }
    }

    private void AverageCategories()
    {
        var categories = new (double Requests, int Items)[_categoryOf.Length == 0 ? 0 : _categoryOf.Max() + 1];
        for (var item = 0; item < _categoryOf.Length; item++)
        {
            categories[_categoryOf[item]].Requests += _counts[Whole][item];
            categories[_categoryOf[item]].Items += IsKnown(item) ? 1 : 0;
        }

        for (var item = 0; item < _categoryOf.Length; item++)
        {
            var (requests, items) = categories[_categoryOf[item]];
            _counts[Category][item] = IsKnown(item) ? (float)(requests / items) : 0;
        }
    }
}
