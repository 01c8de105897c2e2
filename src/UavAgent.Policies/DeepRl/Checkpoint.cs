using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using UavAgent.Core.Serialization;

namespace UavAgent.Policies.DeepRl;

/// <summary>A copy of a network's weights, taken between jobs, so that the node can be saved while one runs. Immutable.</summary>
/// <param name="Age">How many periods or episodes they have learnt from.</param>
internal sealed record Checkpoint(float[] Weights, long Age)
{
    public static Checkpoint None { get; } = new([], 0);

    public static Checkpoint Read(ItemReader reader) => new(ReadNumbers(reader), reader.ReadCount());

    public static float[] ReadNumbers(ItemReader reader)
    {
        var numbers = new float[reader.ReadCount(reader.Left / sizeof(float))];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
        ItemReader.Require(
            numbers.Length == 0 || TensorPrimitives.IsFiniteAll<float>(numbers), "A weight or count is not a finite number.");
        return numbers;
    }

    public static void WriteNumbers(ItemWriter writer, ReadOnlySpan<float> numbers)
    {
        writer.WriteCount(numbers.Length);
        writer.Write(MemoryMarshal.AsBytes(numbers));
    }

    /// <summary>Weights that are not all finite are not worth keeping, and would be refused when read.</summary>
    public static Checkpoint Of(ReadOnlySpan<float> weights, long age) =>
        TensorPrimitives.IsFiniteAll(weights) ? new([.. weights], age) : None;

    public void Write(ItemWriter writer)
    {
        WriteNumbers(writer, Weights);
        writer.WriteCount(Age);
    }
}
