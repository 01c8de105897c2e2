using System.Numerics.Tensors;

namespace UavAgent.Policies.DeepRl.Networks;

/// <summary>
/// One LSTM layer, unrolled over a fixed number of steps. With z = W · [x, h, 1] cut into four parts:
/// i, f, o = sigmoid(z₁, z₂, z₃); g = tanh(z₄); c ← f c + i g; h ← o tanh(c).
/// Samples are columns, so each gate of a whole batch is one run of memory and one vectorised call.
/// </summary>
internal sealed class LstmLayer
{
    private readonly int _start;
    private readonly int _batch;
    private readonly int _steps;

    /// <summary>The cells of one step's x, of its h, and of its [x, h, 1].</summary>
    private readonly int _inputCells;
    private readonly int _cells;
    private readonly int _joinedCells;
    private readonly float[] _joined;
    private readonly float[] _gates;
    private readonly float[] _memory;
    private readonly float[] _squashed;
    private readonly float[] _gateSlopes;
    private readonly float[] _joinedSlopes;
    private readonly float[] _memorySlopes;
    private readonly float[] _scratch;

    /// <param name="start">Where its weights begin in the network's.</param>
    public LstmLayer(int start, int inputs, int units, int steps, int batch)
    {
        (_start, _steps, _batch, Units) = (start, steps, batch, units);
        (_inputCells, _cells, _joinedCells) = (inputs * batch, units * batch, (inputs + units + 1) * batch);
        End = start + (4 * units * (inputs + units + 1));
        (_joined, _gates) = (new float[steps * _joinedCells], new float[steps * 4 * _cells]);
        (_memory, _squashed) = (new float[(steps + 1) * _cells], new float[steps * _cells]);
        (Outputs, OutputSlopes) = (new float[steps * _cells], new float[steps * _cells]);
        (_gateSlopes, _joinedSlopes) = (new float[4 * _cells], new float[_joinedCells]);
        (_memorySlopes, _scratch) = (new float[_cells], new float[_cells]);
        for (var step = 1; step <= steps; step++)
        {
            _joined.AsSpan((step * _joinedCells) - batch, batch).Fill(1);
        }
    }

    public int Units { get; }

    public int End { get; }

    /// <summary>h, step by step.</summary>
    public float[] Outputs { get; }

    /// <summary>The loss's derivative by <see cref="Outputs"/>, which the layer above fills in.</summary>
    public float[] OutputSlopes { get; }

    public void Initialise(Span<float> weights, Random random)
    {
        var (own, columns) = (_start..End, _joinedCells / _batch);
        Matrix.Scatter(weights[own], 1 / MathF.Sqrt(Units), random);
        for (var row = 0; row < 4 * Units; row++)
        {
            // The forget gates start open, so that early gradients reach the whole window.
            weights[own][((row + 1) * columns) - 1] = row / Units == 1 ? 1 : 0;
        }
    }

    public void Forward(ReadOnlySpan<float> weights, ReadOnlySpan<float> inputs)
    {
        Array.Clear(_gates);
        for (var step = 0; step < _steps; step++)
        {
            var joined = _joined.AsSpan(step * _joinedCells, _joinedCells);
            inputs.Slice(step * _inputCells, _inputCells).CopyTo(joined);
            if (step > 0)
            {
                Part(Outputs, step - 1).CopyTo(joined[_inputCells..]);
            }

            var gates = _gates.AsSpan(step * 4 * _cells, 4 * _cells);
            Matrix.AddProduct(weights[_start..End], joined, gates, _batch);
            TensorPrimitives.Sigmoid(gates[..(3 * _cells)], gates[..(3 * _cells)]);
            TensorPrimitives.Tanh(Part(gates, 3), Part(gates, 3));
            var memory = Part(_memory, step + 1);
            TensorPrimitives.Multiply(Part(gates, 1), Part(_memory, step), memory);
            TensorPrimitives.MultiplyAdd(Part(gates, 0), Part(gates, 3), memory, memory);
            TensorPrimitives.Tanh(memory, Part(_squashed, step));
            TensorPrimitives.Multiply(Part(gates, 2), Part(_squashed, step), Part(Outputs, step));
        }
    }

    /// <summary>Back-propagation through time, from <see cref="OutputSlopes"/>.</summary>
    /// <param name="inputSlopes">Receives the derivative by each input, unless it is empty.</param>
    public void Backward(ReadOnlySpan<float> weights, Span<float> gradients, Span<float> inputSlopes)
    {
        Array.Clear(_joinedSlopes);
        Array.Clear(_memorySlopes);
        for (var step = _steps - 1; step >= 0; step--)
        {
            var gates = _gates.AsSpan(step * 4 * _cells, 4 * _cells);
            var outputSlopes = Part(OutputSlopes, step);
            TensorPrimitives.Add(outputSlopes, _joinedSlopes.AsSpan(_inputCells, _cells), outputSlopes);
            ThroughTanh(Part(_squashed, step), outputSlopes, Part(gates, 2), _scratch);
            TensorPrimitives.Add(_memorySlopes, _scratch, _memorySlopes);

            ThroughSigmoid(Part(gates, 0), _memorySlopes, Part(gates, 3), Part(_gateSlopes, 0));
            ThroughSigmoid(Part(gates, 1), _memorySlopes, Part(_memory, step), Part(_gateSlopes, 1));
            ThroughSigmoid(Part(gates, 2), outputSlopes, Part(_squashed, step), Part(_gateSlopes, 2));
            ThroughTanh(Part(gates, 3), _memorySlopes, Part(gates, 0), Part(_gateSlopes, 3));
            TensorPrimitives.Multiply(_memorySlopes, Part(gates, 1), _memorySlopes);

            Matrix.AddRightTransposed(
                _gateSlopes, _joined.AsSpan(step * _joinedCells, _joinedCells), gradients[_start..End], _batch);
            Array.Clear(_joinedSlopes);
            Matrix.AddLeftTransposed(weights[_start..End], _gateSlopes, _joinedSlopes, _batch);
            if (!inputSlopes.IsEmpty)
            {
                _joinedSlopes.AsSpan(0, _inputCells).CopyTo(inputSlopes[(step * _inputCells)..]);
            }
        }
    }

    /// <summary>result = y (1 − y) × slope × factor.</summary>
    private static void ThroughSigmoid(Span<float> y, Span<float> slope, Span<float> factor, Span<float> result)
    {
        TensorPrimitives.Subtract(1, y, result);
        TensorPrimitives.Multiply(result, y, result);
        TensorPrimitives.Multiply(result, slope, result);
        TensorPrimitives.Multiply(result, factor, result);
    }

    /// <summary>result = (1 − y²) × slope × factor.</summary>
    private static void ThroughTanh(Span<float> y, Span<float> slope, Span<float> factor, Span<float> result)
    {
        TensorPrimitives.Multiply(y, y, result);
        TensorPrimitives.Subtract(1, result, result);
        TensorPrimitives.Multiply(result, slope, result);
        TensorPrimitives.Multiply(result, factor, result);
    }

    private Span<float> Part(Span<float> all, int part) => all.Slice(part * _cells, _cells);
}
