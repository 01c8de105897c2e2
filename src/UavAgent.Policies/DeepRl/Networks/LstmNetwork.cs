using System.Numerics.Tensors;

namespace UavAgent.Policies.DeepRl.Networks;

/// <summary>Stacked LSTM layers that read a series of single numbers, and a linear output on their last step.</summary>
internal sealed class LstmNetwork
{
    private readonly LstmLayer[] _layers;
    private readonly Range _head;
    private readonly Range _lastStep;
    private readonly float[] _outputs;

    public LstmNetwork(ReadOnlySpan<int> units, int steps, int batch, Random random)
    {
        _layers = new LstmLayer[units.Length];
        for (var at = 0; at < units.Length; at++)
        {
            _layers[at] = new LstmLayer(at == 0 ? 0 : _layers[at - 1].End, at == 0 ? 1 : units[at - 1], units[at], steps, batch);
        }

        (_head, _lastStep) = (Top.End..(Top.End + Top.Units), ^(Top.Units * batch)..);
        _outputs = new float[batch];
        Weights = new float[Adam.Padded(Bias + 1)];
        foreach (var layer in _layers)
        {
            layer.Initialise(Weights, random);
        }

        Matrix.Scatter(Weights.AsSpan(_head), 1 / MathF.Sqrt(Top.Units), random);
    }

    public float[] Weights { get; }

    private LstmLayer Top => _layers[^1];

    private int Bias => _head.End.Value;

    /// <param name="series">A row for each step, and a column for each sample of a full batch.</param>
    /// <returns>One number for each sample. The next pass overwrites them.</returns>
    public Span<float> Forward(ReadOnlySpan<float> series)
    {
        foreach (var layer in _layers)
        {
            layer.Forward(Weights, series);
            series = layer.Outputs;
        }

        Array.Fill(_outputs, Weights[Bias]);
        Matrix.AddProduct(Weights.AsSpan(_head), series[_lastStep], _outputs, _outputs.Length);
        return _outputs;
    }

    /// <summary>Adds the gradient of a loss, for the series of the last <see cref="Forward"/>.</summary>
    /// <param name="slopes">The loss's derivative by each output.</param>
    public void Backward(ReadOnlySpan<float> slopes, Span<float> gradients)
    {
        gradients[Bias] += TensorPrimitives.Sum(slopes);
        Matrix.AddRightTransposed(slopes, Top.Outputs.AsSpan(_lastStep), gradients[_head], slopes.Length);
        Array.Clear(Top.OutputSlopes);
        Matrix.AddProduct(Weights.AsSpan(_head), slopes, Top.OutputSlopes.AsSpan(_lastStep), slopes.Length);
        for (var at = _layers.Length - 1; at >= 0; at--)
        {
            _layers[at].Backward(Weights, gradients, at == 0 ? [] : _layers[at - 1].OutputSlopes);
        }
    }
}
