using System.Numerics;
using System.Runtime.InteropServices;

namespace UavAgent.Policies.DeepRl.Networks;

/// <summary>Kingma and Ba's optimiser, with their defaults, in one pass over the weights.</summary>
internal sealed class Adam(int weights, float learningRate)
{
    private const float Beta1 = 0.9f;
    private const float Beta2 = 0.999f;
    private const float Epsilon = 1e-8f;

    /// <summary>
    /// The moments of an idle weight decay into subnormal numbers, which some processors take 100 times as long over.
    /// </summary>
    private const float Negligible = 1e-30f;

    private readonly float[] _means = new float[weights];
    private readonly float[] _squares = new float[weights];
    private long _steps;

    /// <summary>A backward pass adds to these, and <see cref="Step"/> clears them.</summary>
    public float[] Gradients { get; } = new float[weights];

    /// <summary>The length to give an array of weights, so that it is a whole number of vectors on any processor.</summary>
    public static int Padded(int weights) => (weights + 15) / 16 * 16;

    public void Step(Span<float> weights)
    {
        _steps++;
        var rate = (float)(learningRate / (1 - Math.Pow(Beta1, _steps)));
        var unbias = (float)(1 / (1 - Math.Pow(Beta2, _steps)));
        var (negligible, epsilon) = (new Vector<float>(Negligible), new Vector<float>(Epsilon));
        var values = Vectors(weights);
        var gradients = Vectors(Gradients);
        var means = Vectors(_means);
        var squares = Vectors(_squares);
        for (var at = 0; at < values.Length; at++)
        {
            var mean = (Beta1 * means[at]) + ((1 - Beta1) * gradients[at]);
            var square = (Beta2 * squares[at]) + ((1 - Beta2) * gradients[at] * gradients[at]);
            values[at] -= rate * mean / (Vector.SquareRoot(unbias * square) + epsilon);
            means[at] = Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(mean), negligible), Vector<float>.Zero, mean);
            squares[at] = Vector.ConditionalSelect(Vector.LessThan(square, negligible), Vector<float>.Zero, square);
            gradients[at] = Vector<float>.Zero;
        }
    }

    private static Span<Vector<float>> Vectors(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);
}
