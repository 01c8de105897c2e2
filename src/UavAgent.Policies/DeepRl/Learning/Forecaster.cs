using UavAgent.Policies.DeepRl.Networks;

namespace UavAgent.Policies.DeepRl.Learning;

/// <summary>
/// Algorithm 1: one anchor's forecast of each item's requests in the next period, trained online. An item's last ρ counts are
/// divided by their largest, and the output is multiplied by it again (Eq. 20); the loss is Eq. 21. Where the paper would
/// divide by zero, the scale is 1. Until ρ periods have been seen, and when the network has diverged, the forecast is the
/// mean of the window.
/// </summary>
internal sealed class Forecaster
{
    public const int Batch = 32;

    /// <summary>
    /// Inputs are at most 1, and Adam moves a weight by about the learning rate: no sound network comes near this.
    /// </summary>
    private const float LargestOutput = 1000;

    private readonly DeepRlTuning _tuning;
    private readonly Random _random;
    private readonly int[] _order;
    private readonly float[] _series;
    private readonly float[] _scales = new float[Batch];
    private readonly float[] _slopes = new float[Batch];
    private LstmNetwork _network;
    private Adam _adam;

    public Forecaster(int items, DeepRlTuning tuning, int seed)
    {
        (_tuning, _random) = (tuning, new Random(seed));
        _order = [.. Enumerable.Range(0, items)];
        _series = new float[tuning.Window * Batch];
        (_network, _adam) = NewNetwork();
    }

    public float[] Weights => _network.Weights;

    /// <summary>How many periods these weights have learnt from.</summary>
    public long Periods { get; set; }

    public int Divergences { get; private set; }

    /// <summary>Learns from the period that has just ended, and forecasts the next.</summary>
    /// <param name="history">The last ρ + 1 periods, oldest first, each a row of the items' counts.</param>
    public void Advance(ReadOnlySpan<float> history, Span<float> forecast)
    {
        var windows = history[_order.Length..];
        Learn(history[..^_order.Length], history[^_order.Length..]);
        if (++Periods <= _tuning.Window)
        {
            Average(windows, forecast);
        }
        else if (!TryPredict(windows, forecast))
        {
            Divergences++;
            (_network, _adam) = NewNetwork();
            Periods = 0;
            Average(windows, forecast);
        }
    }

    /// <summary>Each item's mean over the rows of <paramref name="windows"/>.</summary>
    public static void Average(ReadOnlySpan<float> windows, Span<float> means)
    {
        means.Clear();
        for (var at = 0; at < windows.Length; at++)
        {
            means[at % means.Length] += windows[at] * means.Length / windows.Length;
        }
    }

    private (LstmNetwork, Adam) NewNetwork()
    {
        var network = new LstmNetwork([24, 24, 12], _tuning.Window, Batch, _random);
        return (network, new Adam(network.Weights.Length, _tuning.ForecastLearningRate));
    }

    private void Learn(ReadOnlySpan<float> windows, ReadOnlySpan<float> counts)
    {
        _random.Shuffle(_order);
        for (var first = 0; first < _order.Length; first += Batch)
        {
            var items = _order.AsSpan(first, Math.Min(Batch, _order.Length - first));
            var outputs = Run(windows, items);
            Array.Clear(_slopes);
            for (var sample = 0; sample < items.Length; sample++)
            {
                _slopes[sample] = 2 * (outputs[sample] - (counts[items[sample]] / _scales[sample])) / Batch;
            }

            _network.Backward(_slopes, _adam.Gradients);
            _adam.Step(_network.Weights);
        }
    }

    private bool TryPredict(ReadOnlySpan<float> windows, Span<float> forecast)
    {
        for (var first = 0; first < _order.Length; first += Batch)
        {
            var items = _order.AsSpan(first, Math.Min(Batch, _order.Length - first));
            var outputs = Run(windows, items);
            for (var sample = 0; sample < items.Length; sample++)
            {
                if (!(Math.Abs(outputs[sample]) < LargestOutput))
                {
                    return false;
                }

                forecast[items[sample]] = Math.Max(0, outputs[sample]) * _scales[sample];
            }
        }

        return true;
    }

    private Span<float> Run(ReadOnlySpan<float> windows, ReadOnlySpan<int> items)
    {
        for (var sample = 0; sample < items.Length; sample++)
        {
            _scales[sample] = 1;
            for (var at = items[sample]; at < windows.Length; at += _order.Length)
            {
                _scales[sample] = Math.Max(_scales[sample], windows[at]);
            }

            for (var step = 0; step < _tuning.Window; step++)
            {
                _series[(step * Batch) + sample] = windows[(step * _order.Length) + items[sample]] / _scales[sample];
            }
        }

        return _network.Forward(_series);
    }
}
