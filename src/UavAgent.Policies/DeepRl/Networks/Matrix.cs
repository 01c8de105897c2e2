using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace UavAgent.Policies.DeepRl.Networks;

/// <summary>
/// The three products that training needs, on row-major spans. Each adds to its result. <see cref="TensorPrimitives"/> has no
/// matrix product, and rows here are too short to pay for a call each, so the inner loop keeps its sums in vector registers.
/// Zeros on the left are passed over: placements and ReLU outputs are mostly zero.
/// </summary>
internal static class Matrix
{
    /// <summary>How many terms are gathered on the stack at a time.</summary>
    private const int Terms = 256;

    /// <summary>result += left · right, where right has <paramref name="width"/> columns.</summary>
    public static void AddProduct(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> result, int width) =>
        AddProduct(left, rowStride: right.Length / width, termStride: 1, right, result, width);

    /// <summary>result += leftᵀ · right, where right has <paramref name="width"/> columns.</summary>
    public static void AddLeftTransposed(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> result, int width) =>
        AddProduct(left, rowStride: 1, termStride: result.Length / width, right, result, width);

    /// <summary>result += left · rightᵀ, where both have <paramref name="width"/> columns.</summary>
    public static void AddRightTransposed(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> result, int width)
    {
        var cell = 0;
        for (var row = 0; row < left.Length; row += width)
        {
            for (var column = 0; column < right.Length; column += width)
            {
                result[cell++] += TensorPrimitives.Dot(left.Slice(row, width), right.Slice(column, width));
            }
        }
    }

    /// <summary>Fills weights evenly from −limit to limit.</summary>
    public static void Scatter(Span<float> weights, float limit, Random random)
    {
        foreach (ref var weight in weights)
        {
            weight = ((2 * random.NextSingle()) - 1) * limit;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddProduct(
        ReadOnlySpan<float> left, int rowStride, int termStride, ReadOnlySpan<float> right, Span<float> result, int width)
    {
        Span<float> factors = stackalloc float[Terms];
        Span<int> starts = stackalloc int[Terms];
        var (rows, terms) = (result.Length / width, right.Length / width);
        for (var row = 0; row < rows; row++)
        {
            for (var first = 0; first < terms; first += Terms)
            {
                var (found, end) = (0, Math.Min(terms, first + Terms));
                for (var term = first; term < end; term++)
                {
                    // Written first and counted after, since a branch on random zeros would be mispredicted.
                    var factor = left[(row * rowStride) + (term * termStride)];
                    (factors[found], starts[found]) = (factor, term * width);
                    found += BitConverter.SingleToInt32Bits(factor) != 0 ? 1 : 0;
                }

                AddRows(factors[..found], starts, right, result.Slice(row * width, width));
            }
        }
    }

    /// <summary>
    /// Adds multiples of the rows that begin at <paramref name="starts"/>. Each is whole, so loads go unchecked.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(ReadOnlySpan<float> factors, ReadOnlySpan<int> starts, ReadOnlySpan<float> rows, Span<float> sum)
    {
        var (lanes, column) = (Vector<float>.Count, 0);
        for (; column + (4 * lanes) <= sum.Length; column += 4 * lanes)
        {
            var block = MemoryMarshal.Cast<float, Vector<float>>(sum.Slice(column, 4 * lanes));
            var (a, b, c, d) = (block[0], block[1], block[2], block[3]);
            for (var term = 0; term < factors.Length; term++)
            {
                var factor = new Vector<float>(factors[term]);
                ref var cell = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), starts[term] + column);
                a = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(ref cell), a);
                b = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(ref cell, (nuint)lanes), b);
                c = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(ref cell, (nuint)(2 * lanes)), c);
                d = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(ref cell, (nuint)(3 * lanes)), d);
            }

            (block[0], block[1], block[2], block[3]) = (a, b, c, d);
        }

        for (; column + lanes <= sum.Length; column += lanes)
        {
            var total = new Vector<float>(sum[column..]);
            for (var term = 0; term < factors.Length; term++)
            {
                var cells = new Vector<float>(rows[(starts[term] + column)..]);
                total = Vector.MultiplyAddEstimate(new Vector<float>(factors[term]), cells, total);
            }

            total.CopyTo(sum[column..]);
        }

        for (; column < sum.Length; column++)
        {
            var total = sum[column];
            for (var term = 0; term < factors.Length; term++)
            {
                total += factors[term] * rows[starts[term] + column];
            }

            sum[column] = total;
        }
    }
}
