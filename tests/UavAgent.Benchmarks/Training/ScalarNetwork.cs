namespace UavAgent.Benchmarks.Training;

/// <summary>
/// The dueling network in plain loops over arrays, as the reference for speed. To be a fair one, it has the same layout, walks
/// memory in order, passes over zeros and allocates nothing.
/// </summary>
internal sealed class ScalarNetwork
{
    private readonly int _batch;
    private readonly Layer[] _layers;
    private readonly float[] _gradients;
    private readonly float[] _means;
    private readonly float[] _squares;
    private int _steps;

    public ScalarNetwork(int inputs, int hidden, int outputs, int batch, float[] weights)
    {
        (_batch, Weights) = (batch, [.. weights]);
        (_gradients, _means, _squares) = (new float[weights.Length], new float[weights.Length], new float[weights.Length]);
        var first = new Layer(0, inputs, hidden, batch);
        var second = new Layer(first.End, hidden, hidden, batch);
        var value = new Layer(second.End, hidden, 1, batch);
        _layers = [first, second, value, new Layer(value.End, hidden, outputs, batch)];
    }

    public float[] Weights { get; }

    public float[] Forward(float[] states)
    {
        var (first, second, value, advantage) = (_layers[0], _layers[1], _layers[2], _layers[3]);
        Forward(first, states, relu: true);
        Forward(second, first.Out, relu: true);
        Forward(value, second.Out, relu: false);
        Forward(advantage, second.Out, relu: false);
        for (var row = 0; row < _batch; row++)
        {
            Shift(advantage.Out, row, advantage.Outputs,
                value.Out[row] - (Sum(advantage.Out, row, advantage.Outputs) / advantage.Outputs));
        }

        return advantage.Out;
    }

    public void Backward(float[] states, float[] slopes)
    {
        var (first, second, value, advantage) = (_layers[0], _layers[1], _layers[2], _layers[3]);
        for (var row = 0; row < _batch; row++)
        {
            value.Slopes[row] = Sum(slopes, row, advantage.Outputs);
            Shift(slopes, row, advantage.Outputs, -value.Slopes[row] / advantage.Outputs);
        }

        Array.Clear(first.Slopes);
        Array.Clear(second.Slopes);
        Backward(advantage, second.Out, slopes, second.Slopes);
        Backward(value, second.Out, value.Slopes, second.Slopes);
        Backward(second, first.Out, second.Slopes, first.Slopes);
        Backward(first, states, first.Slopes, inputSlopes: null);
    }

    public void Adam(float learningRate)
    {
        _steps++;
        var (rate, unbias) = (learningRate / (1 - MathF.Pow(0.9f, _steps)), 1 / (1 - MathF.Pow(0.999f, _steps)));
        for (var at = 0; at < Weights.Length; at++)
        {
            var mean = (0.9f * _means[at]) + (0.1f * _gradients[at]);
            var square = (0.999f * _squares[at]) + (0.001f * _gradients[at] * _gradients[at]);
            Weights[at] -= rate * mean / (MathF.Sqrt(unbias * square) + 1e-8f);
            (_means[at], _squares[at], _gradients[at]) = (Math.Abs(mean) < 1e-30f ? 0 : mean, square < 1e-30f ? 0 : square, 0);
        }
    }

    public void Approach(ScalarNetwork other, float share)
    {
        for (var at = 0; at < Weights.Length; at++)
        {
            Weights[at] += share * (other.Weights[at] - Weights[at]);
        }
    }

    private static float Sum(float[] cells, int row, int width)
    {
        var sum = 0f;
        foreach (var cell in cells.AsSpan(row * width, width))
        {
            sum += cell;
        }

        return sum;
    }

    private static void Shift(float[] cells, int row, int width, float amount)
    {
        foreach (ref var cell in cells.AsSpan(row * width, width))
        {
            cell += amount;
        }
    }

    private static void AddMultiple(Span<float> sum, ReadOnlySpan<float> row, float factor)
    {
        for (var at = 0; at < sum.Length; at++)
        {
            sum[at] += factor * row[at];
        }
    }

    private void Forward(Layer layer, float[] inputs, bool relu)
    {
        for (var row = 0; row < _batch; row++)
        {
            var outputs = layer.Out.AsSpan(row * layer.Outputs, layer.Outputs);
            layer.Row(Weights, layer.Inputs).CopyTo(outputs);
            for (var input = 0; input < layer.Inputs; input++)
            {
                if (inputs[(row * layer.Inputs) + input] is not 0 and var factor)
                {
                    AddMultiple(outputs, layer.Row(Weights, input), factor);
                }
            }

            for (var at = 0; relu && at < outputs.Length; at++)
            {
                outputs[at] = Math.Max(0, outputs[at]);
            }
        }
    }

    private void Backward(Layer layer, float[] inputs, float[] allSlopes, float[] inputSlopes)
    {
        for (var row = 0; row < _batch; row++)
        {
            var slopes = allSlopes.AsSpan(row * layer.Outputs, layer.Outputs);
            AddMultiple(layer.Row(_gradients, layer.Inputs), slopes, 1);
            for (var input = 0; input < layer.Inputs; input++)
            {
                if (inputs[(row * layer.Inputs) + input] is not 0 and var factor)
                {
                    AddMultiple(layer.Row(_gradients, input), slopes, factor);
                    inputSlopes?[(row * layer.Inputs) + input] += Dot(slopes, layer.Row(Weights, input));
                }
            }
        }

        static float Dot(ReadOnlySpan<float> one, ReadOnlySpan<float> other)
        {
            var sum = 0f;
            for (var at = 0; at < one.Length; at++)
            {
                sum += one[at] * other[at];
            }

            return sum;
        }
    }

    private sealed record Layer(int Start, int Inputs, int Outputs, int Batch)
    {
        public float[] Out { get; } = new float[Batch * Outputs];

        public float[] Slopes { get; } = new float[Batch * Outputs];

        public int End => Start + ((Inputs + 1) * Outputs);

        /// <summary>The row after the last input's is the biases.</summary>
        public Span<float> Row(float[] all, int input) => all.AsSpan(Start + (input * Outputs), Outputs);
    }
}
