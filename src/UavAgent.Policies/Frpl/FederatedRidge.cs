using UavAgent.Core.Serialization;

namespace UavAgent.Policies.Frpl;

/// <summary>
/// The linear model of FRPL's task 2. A round averages the anchors' weights by their samples (Eq. 8), and then descends this
/// anchor's ridge loss (Eq. 6 and 9). The gradient needs only XᵀX and Xᵀy, so no sample is kept, and old ones fade.
/// </summary>
internal sealed class FederatedRidge(double[] initial, double ridge)
{
    private const int StepsPerRound = 50;
    private const double KeptPerRound = 0.98;

    /// <summary>Features and targets are on one scale, so no honest weight comes near this.</summary>
    private const double MaxWeight = 10;

    private const double MaxSamples = 1e9;

    private readonly int _size = initial.Length;
    private readonly double[] _gram = new double[initial.Length * initial.Length];
    private readonly double[] _moments = new double[initial.Length];

    public double[] Weights { get; private set; } = [.. initial];

    /// <summary>Q_i: the requests that the model has learned from.</summary>
    public double Samples { get; private set; }

    public double Predict(ReadOnlySpan<double> features)
    {
        var sum = 0.0;
        for (var at = 0; at < features.Length; at++)
        {
            sum += Weights[at] * features[at];
        }

        return sum;
    }

    public void Add(ReadOnlySpan<double> features, double requests)
    {
        for (var row = 0; row < _size; row++)
        {
            _moments[row] += features[row] * requests;
            for (var column = 0; column < _size; column++)
            {
                _gram[(row * _size) + column] += features[row] * features[column];
            }
        }

        Samples = Math.Min(MaxSamples, Samples + requests);
    }

    /// <summary>Eq. 8.</summary>
    public void Average(IEnumerable<(double[] Weights, double Samples)> peers)
    {
        var models = peers.Append((Weights, Samples))
            .Select(model => (model.Weights, Samples: Math.Clamp(model.Samples, 0, MaxSamples))).ToList();
        if (models.Sum(model => model.Samples) is > 0 and var total)
        {
            Weights = [.. Enumerable.Range(0, _size)
                .Select(at => models.Sum(model => Bounded(model.Weights[at]) * model.Samples) / total).Select(Bounded)];
        }
    }

    /// <summary>Eq. 9. The step is the inverse of a bound on the curvature, so it is stable at any rate of requests.</summary>
    public void Descend()
    {
        var trace = Enumerable.Range(0, _size).Sum(at => _gram[at * (_size + 1)]);
        for (var step = 0; step < StepsPerRound && trace > 1e-9; step++)
        {
            Weights = [.. Weights.Select((weight, row) =>
            {
                var gradient = Predict(_gram.AsSpan(row * _size, _size)) - _moments[row] + (2 * ridge * weight);
                return Bounded(weight - (gradient / (trace + (2 * ridge))));
            })];
        }

        Samples *= KeptPerRound;
        foreach (var sums in (double[][])[_gram, _moments])
        {
            for (var at = 0; at < sums.Length; at++)
            {
                sums[at] *= KeptPerRound;
            }
        }
    }

    public void Save(ItemWriter writer) => Array.ForEach<double>([.. Weights, Samples, .. _gram, .. _moments], writer.Write);

    public void Restore(ItemReader reader)
    {
        Weights = Array.ConvertAll(Weights, _ => reader.ReadNumber(-MaxWeight, MaxWeight));
        Samples = reader.ReadNumber(0, MaxSamples);
        foreach (var sums in (double[][])[_gram, _moments])
        {
            Array.ConvertAll(sums, _ => reader.ReadNumber(0, 1e30)).CopyTo(sums, 0);
        }
    }

    private static double Bounded(double weight) => Math.Clamp(weight, -MaxWeight, MaxWeight);
}
