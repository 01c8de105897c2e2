using System.Numerics.Tensors;

namespace UavAgent.Policies.DeepRl.Networks;

/// <summary>
/// The Q-network of section V-B: two ReLU layers, then a state value V and an advantage A for each output, combined as
/// Q = V + A − mean(A). Samples are rows. All working space is allocated once.
/// </summary>
internal sealed class DuelingNetwork
{
    private readonly Layer _first;
    private readonly Layer _second;
    private readonly Layer _value;
    private readonly Layer _advantage;
    private readonly float[] _firstOut;
    private readonly float[] _secondOut;
    private readonly float[] _values;
    private readonly float[] _q;
    private readonly float[] _firstSlopes;
    private readonly float[] _secondSlopes;

    /// <param name="batch">The most samples in one pass.</param>
    public DuelingNetwork(int inputs, int hidden, int outputs, int batch, Random random)
    {
        _first = new Layer(0, inputs, hidden);
        _second = new Layer(_first.End, hidden, hidden);
        _value = new Layer(_second.End, hidden, 1);
        _advantage = new Layer(_value.End, hidden, outputs);
        Weights = new float[Adam.Padded(_advantage.End)];
        (_firstOut, _secondOut) = (new float[batch * hidden], new float[batch * hidden]);
        (_firstSlopes, _secondSlopes) = (new float[batch * hidden], new float[batch * hidden]);
        (_values, _q) = (new float[batch], new float[batch * outputs]);
        foreach (var layer in (Layer[])[_first, _second, _value, _advantage])
        {
            Matrix.Scatter(layer.Links(Weights), MathF.Sqrt(6f / (layer.Inputs + layer.Outputs)), random);
        }
    }

    /// <summary>Layer by layer (first, second, value, advantage): a row for each input, then the biases.</summary>
    public float[] Weights { get; }

    /// <returns>A row of Q-values for each row of <paramref name="states"/>. The next pass overwrites them.</returns>
    public Span<float> Forward(ReadOnlySpan<float> states)
    {
        var rows = states.Length / _first.Inputs;
        var first = _first.Forward(Weights, states, _firstOut);
        TensorPrimitives.Max(first, 0, first);
        var second = _second.Forward(Weights, first, _secondOut);
        TensorPrimitives.Max(second, 0, second);
        var values = _value.Forward(Weights, second, _values);
        var q = _advantage.Forward(Weights, second, _q);
        for (var row = 0; row < rows; row++)
        {
            var advantages = q.Slice(row * _advantage.Outputs, _advantage.Outputs);
            TensorPrimitives.Add(advantages, values[row] - (TensorPrimitives.Sum(advantages) / advantages.Length), advantages);
        }

        return q;
    }

    /// <summary>Adds the gradient of a loss, for the states of the last <see cref="Forward"/>.</summary>
    /// <param name="slopes">The loss's derivative by each Q-value. Overwritten.</param>
    public void Backward(ReadOnlySpan<float> states, Span<float> slopes, Span<float> gradients)
    {
        var rows = states.Length / _first.Inputs;
        var valueSlopes = _values.AsSpan(0, rows);
        for (var row = 0; row < rows; row++)
        {
            var advantages = slopes.Slice(row * _advantage.Outputs, _advantage.Outputs);
            valueSlopes[row] = TensorPrimitives.Sum(advantages);
            TensorPrimitives.Subtract(advantages, valueSlopes[row] / advantages.Length, advantages);
        }

        var units = rows * _first.Outputs;
        var first = _firstOut.AsSpan(0, units);
        var second = _secondOut.AsSpan(0, units);
        var firstSlopes = _firstSlopes.AsSpan(0, units);
        var secondSlopes = _secondSlopes.AsSpan(0, units);
        firstSlopes.Clear();
        secondSlopes.Clear();
        _advantage.AddGradients(second, slopes, gradients);
        _value.AddGradients(second, valueSlopes, gradients);
        _advantage.PassBack(Weights, second, slopes, secondSlopes);
        _value.PassBack(Weights, second, valueSlopes, secondSlopes);
        _second.AddGradients(first, secondSlopes, gradients);
        _second.PassBack(Weights, first, secondSlopes, firstSlopes);
        _first.AddGradients(states, firstSlopes, gradients);
    }

    /// <summary>The soft update of a target network: moves each weight this share of the way to the other's.</summary>
    public void Approach(DuelingNetwork other, float share) => TensorPrimitives.Lerp(Weights, other.Weights, share, Weights);

    /// <summary>A fully connected layer, as its place in an array of weights or of gradients.</summary>
    private readonly record struct Layer(int Start, int Inputs, int Outputs)
    {
        public int End => Start + ((Inputs + 1) * Outputs);

        public Span<float> Links(Span<float> all) => all.Slice(Start, Inputs * Outputs);

        public Span<float> Forward(Span<float> weights, ReadOnlySpan<float> inputs, Span<float> space)
        {
            var outputs = space[..(inputs.Length / Inputs * Outputs)];
            for (var row = 0; row < outputs.Length; row += Outputs)
            {
                Biases(weights).CopyTo(outputs[row..]);
            }

            Matrix.AddProduct(inputs, Links(weights), outputs, Outputs);
            return outputs;
        }

        public void AddGradients(ReadOnlySpan<float> inputs, ReadOnlySpan<float> slopes, Span<float> gradients)
        {
            Matrix.AddLeftTransposed(inputs, slopes, Links(gradients), Outputs);
            for (var row = 0; row < slopes.Length; row += Outputs)
            {
                TensorPrimitives.Add(Biases(gradients), slopes.Slice(row, Outputs), Biases(gradients));
            }
        }

        /// <summary>Through the ReLU that made <paramref name="inputs"/>, which lets nothing back where it gave zero.</summary>
        public void PassBack(Span<float> weights, ReadOnlySpan<float> inputs, ReadOnlySpan<float> slopes, Span<float> inputSlopes)
        {
            for (var at = 0; at < inputs.Length; at++)
            {
                if (inputs[at] > 0)
                {
                    var (row, unit) = Math.DivRem(at, Inputs);
                    var links = weights.Slice(Start + (unit * Outputs), Outputs);
                    inputSlopes[at] += TensorPrimitives.Dot(slopes.Slice(row * Outputs, Outputs), links);
                }
            }
        }

        private Span<float> Biases(Span<float> all) => all.Slice(End - Outputs, Outputs);
    }
}
